"""The typeface, and what to print for a character that it lacks."""

import unicodedata
from functools import cache

from font_source_sans_pro import font_files_ttf
from fpdf import FPDF
from fpdf.fonts import TTFFont

FAMILY = "sans"
FILES = {"": font_files_ttf["SourceSansPro"], "B": font_files_ttf["SourceSansProSemibold"]}
_SPACING = str.maketrans({"\t": "    ", "\u00ad": None})


def add_fonts(pdf: FPDF) -> None:
    for style, path in FILES.items():
        pdf.add_font(FAMILY, style, path)
    for font in _embedded(pdf):
        # Only text shaping reads these, and decoding them is a third of a short letter's time.
        for table in {"GSUB", "GPOS", "GDEF", "BASE"}.intersection(font.ttfont.keys()):
            del font.ttfont[table]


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


def _embedded(pdf: FPDF) -> list[TTFFont]:
    return [font for font in pdf.fonts.values() if isinstance(font, TTFFont)]


@cache
def _characters() -> frozenset[str]:
    pdf = FPDF()
    add_fonts(pdf)
    shared = set.intersection(*(set(font.cmap) for font in _embedded(pdf)))
    return frozenset(chr(code) for code in shared if code >= ord(" "))
