from calendar import SUNDAY, Calendar
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from complaints.agenda import deadlines
from core.access import Actor
from core.agenda import CalendarEntry
from plans import agenda as plans
from stations import agenda as stations

_SOURCES = (stations.calendar_entries, plans.calendar_entries, deadlines.calendar_entries)
ENTRIES_IN_A_CELL = 4


@dataclass(frozen=True)
class Day:
    day: date
    entries: list[CalendarEntry]
    more: int  # entries that do not fit in its cell


def entries(actor: Actor, first: date, last: date) -> list[CalendarEntry]:
    """By day, and within a day the legal dates first."""
    found = [entry for source in _SOURCES for entry in source(actor, first, last)]
    return sorted(found, key=lambda entry: (entry.day, not entry.is_legal))


def month_grid(actor: Actor, month: date) -> list[Day]:
    """Whole weeks, from Sunday. The days of the months on either side stay empty."""
    days = list(Calendar(SUNDAY).itermonthdates(month.year, month.month))
    own = [day for day in days if day.month == month.month]
    by_day = defaultdict(list)
    for entry in entries(actor, own[0], own[-1]):
        by_day[entry.day].append(entry)
    return [
        Day(day, by_day[day][:ENTRIES_IN_A_CELL], len(by_day[day][ENTRIES_IN_A_CELL:]))
        for day in days
    ]
