"""What each app tells the Today page, the calendar and the digest."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from itertools import islice
from typing import TypeVar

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
    rows: Iterable[T], line: Callable[[T], Item], *, more: str, more_url: str
) -> list[Item]:
    """Lines for the first rows, then one that leads to the rest. Slice a queryset with `FEW`."""
    found = list(islice(rows, LINES_OF_A_KIND + 1))
    lines = [line(row) for row in found[:LINES_OF_A_KIND]]
    if len(found) > LINES_OF_A_KIND:
        lines.append(Item(lines[-1].urgency, more, "", "See all", more_url))
    return lines


FEW = slice(LINES_OF_A_KIND + 1)
