"""Reading and writing tables: one reader for every import, one set of writers for every export.

An import is its columns and a loader. The reader finds the header, parses each cell, checks each
position, and hands over the good rows in batches. The whole run is one transaction, rolled back
if anything was refused or if it is a preview, so a loader just writes and carries on:

    COLUMNS = (
        Column("tower", cells.Text(200), required=True, aliases=("site",), example="Mill Hill"),
        Column("latitude", cells.Latitude(), required=True),
        Column("longitude", cells.Longitude(), required=True),
        Column("height_m", cells.Number("m", minimum=0), help="Above ground."),
    )

    def load(run: ImportRun, batches: Batches) -> None:
        for batch in batches:
            known = towers_named(row["tower"] for row in batch)
            for row in batch:
                with run.checking(row):  # a ValidationError or PermissionDenied refuses the row
                    if row["tower"] not in known:
                        add_tower(actor=run.actor, **row.values)
                        run.added(row, row["tower"])
                    elif run.has("height_m") and ...:  # an absent column erases nothing
                        run.changed(row, row["tower"], "Height 30 m to 45 m")
                    else:
                        run.unchanged()

    KINDS = [ImportKind("towers", "Towers", "One row for each tower.", COLUMNS, load=load)]

A file with a format of its own has `load_file=` instead, which gets the run and a `Path`.
`text_lines` and `open_zip` read that within the limits, and `BadFile` refuses it.

An export is its column names, a selector, and a function that turns records into rows:

    def rows(actor: Actor, towers: QuerySet[Tower]) -> Iterator[ExportRow]:
        for tower in towers.iterator():
            yield {"tower": tower.name, "latitude": tower.latitude, "longitude": tower.longitude}

    TOWERS = ExportKind("towers", "Towers", ("tower", "latitude", "longitude"), all_towers, rows)

A list view returns `export_response(request, TOWERS, actor, filtered)` unless that is None, and
its template has `{% include "core/export_links.html" with export=TOWERS %}`.
"""

from core.tables import cells
from core.tables.importing import run_import
from core.tables.kinds import Batches, Column, ExportKind, ExportRow, ImportKind, Row
from core.tables.layout import Reading
from core.tables.limits import open_zip
from core.tables.report import BadFile, Report
from core.tables.responses import export_response
from core.tables.run import ImportRun
from core.tables.sources.text import text_lines

__all__ = [
    "BadFile",
    "Batches",
    "Column",
    "ExportKind",
    "ExportRow",
    "ImportKind",
    "ImportRun",
    "Reading",
    "Report",
    "Row",
    "cells",
    "export_response",
    "open_zip",
    "run_import",
    "text_lines",
]
