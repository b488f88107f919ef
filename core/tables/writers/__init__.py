"""Export formats. Each writer yields bytes as it goes, so no export is held in memory."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from core.tables.writers.delimited import write_csv
from core.tables.writers.places import write_geojson, write_kml
from core.tables.writers.table import Table
from core.tables.writers.workbook import write_xlsx

__all__ = ["FORMATS", "Format", "Table", "write_csv", "write_xlsx"]


@dataclass(frozen=True)
class Format:
    name: str
    label: str
    content_type: str
    write: Callable[[Table], Iterator[bytes]]
    needs_places: bool = False


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

FORMATS = {
    format.name: format
    for format in (
        Format("csv", "CSV", "text/csv; charset=utf-8", write_csv),
        Format("xlsx", "Excel", _XLSX, write_xlsx),
        Format("geojson", "GeoJSON", "application/geo+json", write_geojson, needs_places=True),
        Format("kml", "KML", "application/vnd.google-earth.kml+xml", write_kml, needs_places=True),
    )
}
