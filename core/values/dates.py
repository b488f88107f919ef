"""Calendar dates in the forms that people and spreadsheets write."""

import re
from datetime import date, timedelta
from enum import Enum

from core.values.errors import BadValue
from core.values.text import plain_figures

FIRST_YEAR, LAST_YEAR = 1900, 2199
# Two-digit years are 1950 to 2049. A fixed century reads a file the same way every year.
_CENTURY_PIVOT = 50
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_SPREADSHEET_DAYS = range(18264, 54789)  # 1950 to 2049
# Until this hour of UTC it is still the day before somewhere in the fifty states.
_UTC_HOUR_OF_LAST_MIDNIGHT = 10

# Not from `calendar`, whose names follow the server's locale.
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(
    r"(?:t|,? (?:at )?)(?P<hour>[01]?[0-9]|2[0-3])"
    r"(?:(?P<rest>:[0-5][0-9](?::[0-5][0-9](?:[.,][0-9]+)?)?)|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<zone>(?:utc|gmt)?[+-][0-9]{1,2}(?::?[0-9]{2})?|z|[a-z]{2,4})?$"
)
_UTC = re.compile(r"z|utc|gmt|(?:utc|gmt)?[+-]0{1,2}(?::?00)?")
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_NAME = r"(?P<month>[a-z]{3,9})\.?"
_PLAIN_FORMS = [
    re.compile(r"(?P<year>[0-9]{4})[-/. ](?P<month>[0-9]{1,2})[-/. ](?P<day>[0-9]{1,2})"),
    re.compile(r"(?P<year>(?:19|20|21)[0-9]{2})(?P<month>[0-9]{2})(?P<day>[0-9]{2})"),
    re.compile(rf"{_DAY}\.?(?: of)?[-/ ]?{_NAME},?[-/ ]?'?{_YEAR}"),
    re.compile(rf"{_NAME}[-/ ]?{_DAY}(?:, ?|[-/ ])'?{_YEAR}"),
    re.compile(rf"(?P<year>[0-9]{{4}})[-/ ]{_NAME}[-/ ]{_DAY}"),
]
_EITHER_ORDER = re.compile(rf"([0-9]{{1,2}}) ?([-/.]) ?([0-9]{{1,2}}) ?\2 ?{_YEAR}")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]+)?")


class DateOrder(Enum):
    MONTH_FIRST = "month first"
    DAY_FIRST = "day first"


def date_order_shown(text: str) -> DateOrder | None:
    """The order that a date such as 25/12/1999 proves, since only one reading exists."""
    found = _EITHER_ORDER.match(_WEEKDAY.sub("", plain_figures(text).lower()))
    return _order_of(int(found[1]), int(found[3])) if found else None


def needs_date_order(text: str) -> bool:
    """Whether the date is written in figures with the year last."""
    return bool(_EITHER_ORDER.match(_WEEKDAY.sub("", plain_figures(text).lower())))


def parse_date(text: str, order: DateOrder | None = None, *, serials: bool = False) -> date:
    """The date as written; a time after it is dropped.

    With no `order`, 7/1/1999 is month first. `serials` admits a spreadsheet's count of days.
    """
    written = _without_time(_WEEKDAY.sub("", plain_figures(text).lower()))
    for form in _PLAIN_FORMS:
        if found := form.fullmatch(written):
            return _date(found["year"], _month(found["month"]), int(found["day"]))
    if found := _EITHER_ORDER.fullmatch(written):
        first, second = int(found[1]), int(found[3])
        order = order or _order_of(first, second)
        # Dots are day first in most of the world, so they get no American default.
        if order is None and found[2] == "." and first != second and max(first, second) <= 12:
            raise BadValue("This date could be day first or month first. Write it like 1999-07-01.")
        month, day = (second, first) if order is DateOrder.DAY_FIRST else (first, second)
        return _date(found["year"], month, day)
    if serials and (found := _SERIAL.fullmatch(written)) and int(found[1]) in _SPREADSHEET_DAYS:
        return _SPREADSHEET_EPOCH + timedelta(days=int(found[1]))
    raise _not_a_date()


def _order_of(first: int, second: int) -> DateOrder | None:
    if second <= 12 < first <= 31:
        return DateOrder.DAY_FIRST
    if first <= 12 < second <= 31:
        return DateOrder.MONTH_FIRST
    return None


def _without_time(written: str) -> str:
    time = _TIME.search(written)
    if time is None:
        return written
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"] == "p" else 0)
    # Midnight UTC is how many systems write a bare date.
    is_midnight = hour == 0 and not (time["rest"] or "").strip(":0.,")
    if _UTC.fullmatch(time["zone"] or "") and hour < _UTC_HOUR_OF_LAST_MIDNIGHT and not is_midnight:
        raise BadValue(
            "At this hour of UTC it is still the day before in part of the United States. "
            "Give the local date."
        )
    return written[: time.start()]


def _month(written: str) -> int:
    if written.isdigit():
        return int(written)
    for number, name in enumerate(_MONTHS, start=1):
        if name.startswith(written):
            return number
    raise _not_a_date()


def _date(written_year: str, month: int, day: int) -> date:
    year = int(written_year)
    if len(written_year) == 2:
        year += 2000 if year < _CENTURY_PIVOT else 1900
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise BadValue(f"The year must be from {FIRST_YEAR} to {LAST_YEAR}.")
    if not 1 <= month <= 12:
        raise BadValue(f"There is no month {month}.")
    try:
        return date(year, month, day)
    except ValueError:
        raise BadValue(f"{_MONTHS[month - 1].title()} {year} has no day {day}.") from None


def _not_a_date() -> BadValue:
    return BadValue("This is not a whole date. Write it like 1999-07-01 or 7/1/1999.")
