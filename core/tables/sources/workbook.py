"""xlsx, xls and ods, unpacked by a child process into one file of rows for each sheet.

The workbook library lays a sheet out whole, so a few kilobytes with one far-off cell ask it for
gigabytes, and it aborts when refused. In a child with a memory limit, the server comes to no harm.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from core.tables import limits
from core.tables.cells import Numeral
from core.tables.report import BadFile
from core.tables.sources.sheet import Line, Sheet
from core.values import format_number

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNPACKER = Path(__file__).with_name("unpack.py")
_TIME_LIMIT_S = 900
_FAULTS = {
    "password": "The workbook has a password. Save a copy without one.",
    "damaged": "The file is not a workbook, or is damaged. Save it again as xlsx or CSV; if it is "
    "a zip archive, import the file inside it.",
    "too large": "The workbook is too large to open. Delete any stray cells far below or to the "
    "right of the table, or save the sheet as CSV.",
}


def is_workbook(path: Path) -> bool:
    return _signature(path) in (_ZIP, _COMPOUND_FILE)


def workbook_sheets(path: Path, folder: Path) -> list[Sheet]:
    if _signature(path) == _ZIP:
        limits.open_zip(path).close()
    # -P keeps this folder off the child's import path.
    arguments = (_UNPACKER, path, folder, limits.WORKBOOK_MEMORY_BYTES)
    command = [sys.executable, "-P", *map(str, arguments)]
    try:
        child = subprocess.run(command, capture_output=True, timeout=_TIME_LIMIT_S, check=True)
    except subprocess.SubprocessError as failure:
        raise BadFile(_FAULTS["too large"]) from failure
    answer = json.loads(child.stdout)
    if "fault" in answer:
        raise BadFile(_FAULTS[answer["fault"]])
    return [
        Sheet(partial(_lines, folder / str(index)), name=name, hidden=hidden)
        for index, (name, hidden) in enumerate(answer["sheets"])
    ]


def _signature(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def _lines(path: Path) -> Iterator[Line]:
    with path.open() as file:
        for number, cells in map(json.loads, file):
            yield (
                number,
                [cell if type(cell) is str else Numeral(format_number(cell)) for cell in cells],
            )
