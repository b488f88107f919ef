"""What each app tells the Today page, the calendar and the digest."""

from collections.abc import Callable, Hashable, Iterable, Sized
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from itertools import islice
from typing import TypeVar

from django.db.models import QuerySet

from core.paging import COUNT_LIMIT

T = TypeVar("T")
LINES_OF_A_KIND = 5


class Urgency(IntEnum):
    """The sections of Today, from the top."""

    STOP = 1  # a facility must stop, or is on the air without clearance
    NOW = 2  # overdue, failed or broken
    SOON = 3  # a date is coming
    WAITING = 4  # a fact or a decision is missing


@dataclass(frozen=True)
class Item:
    """One line of Today, with the one action that clears it."""

    urgency: Urgency
    title: str
    detail: str
    action: str
    url: str
    due: date | None = None
    comes_first: bool = False  # before the other apps' lines of its urgency
    gist: str = ""  # for a digest's subject, where that of its urgency would mislead


@dataclass(frozen=True)
class CalendarEntry:
    uid: str  # the same for the same deadline when its date moves
    day: date
    title: str
    detail: str
    url: str
    is_legal: bool  # set by a rule, as against a licensee's own target


def first_few(
    rows: Iterable[T],
    line: Callable[[T], Item],
    *,
    more: str,
    more_url: str,
    among: Iterable[object] | None = None,
) -> list[Item]:
    """For problems that each need their own cure: the first few, then a line that counts the rest.

    Slice a queryset with `FEW`, and pass any other collection whole. If `rows` is a list that
    was already cut short, `among` is what it was cut from, and is counted in its place.
    """
    found = list(islice(rows, LINES_OF_A_KIND + 1))
    lines = [line(row) for row in found[:LINES_OF_A_KIND]]
    if len(found) > LINES_OF_A_KIND:
        count = _how_many(rows if among is None else among)
        lines.append(Item(lines[-1].urgency, more, count, "See all", more_url))
    return lines


def _how_many(rows: Iterable[object]) -> str:
    if isinstance(rows, QuerySet):
        unsliced = rows.all()
        unsliced.query.clear_limits()
        count = unsliced.order_by()[: COUNT_LIMIT + 1].count()
    elif isinstance(rows, Sized):
        count = len(rows)
    else:
        return ""
    if count > COUNT_LIMIT:
        return f"There are over {COUNT_LIMIT:,} in all."
    return f"There are {count:,} in all."


def grouped(rows: Iterable[T], cause: Callable[[T], Hashable]) -> list[list[T]]:
    """Like problems, which make one line, in the order in which each cause first comes."""
    groups: dict[Hashable, list[T]] = {}
    for row in rows:
        groups.setdefault(cause(row), []).append(row)
    return list(groups.values())


FEW = slice(LINES_OF_A_KIND + 1)
