"""Lists of counties and markets, read into the text that a service area stores."""

import re

from core.values import BadValue, parse_counties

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
    return " ".join(parse_counties(text))
