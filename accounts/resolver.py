"""Turns the licensee names of an import into licensees."""

from functools import cached_property

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Model

from accounts import selectors
from accounts.access import can_maintain, require_maintainer
from accounts.models import Licensee
from accounts.near_misses import NearMisses
from core import audit
from core.access import Role, has_role
from core.merged import name_apart
from core.tables.run import ImportRun, Where
from core.text import name_key


class LicenseeResolver:
    """Make one for each import, and call it inside `run.checking(row)`, since it may refuse."""

    def __init__(self, run: ImportRun, column: str = "licensee") -> None:
        self._run = run
        self._column = column
        by_id = selectors.licensees_ever(run.actor).in_bulk()
        self._known = {row.name_key: by_id[row.merged_into_id or pk] for pk, row in by_id.items()}
        self._merged = {row.name_key: row for row in by_id.values() if row.merged_into_id}
        self._maintained: dict[int, bool] = {}

    def find(self, name: str) -> Licensee | None:
        return self._known.get(name_key(name))

    def as_renamed(self, licensee: str, name: str, model: type[Model], field: str = "name") -> str:
        """A row under a merged licensee's name means its record, not the survivor's namesake."""
        if (merged := self._merged.get(name_key(licensee))) is None:
            return name
        apart = name_apart(name, merged.pk, getattr(model._meta.get_field(field), "max_length", 0))
        theirs = model._default_manager.filter(licensee=merged.merged_into_id)
        return apart if theirs.filter(**{f"{field}__iexact": apart}).exists() else name

    def resolve(self, name: str, row: Where = None) -> Licensee:
        """The licensee of that name, which is added if it is new and the actor may add one."""
        return self.find(name) or self._add(name, row)

    def maintained(self, name: str, row: Where = None) -> Licensee:
        """As `resolve`, but refuses a licensee whose records the actor may not change."""
        licensee = self.resolve(name, row)
        if not self.can_maintain(licensee):
            require_maintainer(self._run.actor, licensee)
        return licensee

    def can_maintain(self, licensee: Licensee) -> bool:
        if licensee.pk not in self._maintained:
            self._maintained[licensee.pk] = can_maintain(self._run.actor, licensee)
        return self._maintained[licensee.pk]

    @cached_property
    def _near_misses(self) -> NearMisses:
        return NearMisses(one.name for one in (*self._known.values(), *self._merged.values()))

    def _add(self, name: str, row: Where) -> Licensee:
        draft = Licensee(name=name)
        try:
            draft.full_clean(validate_unique=False, validate_constraints=False)
        except ValidationError as refusal:
            raise ValidationError({self._column: refusal.messages}) from refusal
        similar = self._near_misses.find(draft.name)
        hint = f" Did you mean “{similar}”?" if similar else ""
        if not has_role(self._run.actor, Role.MANAGER):
            raise PermissionDenied(
                f"“{draft}” is not on file, and it takes a manager to add a licensee.{hint}"
            )
        licensee = self._save(draft)
        if hint:
            self._run.warn(f"“{draft}” is a new licensee.{hint}", row)
        self._known[licensee.name_key] = licensee
        self._near_misses.add(licensee.name)
        return licensee

    def _save(self, draft: Licensee) -> Licensee:
        try:
            with transaction.atomic():
                draft.save()
        except IntegrityError:  # someone has added it since the import began
            return Licensee.objects.get(name_key=draft.name_key)
        actor, after = self._run.actor, audit.filled_values(draft)
        summary = f"Added {draft}"
        audit.record(
            audit.draft(actor, "licensee.added", draft, summary, after=after, imported=True)
        )
        return draft
