"""What an app declares to get an import or an export."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.tables.cells import CellType
from core.tables.writers import FORMATS, Format, Table

if TYPE_CHECKING:
    from core.access import Actor
    from core.tables.run import ImportRun


@dataclass(frozen=True)
class Column:
    """A column of an import, or one of its options.

    An empty cell reads as `default`; failing that, "" for text and None for anything else.
    A `required` column must be in the file, with a value in every row. `offered` says whose
    template and help list the column; it is read from anybody's file.
    """

    name: str
    type: CellType
    required: bool = False
    aliases: tuple[str, ...] = ()
    default: object = None
    help: str = ""
    example: str = ""
    offered: Callable[[Actor], bool] | None = None

    @property
    def empty(self) -> object:
        return self.type.empty if self.default is None else self.default


@dataclass(slots=True)
class Row:
    """A row whose cells all parsed. `values` has every column of the kind, in the file or not."""

    number: int
    values: dict[str, Any]
    cells: Sequence[str] = ()

    def __getitem__(self, column: str) -> Any:
        return self.values[column]


Batches = Iterable[list[Row]]


@dataclass(frozen=True)
class ImportKind:
    """Give `columns` and `load`, or `load_file` for a format of its own.

    An option named `on_air_since` is `--on-air-since` on the command line and a field on the page.
    `allowed` only says who is offered the kind; the loader checks each record's permission.
    `list_url` names the page that shows what was imported. `afterwards` runs in the import's
    transaction when something was added or changed, and its sentences join the warnings.
    `ignored` headers are left out without a note.
    """

    name: str
    title: str
    description: str
    columns: Sequence[Column] = ()
    load: Callable[[ImportRun, Batches], None] | None = None
    load_file: Callable[[ImportRun, Path], None] | None = None
    options: Sequence[Column] = ()
    allowed: Callable[[Actor], bool] | None = None
    list_url: str = ""
    afterwards: Callable[[Actor], Iterable[str]] | None = None
    ignored: Sequence[str] = ()


ExportRow = Mapping[str, object]


@dataclass(frozen=True)
class ExportKind:
    """`select` gives all that an actor may see; `rows` streams those records, or some of them.

    A row's values are str, int, float, Decimal, date, datetime, bool or None, and keep that type
    in a spreadsheet. Latitude and longitude columns make a kind a place, offered as GeoJSON and
    KML too. A row's "geometry" (a GeoJSON mapping) is drawn instead of its point; failing that its
    "drawing", a function that gives one, which only those two formats pay to call. The `label`
    column, or else the first, names the place.
    """

    name: str
    title: str
    columns: Sequence[str]
    select: Callable[[Actor], Any]
    rows: Callable[[Actor, Any], Iterable[ExportRow]]
    label: str = ""

    def table(self, rows: Iterable[ExportRow]) -> Table:
        return Table(self.title, self.columns, rows, self.label)

    @property
    def formats(self) -> list[Format]:
        is_place = "latitude" in self.columns or "geometry" in self.columns
        return [format for format in FORMATS.values() if is_place or not format.needs_places]
