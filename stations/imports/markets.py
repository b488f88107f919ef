"""The FCC's county-to-market table. Its BTAs are Rand McNally's, so we do not ship it."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from core.tables import BadFile, ImportRun, text_lines
from core.values import parse_fips
from rulebook.geography import counties
from stations.area_codes import parse_markets
from stations.models.areas import Market
from stations.services.area_book import AreaBook


def load_markets(run: ImportRun, path: Path) -> None:
    book = AreaBook(run.actor)
    listed = _counties_by_market(run, path)
    if not listed and not run.failed:
        raise BadFile("The file puts no county in a Basic Trading Area.")
    on_file = Market.objects.in_bulk(field_name="code")
    for code, codes in sorted(listed.items()):
        if not book.set_market(on_file.get(code), code, sorted(codes)):
            run.unchanged()
        else:
            count = run.changed if code in on_file else run.added
            count(None, code, f"{len(codes)} {'county' if len(codes) == 1 else 'counties'}")
    book.place_markets()
    book.close()


def _counties_by_market(run: ImportRun, path: Path) -> dict[str, set[str]]:
    listed: dict[str, set[str]] = defaultdict(set)
    for number, row in _rows(path):
        with run.checking(number):
            fips = parse_fips(row.get("FIPS", ""))
            county = f"{row.get('COUNTY', '')} ({fips})".strip()
            if "BTA" not in row:
                run.refuse(number, "BTA", "The row ends before this column. Is the file cut short?")
            elif row["BTA"] in ("", "0"):
                run.skip("In no BTA. Newer counties go with the older ones they came from", county)
            elif not counties.is_known(fips):
                run.refuse(number, "FIPS", "No county has this code.", value=fips)
            else:
                listed[parse_markets(row["BTA"])].add(fips)
    return listed


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    reader = csv.reader(text_lines(path))
    try:
        header = [name.strip().upper() for name in next(reader, [])]
        if not {"FIPS", "BTA"} <= set(header):
            raise BadFile("This is not FCCCNTY2K.txt: its first line must name FIPS and BTA.")
        for cells in reader:
            if any(cells):
                yield reader.line_num, dict(zip(header, map(str.strip, cells), strict=False))
    except csv.Error as fault:
        raise BadFile(f"Line {reader.line_num} cannot be read: {fault}.") from None
