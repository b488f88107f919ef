"""The one place that takes a complainant's details out of what a licensee reads.

    case = Veil.of(actor).one(case)     # the case itself, or a copy without the details
    notes = shown(case, case.notes.all())

A copy cannot be saved. Services lock and reread their records, so they can be handed one.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn, TypeVar, cast

from django.db.models import Model, prefetch_related_objects

from accounts.models import Link, User
from accounts.vouching import link_is_confirmed
from complaints.models.cases import Complaint, Determination
from complaints.privacy import history
from complaints.privacy.determinations import one_for_each_decision
from complaints.privacy.fields import FIRST_HAND, FLAGS, SECOND_HAND, private_fields
from complaints.selectors.trust import hidden_among
from core.access import Actor
from core.chunks import chunks
from core.models import Event

M = TypeVar("M", bound=Model)
WITHHELD = "Withheld"
_BATCH = 2000


@dataclass(frozen=True)
class Veil:
    """One reader's view of cases."""

    licensee_id: int | None
    sees_all: bool = False
    # False for an address or a link that may be a third party's, and so is trusted with nothing.
    is_confirmed: bool = True
    # What stands in for typed text. People read a word, and programs get an empty field.
    mark: str = WITHHELD

    @classmethod
    def of(cls, actor: Actor) -> "Veil":
        return cls(actor.licensee_id, sees_all=actor.is_admin)

    @classmethod
    def of_link(cls, licensee_id: int, link: Link, case: Complaint) -> "Veil":
        return cls(licensee_id, is_confirmed=link_is_confirmed(link, by=case.licensee_id))

    @property
    def for_programs(self) -> "Veil":
        return replace(self, mark="")

    def hidden(self, case_ids: Iterable[int]) -> set[int]:
        if self.sees_all:
            return set()
        return hidden_among(self.licensee_id, case_ids) if self.is_confirmed else set(case_ids)

    def hides(self, case: Complaint) -> bool:
        return not self._is_ours(case) and bool(self.hidden([case.pk]))

    def one(self, record: M) -> M:
        return self.over([record])[0]

    def over(self, records: Iterable[M]) -> list[M]:
        """Cases, or records or events of cases, of one model. Its queries do not grow with them."""
        return [each for batch in chunks(records, _BATCH) for each in self._over(batch)]

    def _over(self, records: list[M]) -> list[M]:
        hidden = self.hidden({_case_id(one) for one in records if not self._is_ours(one)})
        copies = iter(self.cover([one for one in records if _case_id(one) in hidden]))
        return [next(copies) if _case_id(one) in hidden else one for one in records]

    def _is_ours(self, record: Model) -> bool:
        """Known without a query."""
        case = record if isinstance(record, Complaint) else _loaded(record).get("complaint")
        return self.is_confirmed and case is not None and case.licensee_id == self.licensee_id

    def cover(self, records: Sequence[M]) -> list[M]:
        """Copies without the details, whether or not the reader is trusted."""
        if not records:
            return []
        rows: Sequence[Any] = records
        if isinstance(records[0], Complaint):
            return cast(list[M], self._cases(rows))
        if isinstance(records[0], Event):
            return cast(list[M], self._events(rows))
        if isinstance(records[0], Determination):
            return cast(list[M], self._determinations(rows))
        return self._records(records)

    def _cases(self, cases: Sequence[Complaint]) -> list[Complaint]:
        stand_ins = self._stand_ins({case.pk for case in cases if case.veil != self})
        covered = []
        for case in cases:
            if case.veil != self:
                case = _copy_of(case)
                for field in private_fields(Complaint):
                    setattr(case, field.name, None if field.null else "")
                case.complainant = self.mark and "Name withheld"
                # It would count the times that a change of stations flagged the case.
                case.version = 1
                case.veil, case.stand_ins = self, stand_ins[case.pk]
                case.determination = case.stand_ins[0]
            covered.append(case)
        return covered

    def _stand_ins(self, case_ids: set[int]) -> dict[int, list[Determination]]:
        made = defaultdict(list)
        for row in Determination.objects.filter(complaint__in=case_ids).order_by("id"):
            made[row.complaint_id].append(row)
        return {pk: one_for_each_decision(rows, self.licensee_id) for pk, rows in made.items()}

    def _determinations(self, rows: Sequence[Determination]) -> list[Determination]:
        stand_ins = self._stand_ins({row.complaint_id for row in rows})
        return [next(s for s in stand_ins[row.complaint_id] if s.pk <= row.pk) for row in rows]

    def _events(self, events: Sequence[Event]) -> list[Event]:
        return [
            history.stand_in_for(event, is_own=event.actor_id in self._user_ids, mark=self.mark)
            for event in events
        ]

    def _records(self, records: Sequence[M]) -> list[M]:
        typed = self._typed_on({_case_id(record) for record in records})
        copies = [self._record(record, typed) for record in records]
        # What a record points at is read through it, so that is covered too.
        for field in type(records[0])._meta.concrete_fields:
            if field.is_relation and _is_of_a_case(field.related_model):
                prefetch_related_objects(copies, field.name)
                related = {one.pk: one for row in copies if (one := getattr(row, field.name))}
                covered = dict(zip(related, self.cover(list(related.values())), strict=True))
                for row in copies:
                    _loaded(row)[field.name] = covered.get(getattr(row, field.attname))
        return copies

    def _record(self, record: M, typed: set[tuple[str, int, str, str]]) -> M:
        covered = _copy_of(record)
        is_own = self.is_confirmed and getattr(record, "licensee_id", 0) == self.licensee_id
        for field in private_fields(type(record)):
            value, name = getattr(record, field.name), field.name
            wrote_it = (record._meta.label_lower, record.pk, name, str(value)) in typed
            if wrote_it or (is_own and name in FIRST_HAND) or value in ("", None):
                continue
            mark = WITHHELD if name in FLAGS else self.mark
            setattr(covered, name, mark if isinstance(value, str) else field.get_default())
        return covered

    def _typed_on(self, case_ids: set[int]) -> set[tuple[str, int, str, str]]:
        """The model, id, field and text of all that the reader's people wrote on these cases."""
        events = Event.objects.filter(
            topic__in=[f"complaint:{pk}" for pk in case_ids], actor_id__in=self._user_ids
        )
        return {
            (model, pk, name, value)
            for model, pk, after in events.values_list("model", "object_id", "after")
            for name, value in after.items()
            if isinstance(value, str) and name in SECOND_HAND
        }

    @cached_property
    def _user_ids(self) -> frozenset[int]:
        """An administrator knows the details, and may have typed them."""
        users = User.objects.filter(licensee=self.licensee_id or 0, is_admin=False)
        return frozenset(users.values_list("pk", flat=True) if self.is_confirmed else ())


def shown(case: Complaint, records: Iterable[M]) -> list[M]:
    """A case's records, as the reader for whom the case was fetched may have them."""
    rows = list(records)
    return case.veil.cover(rows) if case.veil else rows


def is_about_a_case(value: object) -> bool:
    return isinstance(value, Event) or _is_of_a_case(type(value))


def _case_id(record: Any) -> int:
    if isinstance(record, Event):
        return record.topic_id
    return int(record.pk if isinstance(record, Complaint) else record.complaint_id)


def _is_of_a_case(model: Any) -> bool:
    return model is Complaint or hasattr(model, "complaint_id")


def _loaded(record: Model) -> dict[str, Any]:
    return cast(dict[str, Any], record._state.fields_cache)


def _copy_of(record: M) -> M:
    covered = copy(record)
    vars(covered).update(save=_refuse_to_save)
    return covered


def _refuse_to_save(*args: object, **options: object) -> NoReturn:
    raise TypeError("This copy lacks the personal details, so saving it would lose them.")
