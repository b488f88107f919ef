"""Opens a file of any supported format as sheets of text. Its content decides, not its name."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from core.tables.report import BadFile
from core.tables.sources.delimited import delimited_sheets
from core.tables.sources.geojson import geojson_sheet
from core.tables.sources.sheet import Sheet
from core.tables.sources.text import TextFile
from core.tables.sources.workbook import is_workbook, workbook_sheets


@contextmanager
def open_sheets(
    path: Path, encoding: str, warn: Callable[[str], None]
) -> Iterator[Sequence[Sheet]]:
    """A workbook's sheets, or the ways in which a text file could be split into columns."""
    if is_workbook(path):
        with TemporaryDirectory(prefix="rfdocket-workbook-") as folder:
            yield workbook_sheets(path, Path(folder))
        return
    text = TextFile(path, encoding)
    if text.caution:
        warn(text.caution)
    start = text.start().lstrip()
    if start.startswith("{"):
        yield [geojson_sheet(text)]
    elif start.lower().startswith(("<?xml", "<!doctype", "<html", "<table", "<kml")):
        raise BadFile(
            "This is a web page or XML, not a table. Open it in a spreadsheet and save it as "
            "xlsx or CSV."
        )
    else:
        yield delimited_sheets(text)
