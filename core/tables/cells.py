"""The types that a column can have, each of which turns a cell's text into a value."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from core import values
from core.tables.guard import SPREADSHEET_ERROR, unguard
from core.text import name_key
from core.values import BadValue, DateOrder, DecimalMark
from core.values.text import BLANK_TEXT

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_LINE_END = re.compile("\r\n?|[\x0b\x0c]")
_ADDRESS_IN_NAME = re.compile(r"[^<>]*<([^<>]+)>")


class Numeral(str):
    """A workbook's or JSON's own number, whose point is a decimal point whatever the locale."""

    __slots__ = ()


@dataclass(frozen=True)
class Style:
    """How one file writes a column: what its header states and its values show."""

    unit: str = ""
    mark: DecimalMark = DecimalMark.POINT
    order: DateOrder | None = None

    def mark_of(self, text: str) -> DecimalMark:
        return DecimalMark.POINT if isinstance(text, Numeral) else self.mark


class CellType:
    empty: object = None
    unit = ""
    hint = ""  # what the column holds, in words

    def read(self, text: str, style: Style) -> Any:
        """The value of a cell that has been stripped, or None if it says there is none."""
        if self.is_blank(text):
            return None
        if text.startswith("#") and SPREADSHEET_ERROR.fullmatch(text):
            raise BadValue("The spreadsheet has an error here, or a formula saved with no result.")
        return self.parse(text, style)

    def is_blank(self, text: str) -> bool:
        return values.is_blank(text)

    def parse(self, text: str, style: Style) -> Any:
        raise NotImplementedError


class Text(CellType):
    empty = ""
    hint = "Text"

    def __init__(self, max_length: int | None = None, *, multiline: bool = False) -> None:
        self.max_length = max_length
        self.multiline = multiline

    def is_blank(self, text: str) -> bool:
        return (text if text.isascii() else values.squeeze(text)).lower() in BLANK_TEXT

    def parse(self, text: str, style: Style) -> str:
        text = unguard(text)
        if not text.isprintable():
            text = _LINE_END.sub("\n", _CONTROL.sub("", text)).strip()
            text = text.replace("\xa0", " ") if self.multiline else values.squeeze(text)
        if not text.isascii():
            text = unicodedata.normalize("NFC", text)
        if self.max_length and len(text) > self.max_length:
            raise BadValue(f"This has {len(text):,} characters; the most is {self.max_length:,}.")
        return text


class Email(Text):
    hint = "An e-mail address"

    def __init__(self) -> None:
        super().__init__(254)

    def is_blank(self, text: str) -> bool:
        return values.is_blank(text)

    def parse(self, text: str, style: Style) -> str:
        address = super().parse(text, style).removeprefix("mailto:")
        if named := _ADDRESS_IN_NAME.fullmatch(address):
            address = named[1]
        try:
            validate_email(address)
        except ValidationError:
            raise BadValue("This is not one e-mail address, like name@example.org.") from None
        return address


class Choice(CellType):
    """One of some values, given alone or as (value, label) pairs such as Django's `choices`.

    Case, spacing and punctuation do not matter. `aliases` maps other words to values.
    """

    empty = ""

    def __init__(
        self, choices: Iterable[str | tuple[str, Any]], aliases: Mapping[str, str] | None = None
    ) -> None:
        pairs = [(choice, choice) if isinstance(choice, str) else choice for choice in choices]
        self.choices = [(str(value), str(label)) for value, label in pairs if value]
        words = {label: value for value, label in self.choices} | dict(aliases or {})
        words |= {value: value for value, _ in self.choices}
        self._values = {self._key(word): str(value) for word, value in words.items()}
        self.hint = "One of " + ", ".join(value for value, _ in self.choices)

    @staticmethod
    def _key(word: str) -> str:
        return re.sub(r"[\W_]", "", name_key(word))

    def is_blank(self, text: str) -> bool:
        # Not "unknown": reading that as the default would settle what the file leaves open.
        is_blank = text.lower() in BLANK_TEXT or text.lower() in ("na", "none", "null")
        return is_blank and self._key(text) not in self._values

    def parse(self, text: str, style: Style) -> str:
        try:
            return self._values[self._key(text)]
        except KeyError:
            raise BadValue(f"This must be o{self.hint[1:]}.") from None


class Date(CellType):
    hint = "A date"

    def parse(self, text: str, style: Style) -> date:
        return values.parse_date(text, style.order, serials=True)


class Coordinate(CellType):
    hint = "Decimal degrees, or degrees, minutes and seconds"


class Latitude(Coordinate):
    def parse(self, text: str, style: Style) -> float:
        return values.parse_latitude(unguard(text))


class Longitude(Coordinate):
    def parse(self, text: str, style: Style) -> float:
        return values.parse_longitude(unguard(text))


class Number(CellType):
    """A float in `unit` (m, km, MHz, ...), converted from the unit of its header or its cell."""

    def __init__(
        self, unit: str = "", *, minimum: float | None = None, maximum: float | None = None
    ) -> None:
        self.unit, self.minimum, self.maximum = unit, minimum, maximum
        self.hint = f"A number, in {unit}" if unit else "A number"

    def parse(self, text: str, style: Style) -> Any:
        number = self.number(unguard(text), style.unit, style.mark_of(text))
        if self.minimum is not None and number < self.minimum:
            raise BadValue(f"This must be at least {self._with_unit(self.minimum)}.")
        if self.maximum is not None and number > self.maximum:
            raise BadValue(f"This must be at most {self._with_unit(self.maximum)}.")
        return number

    def number(self, text: str, written_in: str, mark: DecimalMark) -> float | Decimal:
        return values.parse_number(text, self.unit, written_in=written_in, mark=mark)

    def _with_unit(self, number: float) -> str:
        return f"{values.format_number(number)} {self.unit}".strip()


class Integer(Number):
    def number(self, text: str, written_in: str, mark: DecimalMark) -> int:
        return values.parse_integer(text, mark)


class Power(Number):
    """A float in W or kW, converted from W, kW, dBW or dBm."""

    def __init__(self, unit: str = "W", *, maximum: float | None = None) -> None:
        super().__init__(unit, maximum=maximum)
        self.hint = f"A power, in {unit} unless the header or the cell names another unit"

    def number(self, text: str, written_in: str, mark: DecimalMark) -> float:
        return values.parse_power(text, self.unit, written_in=written_in, mark=mark)


class Money(Number):
    """A Decimal with two places."""

    def __init__(self, *, minimum: float | None = 0) -> None:
        super().__init__(minimum=minimum)
        self.hint = "US dollars"

    def parse(self, text: str, style: Style) -> Any:
        # A spreadsheet's sum of cents comes out like 100.30000000000001.
        return super().parse(
            Numeral(f"{float(text):.13g}") if type(text) is Numeral else text, style
        )

    def number(self, text: str, written_in: str, mark: DecimalMark) -> Decimal:
        return values.parse_money(text, mark)


class Parsed(CellType):
    """Whatever a function makes of the text, such as `Parsed(values.parse_counties)`."""

    def __init__(self, parse: Callable[[str], Any], hint: str = "", empty: object = None) -> None:
        self._parse, self.hint, self.empty = parse, hint, empty

    def parse(self, text: str, style: Style) -> Any:
        return self._parse(unguard(text))


class YesNo(CellType):
    hint = "Yes or no"

    def parse(self, text: str, style: Style) -> bool:
        return values.parse_yes_no(text)


class Geometry(CellType):
    """A GeoJSON geometry as a dict: a feature's own, or the same as text in a cell."""

    hint = "A GeoJSON geometry"

    def parse(self, text: str, style: Style) -> dict[str, Any]:
        try:
            geometry = json.loads(text)
        except (ValueError, RecursionError):
            geometry = None
        if not isinstance(geometry, dict) or not isinstance(geometry.get("type"), str):
            raise BadValue("This is not a GeoJSON geometry.")
        return geometry
