"""Numbers with thousands separators and decimal commas, and sums of money."""

import re
from decimal import Decimal
from enum import Enum

from core.values.errors import BadValue
from core.values.text import plain_figures

LARGEST = Decimal("1e15")
LARGEST_SUM = Decimal("999999999.99")
_CENT = Decimal("0.01")

_EXPONENT = r"(?:[eE][+-]?[0-9]{1,3})?"
_WITH_POINT = re.compile(
    r"[+-]?(?:(?:[0-9]+|[1-9][0-9]{0,2}([, '’])[0-9]{3}(?:\1[0-9]{3})*)(?:\.[0-9]*)?|\.[0-9]+)"
    + _EXPONENT
)
_WITH_COMMA = re.compile(
    r"[+-]?(?:(?:[0-9]+|[1-9][0-9]{0,2}([. '’])[0-9]{3}(?:\1[0-9]{3})*)(?:,[0-9]+)?|,[0-9]+)"
    + _EXPONENT
)
_DROP_GROUPING = str.maketrans("", "", ", '’")
_COMMA_TO_POINT = str.maketrans(",", ".", ". '’")
_DOLLARS = re.compile(r"US ?\$|\$|USD|dollars?", re.IGNORECASE)
_OTHER_MONEY = re.compile(r"[€£¥]|EUR|GBP|CAD|MXN|C\$", re.IGNORECASE)


class DecimalMark(Enum):
    """How to read `1,234` and `1.234`. Any other number shows its own mark."""

    POINT = "point"
    COMMA = "comma"
    UNKNOWN = "unknown"


def decimal_mark_shown(figures: str) -> DecimalMark | None:
    """The mark that a number proves to be in use, if it can be read in only one way."""
    point, comma = _WITH_POINT.fullmatch(figures), _WITH_COMMA.fullmatch(figures)
    if bool(point) == bool(comma):
        return None
    return DecimalMark.POINT if point else DecimalMark.COMMA


def sign_first(figures: str) -> str:
    """-5 for the (5) and 5- that accounting formats write."""
    if figures.startswith("(") and figures.endswith(")"):
        return f"-{figures[1:-1].strip()}"
    return f"-{figures[:-1]}" if re.fullmatch(r"[0-9][0-9.,]*-", figures) else figures


def parse_decimal(text: str, mark: DecimalMark = DecimalMark.POINT) -> Decimal:
    figures = sign_first(plain_figures(text))
    point = comma = None
    if _WITH_POINT.fullmatch(figures):
        point = Decimal(figures.translate(_DROP_GROUPING))
    if _WITH_COMMA.fullmatch(figures):
        comma = Decimal(figures.translate(_COMMA_TO_POINT))
    if point is not None and comma is not None and point != comma:
        # Even among decimal commas, "2,000" is as likely typed for two thousand as for two.
        if mark is DecimalMark.UNKNOWN or (mark is DecimalMark.COMMA and figures.endswith(",000")):
            raise _ambiguous(point, comma)
        return comma if mark is DecimalMark.COMMA else point
    number = comma if point is None else point
    if number is None:
        raise BadValue("This is not a number. Write it like 1250 or 49.9.")
    if abs(number) >= LARGEST:
        raise BadValue("This number is too large.")
    return number or Decimal(0)


def parse_integer(text: str, mark: DecimalMark = DecimalMark.POINT) -> int:
    number = parse_decimal(text, mark)
    if number != number.to_integral_value():
        raise BadValue("This must be a whole number.")
    return int(number)


def parse_money(text: str, mark: DecimalMark = DecimalMark.POINT) -> Decimal:
    """Dollars, to the cent."""
    if _OTHER_MONEY.search(text):
        raise BadValue("Give the amount in US dollars.")
    figures = _DOLLARS.sub("", plain_figures(text), count=1).strip()
    figures = sign_first(figures).replace("- ", "-")
    if not (_WITH_POINT.fullmatch(figures) or _WITH_COMMA.fullmatch(figures)):
        raise BadValue("This is not an amount of money. Write it like 1250.00.")
    if mark is not DecimalMark.COMMA and re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", figures):
        raise _ambiguous(Decimal(figures), Decimal(figures.replace(".", "")))
    amount = parse_decimal(figures, mark)
    if abs(amount) > LARGEST_SUM:
        raise BadValue(f"The largest amount is ${LARGEST_SUM:,}.")
    if amount != amount.quantize(_CENT):
        raise BadValue("An amount has at most two decimal places.")
    return amount.quantize(_CENT)


def format_number(number: float | Decimal) -> str:
    """The shortest plain figures that read back as the same number: 1000, 49.9, 0.00001."""
    figures = str(number)
    if "e" in figures.lower():
        figures = format(Decimal(figures), "f")
    return figures.rstrip("0").rstrip(".") if "." in figures else figures


def _ambiguous(one: Decimal, other: Decimal) -> BadValue:
    low, high = sorted((one, other), key=abs)
    return BadValue(
        f"This could be {format_number(low)} or {format_number(high)}, depending on the decimal "
        "mark. Write it with no thousands separator, and not with exactly three decimals."
    )
