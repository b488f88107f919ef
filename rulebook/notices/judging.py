"""A duty depends on the day of the start: power histories change, and rules end."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from rulebook.notices.facts import Duty


@dataclass(frozen=True, slots=True)
class Judgment:
    duty: Duty
    # The duty is enough for any start from the first of these days, and before the second.
    judged_from: date | None = None
    stricter_from: date | None = None


def judge(duty_on: Callable[[date], Duty], day: date, turning_days: Iterable[date]) -> Judgment:
    """`turning_days` are all those on which the duty can differ from that of the day before."""
    duty = duty_on(day)

    def asks_more(on: date) -> bool:
        return duty_on(on).weight > duty.weight

    turns = sorted(set(turning_days))
    before = (turn for turn in reversed(turns) if turn <= day and asks_more(turn - timedelta(1)))
    after = (turn for turn in turns if turn > day and asks_more(turn))
    return Judgment(duty, next(before, None), next(after, None))
