"""Dates that are allowed but look like a slip of the year. See `core.questions`."""

from collections.abc import Iterator
from datetime import date

from core.days import latest_today
from rulebook.phrases import spell_date

# These are only what we find surprising. No rule sets them.
EARLIEST_YEAR = 1940
YEARS_AHEAD = 5


def year(what: str, day: date | None, *, earliest: int = EARLIEST_YEAR) -> Iterator[str]:
    """`what` names the date, as the subject of a sentence."""
    if day and day.year < earliest:
        yield f"{what}, {spell_date(day)}, is unusually early. Check its year."
    elif day and day.year > latest_today().year + YEARS_AHEAD:
        yield f"{what}, {spell_date(day)}, is more than {YEARS_AHEAD} years ahead. Check its year."
