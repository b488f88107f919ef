"""Numbers with units: power, length, frequency and angle."""

import re
from decimal import Decimal

from core.values.errors import BadValue
from core.values.numbers import DecimalMark, parse_decimal
from core.values.text import plain_figures

LARGEST_WATTS = Decimal(100_000_000)

# Each unit's size in the first unit of its family. Decibels have no size, only an offset.
_FAMILIES: tuple[dict[str, Decimal | None], ...] = (
    {"W": Decimal(1), "kW": Decimal(1000), "mW": Decimal("0.001")}
    | dict.fromkeys(("dBW", "dBm", "dBk")),
    {"m": Decimal(1), "km": Decimal(1000), "ft": Decimal("0.3048"), "mi": Decimal("1609.344")},
    {"MHz": Decimal(1), "GHz": Decimal(1000), "kHz": Decimal("0.001")},
    {"°": Decimal(1)},
)
_SIZES = {unit: size for family in _FAMILIES for unit, size in family.items() if size}
_DBW_OFFSETS = {"dBW": 0, "dBm": -30, "dBk": 30}
_OTHER_SPELLINGS = {
    "W": "watt watts",
    "kW": "kilowatt kilowatts",
    "mW": "milliwatt milliwatts",
    "dBm": "dbmw",
    "dBk": "dbkw",
    "m": "meter meters metre metres",
    "km": "kilometer kilometers kilometre kilometres",
    "ft": "foot feet '",
    "mi": "mile miles",
    "°": "deg degree degrees",
}
_SPELLINGS = {
    spelling: unit
    for family in _FAMILIES
    for unit in family
    for spelling in (unit.lower(), *_OTHER_SPELLINGS.get(unit, "").split())
}
_UNIT_AT_END = re.compile(r"(?<=[0-9.]) ?([A-Za-z%°'][A-Za-z%°'/ ]*)\.?$")
_OFF_THE_AIR = frozenset({"off", "off air", "off the air", "silent"})


def unit_named(word: str, like: str) -> str | None:
    """The unit that `word` spells, if it measures the same thing as the unit `like`."""
    if word == "MW":
        return None  # Megawatts, or milliwatts in capitals: nine orders of magnitude apart.
    if like and word.lower() == like.lower():
        return like
    unit = _SPELLINGS.get(word.lower())
    return unit if any(unit in family and like in family for family in _FAMILIES) else None


def split_unit(text: str) -> tuple[str, str]:
    """The figures, and the unit written after them or ""."""
    text = plain_figures(text)
    found = _UNIT_AT_END.search(text[:100]) if len(text) <= 100 else None
    return (text[: found.start()], found[1].strip()) if found else (text, "")


def parse_number(
    text: str, unit: str = "", *, written_in: str = "", mark: DecimalMark = DecimalMark.POINT
) -> float:
    """A number in `unit`. Bare figures are in `written_in` where given; `150 ft` converts."""
    figures, written = _figures_and_unit(text, unit, written_in)
    number = parse_decimal(figures, mark)
    return float(number if written == unit else number * _SIZES[written] / _SIZES[unit])


def parse_power(
    text: str, unit: str = "W", *, written_in: str = "", mark: DecimalMark = DecimalMark.POINT
) -> float:
    """A power in `unit` (W or kW), from W, kW, dBW or dBm. Zero is off the air."""
    if plain_figures(text).lower() in _OFF_THE_AIR:
        return 0.0
    figures, written = _figures_and_unit(text, unit, written_in)
    if written in _DBW_OFFSETS:
        # A level never runs to thousands, so its comma can only be a decimal mark.
        level = float(parse_decimal(figures.replace(",", "."))) + _DBW_OFFSETS[written]
        # Six figures, so that 46.9897 dBm is the 50 W it stands for and not a hair below.
        watts = Decimal(f"{10 ** (min(max(level, -200), 200) / 10):.6g}")
    else:
        watts = parse_decimal(figures, mark) * _SIZES[written]
    if watts < 0:
        raise BadValue(f"A power in {written} cannot be negative. For a level, add dBm or dBW.")
    if watts > LARGEST_WATTS:
        raise BadValue("This is more power than any transmitter has. Check the unit.")
    return float(watts / _SIZES[unit])


def _figures_and_unit(text: str, unit: str, written_in: str) -> tuple[str, str]:
    figures, word = split_unit(text)
    if not word:
        return figures, written_in or unit
    if written := unit_named(word, like=unit):
        return figures, written
    if not unit:
        raise BadValue("Write the number alone, with no unit or words.")
    *others, last = next((family for family in _FAMILIES if unit in family), [unit])
    known = f"{', '.join(others)} or {last}" if others else last
    raise BadValue(f"“{word}” is not a unit for this value. Use {known}.")
