import csv
import io
from collections.abc import Iterable, Iterator

from core.chunks import chunks
from core.tables.guard import guard
from core.tables.writers.table import Table, as_text, is_number


def write_csv(table: Table) -> Iterator[bytes]:
    """UTF-8 with a header, and no byte-order mark."""
    yield _lines([table.columns])
    for rows in chunks(table.rows):
        yield _lines([_cell(row.get(column)) for column in table.columns] for row in rows)


def _cell(value: object) -> str:
    return as_text(value) if is_number(value) else guard(as_text(value))


def _lines(rows: Iterable[Iterable[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(errors="replace")
