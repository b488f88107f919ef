"""Antenna patterns: bearings from true north, each with its relative field."""

import re
from collections.abc import Iterable, Sequence

from core.values import BadValue, format_number

FEWEST_POINTS = 4
MOST_POINTS = 720
# Tabulated patterns are rounded, and may step over the very bearing of their peak.
LOWEST_PEAK = 0.9
_NUMBER = re.compile(r"-?(?:[0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)")


def parse_pattern(text: str) -> list[list[float]]:
    """Read pairs such as "0 1.0; 90 0.6", one to a line or as pasted from a table."""
    words = [word for word in re.split(r"[\s,;:=|°]+", text) if word]
    if stray := next((word for word in words if not _NUMBER.fullmatch(word)), None):
        raise BadValue(f"“{stray[:20]}” is not a number. Give only bearings and relative fields.")
    if len(words) % 2:
        raise BadValue("The last bearing has no relative field. Give pairs, such as 90 0.65.")
    numbers = [float(word) for word in words]
    return checked_pattern(zip(numbers[::2], numbers[1::2], strict=True))


def checked_pattern(pairs: Iterable[Sequence[float]]) -> list[list[float]]:
    """The pattern in order of bearing, each once."""
    fields: dict[float, float] = {}
    for bearing, field in pairs:
        if not 0 <= bearing <= 360:
            raise BadValue(f"A bearing runs from 0° to 360°, and {bearing:g}° does not.")
        if not 0 <= field <= 1:
            raise BadValue(
                f"The relative field at {bearing:g}° is {field:g}. It must be from 0 to 1: "
                "a fraction of the greatest field, not dB or kW."
            )
        if fields.setdefault(bearing % 360, field) != field:
            raise BadValue(f"The bearing {bearing % 360:g}° is given twice, with different fields.")
    if fields and not FEWEST_POINTS <= len(fields) <= MOST_POINTS:
        raise BadValue(f"A pattern needs from {FEWEST_POINTS} to {MOST_POINTS} bearings.")
    if fields and max(fields.values()) < LOWEST_PEAK:
        raise BadValue("The strongest bearing must have a relative field of about 1.")
    return [[float(bearing), float(fields[bearing])] for bearing in sorted(fields)]


def format_pattern(pattern: Iterable[Sequence[float]], separator: str = "; ") -> str:
    return separator.join(" ".join(map(format_number, pair)) for pair in pattern)
