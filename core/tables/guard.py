"""Keeping text as text in a spreadsheet, in a way that an import undoes exactly.

Text that would run as a formula, or be read back as empty, is written after an apostrophe.
So is the same text with apostrophes already before it, which makes the guard reversible.
"""

from core.values.text import BLANK_TEXT

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _needs_guard(text: str) -> bool:
    bare = text.lstrip("'")
    return bare.startswith(_FORMULA_STARTS) or (bare != "" and bare.lower() in BLANK_TEXT)


def guard(text: str) -> str:
    return f"'{text}" if _needs_guard(text) else text


def guard_typed(text: str) -> str:
    """For a workbook, where a text cell never runs: guard only what an import would alter."""
    return guard(text) if text.startswith("'") or text.lower() in BLANK_TEXT else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _needs_guard(text) else text
