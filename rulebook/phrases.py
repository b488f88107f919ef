"""Figures and lists as a person would say them."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache

_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
_MONTH_NAMES = _MONTHS.split()


@lru_cache(maxsize=4096)
def spell_date(day: date) -> str:
    return f"{_MONTH_NAMES[day.month - 1]} {day.day}, {day.year}"


def spell_number(value: float, decimals: int = 3) -> str:
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def spell_distance(metres: float) -> str:
    return f"{metres / 1000:,.1f} km" if metres >= 10_000 else f"{metres:,.0f} m"


def spell_distances(first: float, second: float) -> tuple[str, str]:
    """Two distances, with decimals where whole metres would hide which is the greater."""
    if abs(first - second) >= (1 if first < 9_900 else 100):
        return spell_distance(first), spell_distance(second)
    return f"{first:,.2f} m", f"{second:,.2f} m"


def spell_count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def spell_list(items: Iterable[str]) -> str:
    *others, last = list(items) or [""]
    return f"{', '.join(others)} and {last}" if others else last
