"""Business days as 47 CFR 1.4 counts them.

Weekends, federal holidays as observed, Inauguration Day and days on which the FCC is closed are
left out, and day 1 is the day after the event.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache

import holidays

ONE_DAY = timedelta(days=1)
SATURDAY = 5
SUNDAY = 6
_FIRST_INAUGURATION_HOLIDAY = 1969


@dataclass(frozen=True, slots=True)
class SkippedDay:
    """A weekday that does not count, and why."""

    on: date
    name: str


@dataclass(frozen=True, slots=True)
class BusinessCalendar:
    """`closures` names the days on which the FCC is closed besides the federal holidays."""

    closures: Mapping[date, str] = field(default_factory=dict)

    def holiday(self, day: date) -> str | None:
        return _federal_holidays(day.year).get(day) or self.closures.get(day)

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < SATURDAY and self.holiday(day) is None

    def add(self, event: date, days: int) -> date:
        """The last of `days` business days that follow `event`."""
        return self._step(event, days, ONE_DAY)

    def last_event_day(self, end: date, days: int) -> date:
        """The latest day from which `days` business days have run by `end`."""
        return self._step(end + ONE_DAY, days, -ONE_DAY) - ONE_DAY

    def on_or_before(self, day: date) -> date:
        return self._step(day + ONE_DAY, 1, -ONE_DAY)

    def skipped(self, event: date, end: date) -> tuple[SkippedDay, ...]:
        """The holidays and closures that fall on a weekday after `event`, up to `end`."""
        days = (event + timedelta(days=n) for n in range(1, (end - event).days + 1))
        return tuple(
            SkippedDay(day, name)
            for day in days
            if day.weekday() < SATURDAY and (name := self.holiday(day))
        )

    def _step(self, day: date, days: int, step: timedelta) -> date:
        if days < 0:
            raise ValueError(f"A period cannot be {days} business days long.")
        while days:
            day += step
            days -= self.is_business_day(day)
        return day


@cache
def _federal_holidays(year: int) -> dict[date, str]:
    # The "government" category adds the days closed by executive order, such as days of mourning.
    nationwide = holidays.country_holidays("US", years=year, categories=("government",))
    return _inauguration_day(year) | dict(nationwide)


def _inauguration_day(year: int) -> dict[date, str]:
    """A holiday in Washington only (5 U.S.C. 6103(c)). It moves from a Sunday, not a Saturday."""
    if year < _FIRST_INAUGURATION_HOLIDAY or (year - _FIRST_INAUGURATION_HOLIDAY) % 4:
        return {}
    day = date(year, 1, 20)
    return {day + ONE_DAY if day.weekday() == SUNDAY else day: "Inauguration Day"}
