"""Keeping text as text in a spreadsheet, in a way that an import undoes exactly.

Text that would run as a formula, or be read back as no value, is written after an apostrophe.
So is the same text with apostrophes already before it, which makes the guard reversible.
"""

import re

from core.values.text import BLANK_TEXT

SPREADSHEET_ERROR = re.compile(r"#(?:REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|FORMULA!|####+)")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _reads_as_no_value(text: str) -> bool:
    return text != "" and (text.lower() in BLANK_TEXT or bool(SPREADSHEET_ERROR.fullmatch(text)))


def _needs_guard(text: str) -> bool:
    bare = text.lstrip("'")
    return bare.startswith(_FORMULA_STARTS) or _reads_as_no_value(bare)


def guard(text: str) -> str:
    return f"'{text}" if _needs_guard(text) else text


def guard_typed(text: str) -> str:
    """For a workbook, where a text cell never runs: guard only what an import would alter."""
    return guard(text) if text.startswith("'") or _reads_as_no_value(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _needs_guard(text) else text
