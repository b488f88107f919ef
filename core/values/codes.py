"""Codes made of digits, whose leading zeros a spreadsheet drops."""

import re

from core.values.errors import BadValue
from core.values.text import plain_figures

_DIGITS = re.compile(r"'?([0-9]+)(?:\.0+)?")


def parse_zip(text: str) -> str:
    """A ZIP code as 02134 or 02134-1234."""
    refusal = "A ZIP code has five digits, or nine like 02134-1234."
    first, *more = re.split("[- ]", plain_figures(text), maxsplit=1)
    if more:
        return f"{_padded(first, 3, 5, refusal)}-{_padded(more[0], 4, 4, refusal)}"
    if len(_digits(first, refusal)) <= 5:
        return _padded(first, 3, 5, refusal)
    nine = _padded(first, 7, 9, refusal)
    return f"{nine[:5]}-{nine[5:]}"


def parse_fips(text: str) -> str:
    """A county's five-digit FIPS code."""
    refusal = "A county's FIPS code has five digits, the state's two first, like 01001."
    return _padded(plain_figures(text), 4, 5, refusal)


def parse_counties(text: str) -> tuple[str, ...]:
    """FIPS codes with spaces, commas, semicolons or bars between them; in order, once each."""
    codes = re.findall(r"[^ ,;|/]+", plain_figures(text))
    # A spreadsheet shows one code as 29,095, and no part of that is a code by itself.
    if re.fullmatch(r"[0-9]{1,2},[0-9]{3}", text.strip()):
        codes = ["".join(codes)]
    if not codes:
        raise BadValue("List at least one county by its FIPS code, like 01001.")
    return tuple(sorted({parse_fips(code) for code in codes}))


def parse_frn(text: str) -> str:
    """A ten-digit FCC Registration Number."""
    refusal = "An FCC Registration Number has ten digits, like 0001234567."
    return _padded(re.sub("[- ,]", "", plain_figures(text)), 1, 10, refusal)


def _digits(text: str, refusal: str) -> str:
    found = _DIGITS.fullmatch(text)
    if found is None:
        raise BadValue(refusal)
    return found[1]


def _padded(text: str, fewest: int, width: int, refusal: str) -> str:
    digits = _digits(text, refusal)
    if not fewest <= len(digits) <= width:
        raise BadValue(refusal)
    return digits.zfill(width)
