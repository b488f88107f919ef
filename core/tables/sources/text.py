"""Finds how a text file is encoded, and reads it by lines."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TextIO

from core.tables import limits
from core.tables.report import BadFile, quotable

_CHUNK = 1 << 20
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"PK\x03\x04", b"{\\rtf")
_ACCENTED_WORD = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f]\w{0,20}")
# What another code page looks like when read as Windows-1252: Pe¤a, JosŽ, Èâàí.
_GARBLED = re.compile(
    "[A-Za-z][¤¢¥¦¨¬¯\u00b8\u201aƒ„†‡\u02c6‰\u2039\u203a\u02dc]|[a-z][À-ÖØ-ÞŠŒŽŸ]"
    "|[¡-ÿ]{3}|[\x80-\x9f]"
)
_SAVE_AGAIN = "Save it as UTF-8. For a table you can name its encoding instead."


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Reads what is not UTF-8, so that a file joined from both encodings is read whole."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("windows-1252", _as_windows_1252)


class TextFile:
    def __init__(self, path: Path, encoding: str = "") -> None:
        self.path = path
        self.caution = ""
        self._errors = "strict"
        self._encoding = _known_encoding(encoding) if encoding else _marked_encoding(path)
        try:
            self._check()
        except UnicodeError:
            if encoding or self._encoding != "utf-8":
                raise BadFile(f"The file is not valid {self._encoding}. {_SAVE_AGAIN}") from None
            self._errors = "windows-1252"
            self._check()

    def open(self) -> TextIO:
        return self.path.open(encoding=self._encoding, errors=self._errors, newline="")

    def start(self) -> str:
        with self.open() as text:
            return text.read(1000).lstrip("\ufeff")

    def lines(self) -> Iterator[str]:
        """Each line with its own line end."""
        with self.open() as text:
            for line in iter(partial(text.readline, limits.LINE_CHARACTERS + 1), ""):
                if len(line) > limits.LINE_CHARACTERS:
                    raise BadFile(f"A line is longer than {limits.LINE_CHARACTERS:,} characters.")
                # Files joined end to end have a mark at the start of each; DOS ends with 1A.
                yield line.lstrip("\ufeff\x1a")

    def _check(self) -> None:
        """Decode it all once, so that a fault is found before any row is loaded."""
        line_ends, quoted, last = 0, False, ""
        with self.open() as text:
            while chunk := text.read(_CHUNK):
                line_ends += max(chunk.count("\n"), chunk.count("\r"))
                quoted, last = quoted or '"' in chunk, chunk[-1]
                if not quoted:
                    limits.check_rows(line_ends - 1)
                if self._errors != "strict" and not chunk.isascii():
                    self._check_guess(chunk)
        self.ends_in_mid_line = last not in "\r\n\x1a"

    def _check_guess(self, chunk: str) -> None:
        if garbled := _GARBLED.search(chunk):
            around = chunk[max(garbled.start() - 12, 0) : garbled.end() + 12]
            shown = quotable(around)
            raise BadFile(f"The file is neither UTF-8 nor Windows-1252: “{shown}”. {_SAVE_AGAIN}")
        if not self.caution and (word := _ACCENTED_WORD.search(chunk)):
            self.caution = (
                f"The file is not UTF-8, so it was read as Windows-1252. If “{word[0]}” is "
                "misspelt, save the file as “CSV UTF-8” or name its encoding."
            )


def text_lines(path: Path) -> Iterator[str]:
    """The lines of a text file in any supported encoding, without their line ends."""
    return (line.rstrip("\r\n").replace("\0", "") for line in TextFile(path).lines())


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise BadFile(f"“{quotable(name)}” is not an encoding. Try cp1252 or mac-roman.") from None
    return name


def _marked_encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(4096)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 with no mark shows itself by the zero half of each Latin letter.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if start.startswith(_OTHER_FORMATS) or even + odd > max(len(start) / 50, 2):
        raise BadFile("This is not a text file or a workbook. Use CSV, TSV, xlsx, xls or ods.")
    return "utf-8"
