"""What the product knows about each rule as a text: its edition, dates and readings."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, slots=True)
class Reading:
    """A point that the text leaves open and that this product settles."""

    citation: str
    text: str


@dataclass(frozen=True, slots=True)
class RuleText:
    citation: str
    title: str
    summary: str
    edition: str
    services: tuple[str, ...]
    readings: tuple[Reading, ...] = ()
    in_force_from: date | None = None
    # The first day on which the rule no longer applies, where we know of one.
    removed_on: date | None = None
