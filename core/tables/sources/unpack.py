"""A script: `unpack.py WORKBOOK FOLDER MEMORY_LIMIT`. It imports nothing of the product.

Writes each sheet to a numbered file, a JSON line for each row, and prints the sheets' names.
"""

import json
import re
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time
from pathlib import Path

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

# Stands for a formula that was saved with no result. `cells.py` refuses it.
NO_RESULT = "#FORMULA!"
_ERROR_OR_NO_RESULT = re.compile(rb"<v>#(?!N/A)|</f>(?:<v ?/>|<v></v>|</c>)")

Faults = dict[int, dict[int, str]]  # by row, then column, from 0


def unpack(path: Path, folder: Path) -> list[tuple[str, bool]]:
    faults = _faulty_cells(path)
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    sheets = [sheet for sheet in workbook.sheets_metadata if "WorkSheet" in str(sheet.typ)]
    for index, about in enumerate(sheets):
        with (folder / str(index)).open("w") as out:
            for line in _lines(workbook.get_sheet_by_name(about.name), faults.get(about.name, {})):
                out.write(json.dumps(line) + "\n")
    return [(about.name, about.visible != SheetVisibleEnum.Visible) for about in sheets]


def _lines(sheet: CalamineSheet, faults: Faults) -> Iterator[tuple[int, list[str | float]]]:
    if sheet.start is None:
        return
    # Rows come from the sheet's first, but cells only from the first column in use.
    margin: list[str | float] = [""] * sheet.start[1]
    merges = {start: end[0] for start, end in sheet.merged_cell_ranges or () if end[0] > start[0]}
    merged_columns = {column for _, column in merges}
    carried: dict[int, tuple[int, str | float]] = {}
    for row, values in enumerate(sheet.iter_rows()):
        cells = margin + [_cell(value) for value in values]
        for column, mark in faults.get(row, {}).items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = mark
        if cells.count("") == len(cells):
            continue
        # A cell merged down several rows shows its value in all of them.
        for column in merged_columns.intersection(range(len(cells))):
            if (row, column) in merges:
                carried[column] = merges[row, column], cells[column]
            elif column in carried and row <= carried[column][0]:
                cells[column] = carried[column][1]
        yield row + 1, cells


def _cell(value: object) -> str | float:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else value
    if isinstance(value, datetime):
        return str(value.date() if value.time() == time() else value.replace(microsecond=0))
    return str(value).strip()


def _faulty_cells(path: Path) -> dict[str, Faults]:
    """Errors and formulas without a result, both of which calamine gives as empty cells."""
    if not _may_have_faults(path):
        return {}
    import openpyxl  # slow to import and to run, so kept for the workbooks that need it

    found: dict[str, Faults] = defaultdict(lambda: defaultdict(dict))
    with path.open("rb") as one, path.open("rb") as other:
        results = openpyxl.load_workbook(one, read_only=True, data_only=True)
        formulas = openpyxl.load_workbook(other, read_only=True)
        for sheet in results.worksheets:
            both = zip(sheet.iter_rows(), formulas[sheet.title].iter_rows(), strict=True)
            for row, cells in enumerate(both):
                for column, (result, formula) in enumerate(zip(*cells, strict=True)):
                    is_missing = result.value is None and result.data_type == "n"
                    if result.data_type == "e" or (is_missing and formula.data_type == "f"):
                        found[sheet.title][row][column] = str(result.value or NO_RESULT)
    return found


def _may_have_faults(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as xml:
                    chunk = b""
                    while more := xml.read(1 << 20):
                        chunk = chunk[-16:] + more
                        if _ERROR_OR_NO_RESULT.search(chunk):
                            return True
    return False


def _limit_memory(limit: int) -> None:
    with suppress(ImportError, ValueError):  # Windows has no such limit, and macOS may refuse it
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


def main(path: str, folder: str, memory_limit: str) -> dict[str, object]:
    _limit_memory(int(memory_limit))
    try:
        return {"sheets": unpack(Path(path), Path(folder))}
    except PasswordError:
        return {"fault": "password"}
    except MemoryError:
        return {"fault": "too large"}
    except BaseException as fault:  # a panic in the library is no Exception
        return {"fault": "too large" if "limit exceeded" in str(fault) else "damaged"}


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
