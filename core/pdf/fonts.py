"""The typeface, and what to print for a character that it lacks."""

import unicodedata
from functools import cache

from font_source_sans_pro import font_files_ttf
from fpdf import FPDF

FAMILY = "sans"
FILES = {"": font_files_ttf["SourceSansPro"], "B": font_files_ttf["SourceSansProSemibold"]}
_SPACING = str.maketrans({"\t": "    ", "\u00ad": None})


def add_fonts(pdf: FPDF) -> None:
    for style, path in FILES.items():
        pdf.add_font(FAMILY, style, path)


def printable(value: object) -> str:
    """`value` as text that the font can draw.

    A character that it lacks is shown by its code point, as [U+4E2D], so the record stays exact.
    """
    text = unicodedata.normalize("NFC", "" if value is None else str(value))
    known = _characters()
    return "\n".join(
        "".join(each if each in known else f"[U+{ord(each):04X}]" for each in line)
        for line in text.translate(_SPACING).splitlines()
    )


@cache
def _characters() -> frozenset[str]:
    pdf = FPDF()
    add_fonts(pdf)
    shared = set.intersection(*(set(getattr(font, "cmap", ())) for font in pdf.fonts.values()))
    return frozenset(chr(code) for code in shared if code >= ord(" "))
