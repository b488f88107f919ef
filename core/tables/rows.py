"""Turns the lines of a table into parsed rows, refusing each cell that cannot be read."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

from core.chunks import chunks
from core.tables import cells
from core.tables.found import FoundTable
from core.tables.kinds import Column, Row
from core.tables.run import ImportRun
from core.tables.survey import Survey
from core.tables.writers.table import column_letter
from core.values import BadPosition, BadValue, check_position
from core.values.text import BLANK_TEXT

BATCH_SIZE = 2000
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum):?", re.IGNORECASE)


class RowReader:
    def __init__(
        self, run: ImportRun, table: FoundTable, columns: Sequence[Column], survey: Survey
    ) -> None:
        self._run, self._table, self._survey = run, table, survey
        self._blank_row = {column.name: column.empty for column in columns}
        self._readers = [
            (index, match.column, _reader(match.column.type, survey.styles.get(index)))
            for index, match in sorted(table.matches.items())
        ]
        self._has_position = {"latitude", "longitude"} <= set(self._blank_row)
        self._width = len(table.headers)
        self._usual_width = max(survey.widths, key=lambda w: (survey.widths[w], -w), default=0)
        self._unnamed = [
            index
            for index, header in enumerate(table.headers)
            if not header and index not in table.matches
        ]

    def batches(self) -> Iterator[list[Row]]:
        done = 0
        for lines in chunks(self._table.lines(), BATCH_SIZE):
            self._run.progress(done, self._survey.rows)
            if batch := [row for line in lines if (row := self._row(*line))]:
                yield batch
            done += len(lines)
        self._run.progress(done, self._survey.rows)

    def _row(self, number: int, texts: list[str]) -> Row | None:
        if self._is_no_record(number, texts):
            return None
        if len(texts) != self._width and not self._fits_the_header(number, texts):
            return None
        for index in self._unnamed:
            if texts[index]:
                self._run.warn(f"Column {column_letter(index)} has no header and is left out.")
        return self._parsed(number, texts)

    def _parsed(self, number: int, texts: list[str]) -> Row | None:
        row = Row(number, self._blank_row.copy(), texts)
        faulty = set()
        for index, column, read in self._readers:
            try:
                value = read(texts[index]) if texts[index] else None
                if value is not None and value != "":
                    row.values[column.name] = value
                elif column.required:
                    raise BadValue("This needs a value.")
            except BadValue as refusal:
                self._run.refuse(row, column.name, str(refusal))
                faulty.add(column.name)
        if self._has_position and faulty.isdisjoint(("latitude", "longitude")):
            try:
                check_position(row["latitude"], row["longitude"])
            except BadPosition as refusal:
                self._run.refuse(row, refusal.part, str(refusal))
                return None
        return None if faulty else row

    def _is_no_record(self, number: int, texts: list[str]) -> bool:
        if any(texts) and all(text.lower() in BLANK_TEXT for text in texts):
            return True
        if len(texts) < self._width and texts[0].startswith(("#", "```")) and not any(texts[1:]):
            self._run.skip("Comment lines", f"row {number}")
            return True
        if number == self._survey.last_row and _TOTAL.fullmatch(next(filter(None, texts), "")):
            # A record named Total would have all of its required cells.
            required = (index for index, column, _ in self._readers if column.required)
            if not all(any(texts[index : index + 1]) for index in required):
                self._run.skip("A row of totals", f"row {number}")
                return True
        return False

    def _fits_the_header(self, number: int, texts: list[str]) -> bool:
        """Whether the cells of a long or short row can be trusted. Pads a short one."""
        counts = f"The row has {len(texts)} cells and the header has {self._width}."
        is_text = bool(self._table.sheet.delimiter)
        if is_text and len(texts) > self._width:
            # Even an empty extra cell betrays a shift, unless the other rows end the same way.
            if any(texts[self._width :]) or len(texts) != self._usual_width:
                delimiter = self._table.sheet.delimiter.replace("\t", "tab")
                cause = f"{counts} Put quotation marks around any value that holds a “{delimiter}”."
                self._run.refuse(number, "", cause)
                return False
        elif is_text and self._is_cut_off(number):
            self._run.refuse(number, "", f"{counts} The file seems to have been cut off here.")
            return False
        elif is_text and any(self._table.headers[len(texts) :]):
            self._run.warn(
                "This is the first row with fewer cells than the header. The last columns of such "
                "rows were read as empty.",
                number,
            )
        texts += [""] * (self._width - len(texts))
        return True

    def _is_cut_off(self, number: int) -> bool:
        survey = self._survey
        is_last = number == survey.last_row and self._table.sheet.ends_in_mid_line
        short_rows = sum(count for width, count in survey.widths.items() if width < self._width)
        return is_last and survey.rows > 1 and short_rows == 1


def _reader(kind: cells.CellType, style: cells.Style | None) -> Callable[[str], Any]:
    read = partial(kind.read, style=style or cells.Style())
    if isinstance(kind, cells.Date | cells.Choice | cells.Number):  # few values, often repeated
        return lru_cache(maxsize=20_000, typed=True)(read)
    return read
