"""Latitudes and longitudes, in decimal degrees or in degrees, minutes and seconds."""

import re
from dataclasses import dataclass

from core.values.errors import BadValue
from core.values.numbers import sign_first
from core.values.text import plain_figures

_DECIMAL = re.compile(r"[+-]?(?:[0-9]{1,3}(?:\.[0-9]+)?|[0-9]\.[0-9]+[eE][+-]?[0-9]{1,2})")
_PART = r"([0-9]{1,2}(?:[.,][0-9]+)?)"
_ANGLE = re.compile(
    r"(?P<before>[nsew])? ?(?P<sign>[+-])? ?([0-9]{1,3}(?:[.,][0-9]*)?)"
    rf"(?:(?: ?[°:-] ?| ){_PART}(?:(?: ?[':-] ?| ){_PART} ?\"?| ?')?| ?°)?"
    r" ?(?P<after>[nsew])?"
)
_SYMBOLS = str.maketrans(
    dict.fromkeys("º˚*", "°") | dict.fromkeys("′’‘`\u00b4", "'") | dict.fromkeys("″”“", '"')
)
_WORDS = (
    (re.compile(r"(n)orth|(s)outh|(e)ast|(w)est"), r"\1\2\3\4"),
    # The s of 39d06m00s is seconds, not south.
    (re.compile(r"([0-9]) ?d ?([0-9]+) ?m ?([0-9.,]+) ?s"), "\\1°\\2'\\3\""),
    # Packed as 390600N, which is known from a plain number by its letter.
    (re.compile(r"^([0-9]{2,3})([0-9]{2})([0-9]{2}(?:\.[0-9]+)?) ?([nsew])$"), r"\1 \2 \3 \4"),
    (re.compile(r"deg(?:rees)?\.?|(?<=[0-9])d(?![a-z])"), "°"),
    (re.compile(r"min(?:utes)?\.?"), "'"),
    (re.compile(r"sec(?:onds)?\.?|''"), '"'),
)
_SWAPPED = "Latitude and longitude may be swapped."


@dataclass(frozen=True)
class _Axis:
    name: str
    limit: int
    hemispheres: str  # the positive one first
    examples: str


_LATITUDE = _Axis("latitude", 90, "ns", "39.1 or 39° 6′ 0″ N")
_LONGITUDE = _Axis("longitude", 180, "ew", "-94.6 or 94° 36′ 0″ W")


def parse_latitude(text: str) -> float:
    """Degrees north."""
    return _parse(text, _LATITUDE)


def parse_longitude(text: str) -> float:
    """Degrees east. `check_position` catches a missing minus sign, which needs the latitude."""
    return _parse(text, _LONGITUDE)


def _parse(text: str, axis: _Axis) -> float:
    degrees = float(text) if _DECIMAL.fullmatch(text) else _parse_written_out(text, axis)
    if abs(degrees) > axis.limit:
        hint = f" {_SWAPPED}" if abs(degrees) <= _LONGITUDE.limit else ""
        raise BadValue(f"A {axis.name} is from -{axis.limit} to {axis.limit} degrees.{hint}")
    return degrees + 0.0  # never -0.0


def _parse_written_out(text: str, axis: _Axis) -> float:
    written = sign_first(plain_figures(text.translate(_SYMBOLS))).lower()
    for word, symbol in _WORDS:
        written = word.sub(symbol, written)
    found = _ANGLE.fullmatch(written)
    if found is None or (found["before"] and found["after"]):
        raise BadValue(f"This is not a {axis.name}. Write it like {axis.examples}.")

    parts = [part.replace(",", ".") for part in found.group(3, 4, 5) if part]
    if any("." in part for part in parts[:-1]):
        raise BadValue("Only the last of degrees, minutes and seconds can have decimals.")
    if any(float(part) >= 60 for part in parts[1:]):
        raise BadValue("Minutes and seconds must be below 60.")
    degrees = float(parts[0])
    if len(parts) > 1:
        # Nine places are a tenth of a millimetre, and make 39° 6′ exactly the float 39.1.
        degrees = round(sum(float(part) / 60**place for place, part in enumerate(parts)), 9)

    hemisphere = found["before"] or found["after"]
    if hemisphere and hemisphere not in axis.hemispheres:
        raise BadValue(f"{hemisphere.upper()} does not belong in a {axis.name}. {_SWAPPED}")
    if found["sign"] == "-" and hemisphere == axis.hemispheres[0]:
        raise BadValue(f"The minus sign and the {hemisphere.upper()} contradict each other.")
    return -degrees if found["sign"] == "-" or hemisphere == axis.hemispheres[1] else degrees
