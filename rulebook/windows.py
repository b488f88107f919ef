"""The one-year windows in which a complaint must be made."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, slots=True)
class Window:
    """Both `opens` and `closes` are inside the window."""

    opens: date
    closes: date
    # What opened it, to follow "opened by": "first operation", "a power increase to 800 W".
    reason: str

    @classmethod
    def year_from(cls, opens: date, reason: str) -> "Window":
        return cls(opens, anniversary(opens), reason)

    def __contains__(self, day: date) -> bool:
        return self.opens <= day <= self.closes


def anniversary(day: date) -> date:
    if day.year == date.max.year:
        return date.max
    if (day.month, day.day) == (2, 29):
        return date(day.year + 1, 2, 28)
    return day.replace(year=day.year + 1)
