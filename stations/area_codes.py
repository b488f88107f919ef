"""Lists of counties and markets, read into the text that a service area stores."""

import re
from collections import defaultdict
from functools import cache

from core.search import words
from core.values import BadValue, parse_counties
from rulebook.geography.counties import all_counties

_COUNTY_WORD = re.compile(r"\b(?:county|parish|borough)\b", re.IGNORECASE)
_MARKET = re.compile(r"(?:BTA[ -]?|B)?0*([1-9][0-9]{0,2})(?:\.0)?", re.IGNORECASE)


def market_code(text: str) -> str | None:
    """BTA007, from BTA007, "bta 7", B007 or 7."""
    found = _MARKET.fullmatch(text.strip())
    return f"BTA{int(found[1]):03}" if found else None


def parse_markets(text: str) -> str:
    parts = re.findall(r"(?:BTA )?[^\s,;|/]+", text, re.IGNORECASE)
    codes = {market_code(part) or "" for part in parts}
    if not codes or "" in codes:
        raise BadValue("A market is a Basic Trading Area, like BTA166.")
    return " ".join(sorted(codes))


def parse_county_list(text: str) -> str:
    """FIPS codes, or names like "Weld, CO" with semicolons or line breaks between them."""
    codes: set[str] = set()
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        codes.update([_county_named(part)] if re.search("[A-Za-z]", part) else parse_counties(part))
    return " ".join(sorted(codes or parse_counties(text)))


def _county_named(text: str) -> str:
    found = _counties_by_name().get(_name_key(text)) or _counties_by_name().get(
        _name_key(_COUNTY_WORD.sub("", text)), []
    )
    if len(found) > 1:
        raise BadValue(f"“{text.strip()}” could be {' or '.join(found)}. Give its FIPS code.")
    if not found:
        raise BadValue(f"No county is called “{text.strip()}”. Write it like “Weld, CO”, or 08123.")
    return found[0]


def _name_key(text: str) -> str:
    return "".join(words(text))


@cache
def _counties_by_name() -> dict[str, list[str]]:
    named = defaultdict(list)
    for county in all_counties().values():
        named[_name_key(county.label)].append(county.fips)
    return dict(named)


def county_names(codes: str) -> list[str]:
    counties = all_counties()
    return [f"{counties[c].label} ({c})" if c in counties else c for c in codes.split()]
