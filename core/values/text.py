"""Tidying and comparing typed text."""

import re
import unicodedata

from core.values.errors import BadValue

# Ways to write "nothing here" that are nobody's name. "Na" and "Null" are surnames.
BLANK_TEXT = frozenset({"", "-", "--", "---", "–", "—", "n/a", "n.a.", "#n/a"})
_BLANK_VALUE = BLANK_TEXT | {"na", "nan", "null", "none", "unknown", "tbd", "?", "\\n", "$-", "$ -"}

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_YES = frozenset({"yes", "y", "true", "t", "1", "x", "on"})
_NO = frozenset({"no", "n", "false", "f", "0", "off"})


def squeeze(text: str) -> str:
    """One line with single spaces, without the invisible marks that pasting brings along."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def plain_figures(text: str) -> str:
    """Squeezed text in which typographic dashes and full-width digits have their ASCII form."""
    if not text.isascii():
        text = _DASHES.sub("-", unicodedata.normalize("NFKC", text))
    return squeeze(text)


def is_blank(text: str) -> bool:
    """Whether the text, standing where a number or a date belongs, says that there is none."""
    return squeeze(text).lower() in _BLANK_VALUE


def parse_yes_no(text: str) -> bool:
    word = squeeze(text).lower()
    if word not in _YES and word not in _NO:
        raise BadValue("Write yes or no.")
    return word in _YES
