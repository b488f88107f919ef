"""The steps that every service shares: lock, validate, save and audit."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models, transaction

from core import audit
from core.access import Actor
from core.merged import require_unmerged
from core.models import Event, Versioned

M = TypeVar("M", bound=models.Model)


class StaleVersion(ValidationError):
    """Someone else saved the record after this edit began."""

    def __init__(self, message: str, current: int) -> None:
        super().__init__(message, code="stale")
        self.current = current


def lock(record: M, *, version: int | None = None) -> M:
    """The record as it stands now, held until the transaction ends.

    Pass the `version` that the user was looking at to refuse an edit of an outdated one.
    """
    rows = type(record)._base_manager
    # "No key" lets other transactions add rows that point at this one.
    current = rows.select_for_update(no_key=True).get(pk=record.pk)
    if isinstance(current, Versioned) and version not in (None, current.version):
        last = Event.objects.filter(
            topic=audit.topic_of(current), model=current._meta.label_lower
        ).last()
        raise StaleVersion(
            f"{last.actor_name if last else 'Someone else'} changed this while you were editing. "
            "Nothing of yours was saved. Check the record; saving again replaces their version.",
            current.version,
        )
    return current


def save(
    actor: Actor,
    record: models.Model,
    changes: Mapping[str, Any] | None = None,
    *,
    action: str,
    summary: str,
    topic: str = "",
    reason: str = "",
    private_to: int | None = None,
    imported: bool = False,
) -> Event | None:
    """Add a new record, or apply `changes` to a locked one. A change of nothing writes nothing."""
    adding = record._state.adding
    old = {} if adding else audit.snapshot(record)
    if old.get("merged_into"):
        require_unmerged(record)
    for name, value in (changes or {}).items():
        setattr(record, name, value)
    _plain_line_ends(record, old)
    record.full_clean()
    before: dict[str, Any] = {}
    if adding:
        after = audit.filled_values(record)
    else:
        before, after = _difference(record, old)
        unaudited = set(changes or ()) & set(getattr(record, "UNAUDITED", ()))
        if not after and not unaudited:
            return None
        if isinstance(record, Versioned):
            record.version += 1
    try:
        with transaction.atomic():
            record.save()
            (event,) = audit.record(
                audit.draft(
                    actor,
                    action,
                    record,
                    summary,
                    before=before,
                    after=after,
                    topic=topic,
                    reason=reason,
                    private_to=private_to,
                    imported=imported,
                )
            )
    except IntegrityError:
        # A rival committed the same unique value since the check; checking again names it.
        record.full_clean()
        raise
    return event


@transaction.atomic
def delete(
    actor: Actor,
    record: models.Model,
    *,
    action: str,
    summary: str,
    topic: str = "",
    reason: str = "",
    private_to: int | None = None,
) -> Event:
    event = audit.draft(
        actor,
        action,
        record,
        summary,
        before=audit.filled_values(record),
        topic=topic,
        reason=reason,
        private_to=private_to,
    )
    try:
        record.delete()
    except models.ProtectedError as error:
        kinds = sorted({str(row._meta.verbose_name_plural) for row in error.protected_objects})
        raise ValidationError(
            f"{record} cannot be removed while it has {' and '.join(kinds)}."
        ) from error
    return audit.record(event)[0]


def _plain_line_ends(record: models.Model, old: audit.Values) -> None:
    """Browsers send CRLF and imports keep LF, so typed text would differ from its own export."""
    for name, value in audit.snapshot(record).items():
        if isinstance(value, str) and "\r" in value and value != old.get(name):
            setattr(record, name, value.replace("\r\n", "\n").replace("\r", "\n"))


def _difference(record: models.Model, old: audit.Values) -> tuple[dict[str, Any], dict[str, Any]]:
    new = audit.snapshot(record)
    changed = [name for name in new if new[name] != old[name]]
    return (
        {name: _named(record, name, old[name]) for name in changed},
        {name: _named(record, name, new[name]) for name in changed},
    )


def _named(record: models.Model, field: str, value: Any) -> Any:
    """A reference is kept with the name that it had, since an id alone tells a reader nothing."""
    related: Any = record._meta.get_field(field).related_model
    if value is None or related is None:
        return value
    return {"id": value, "name": str(related._base_manager.get(pk=value))}
