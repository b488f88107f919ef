"""CSV and its relatives."""

import csv
import re
from collections.abc import Iterator
from functools import partial

from core.tables import limits
from core.tables.report import BadFile
from core.tables.sources.sheet import Line, Sheet
from core.tables.sources.text import TextFile

_DELIMITERS = ",;\t|"
_WIDEST_SPREADSHEET = 16_384  # a row may be padded this far with empty cells
_SEP_LINE = re.compile(r'\s*"?sep=([^\r\n])"?[,;\t ]*[\r\n]', re.IGNORECASE)

csv.field_size_limit(limits.LINE_CHARACTERS)


def delimited_sheets(text: TextFile) -> list[Sheet]:
    """The file split by each delimiter that it could have. The header decides among them."""
    stated = _SEP_LINE.match(text.start())
    return [
        Sheet(
            partial(_lines, text, delimiter),
            delimiter=delimiter,
            ends_in_mid_line=text.ends_in_mid_line,
        )
        for delimiter in (stated[1] if stated and stated[1] not in '" ' else _DELIMITERS)
    ]


def _lines(text: TextFile, delimiter: str) -> Iterator[Line]:
    taken: list[str] = []  # the lines of the row being read

    def feed() -> Iterator[str]:
        for line in text.lines():
            taken.append(line)
            yield line

    # Strict, or else one stray quotation mark would swallow the rows after it unnoticed.
    reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    while True:
        number += 1
        taken.clear()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            cells = _with_text_after_quotes(taken, delimiter, number)
        if len(cells) > _WIDEST_SPREADSHEET:
            raise BadFile(f"Row {number} has more than {limits.COLUMNS:,} columns.")
        cells = [cell.strip() for cell in cells]
        if any(cells):
            yield number, cells


def _with_text_after_quotes(lines: list[str], delimiter: str, number: int) -> list[str]:
    """A row such as `"Mill Hill" ,39.1`, which is safe to read if its quotes pair up."""
    if len(lines) > 1 or lines[0].count('"') % 2:
        raise BadFile(
            f"In row {number}, a quotation mark opens a value and none closes it. Remove the "
            "mark, or save the file again from a spreadsheet."
        )
    return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
