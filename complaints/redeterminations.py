"""Which of an action's new determinations decide anything differently."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from complaints.models.cases import Determination
from core.chunks import chunks
from core.models import Event

_IN_A_QUERY = 10_000


@dataclass(frozen=True)
class Shift:
    """The licensees that gain a duty on a case and those that lose theirs, by id."""

    gains: dict[int, str]
    losses: dict[int, str]


def shifts_of(made: Iterable[Event]) -> dict[int, Shift]:
    """By case, given `determination.made` events. One that only restates the facts is left out."""
    times, unflagged = Counter[int](), set()
    for event in made:
        times[event.topic_id] += 1
        if event.before.get("review_cause"):
            unflagged.add(event.topic_id)
    shifts = {}
    for pk, newest_first in _determinations(times):
        new, old = newest_first[0], newest_first[: times[pk] + 1][-1]
        if new.decision != old.decision or pk in unflagged:
            shifts[pk] = Shift(_only_in(new, old), _only_in(old, new))
    return shifts


def _determinations(case_ids: Iterable[int]) -> Iterator[tuple[int, list[Determination]]]:
    for ids in chunks(case_ids, _IN_A_QUERY):
        by_case = defaultdict(list)
        rows = Determination.objects.filter(complaint__in=ids).order_by("-id")
        for row in rows.only("complaint", "outcome", "duties"):
            by_case[row.complaint_id].append(row)
        yield from by_case.items()


def _only_in(one: Determination, other: Determination) -> dict[int, str]:
    return {pk: name for pk, name, _ in one.duties if pk not in other.decision[1]}
