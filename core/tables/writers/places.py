"""GeoJSON and KML. A row with no position is kept, as a feature with no geometry."""

import html
import json
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from core.chunks import chunks
from core.tables.guard import guard_typed
from core.tables.writers.table import Table, as_text, xml_text

_KML_START = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    '<Document><name>{title}</name><Style id="place"><LineStyle><color>ffb0601f</color>'
    "<width>2</width></LineStyle><PolyStyle><color>33b0601f</color></PolyStyle></Style>\n"
)


def write_geojson(table: Table) -> Iterator[bytes]:
    yield b'{"type":"FeatureCollection","features":['
    separator = "\n"
    for rows in chunks(table.rows):
        features = ",\n".join(json.dumps(_feature(table, row), ensure_ascii=False) for row in rows)
        yield f"{separator}{features}".encode(errors="replace")
        separator = ",\n"
    yield b"\n]}\n"


def write_kml(table: Table) -> Iterator[bytes]:
    yield _KML_START.format(title=xml_text(table.title)).encode()
    for rows in chunks(table.rows):
        yield "".join(_placemark(table, row) for row in rows).encode()
    yield b"</Document></kml>\n"


def _geometry(row: Mapping[str, object]) -> Mapping[str, Any] | None:
    if isinstance(shape := row.get("geometry"), Mapping):
        return shape
    if callable(draw := row.get("drawing")) and (drawn := draw()):
        return dict(drawn)
    if row.get("latitude") in (None, ""):
        return None
    point = [float(as_text(row[part])) for part in ("longitude", "latitude")]
    return {"type": "Point", "coordinates": point}


def _feature(table: Table, row: Mapping[str, object]) -> dict[str, object]:
    properties = {name: _property(row.get(name)) for name in table.columns if name != "geometry"}
    return {"type": "Feature", "geometry": _geometry(row), "properties": properties}


def _property(value: object) -> object:
    if value is None or isinstance(value, int | float):
        return value
    return float(value) if isinstance(value, Decimal) else guard_typed(as_text(value))


def _placemark(table: Table, row: Mapping[str, object]) -> str:
    data = "".join(
        f'<Data name="{xml_text(name)}"><value>{_balloon_text(text)}</value></Data>'
        for name in table.columns
        if name != "geometry" and (text := as_text(row.get(name)))
    )
    name = _balloon_text(as_text(row.get(table.label or table.columns[0])))
    geometry = _geometry(row)
    return (
        f"<Placemark><name>{name}</name><styleUrl>#place</styleUrl>"
        f"<ExtendedData>{data}</ExtendedData>{_shape(geometry) if geometry else ''}</Placemark>\n"
    )


def _balloon_text(text: str) -> str:
    """Viewers put names and values into an HTML balloon, so markup is escaped for that too."""
    return xml_text(html.escape(text, quote=False) if "<" in text else text)


def _shape(geometry: Mapping[str, Any]) -> str:
    kind, points = geometry["type"], geometry.get("coordinates", ())
    if kind == "Point":
        return f"<Point>{_coordinates([points])}</Point>"
    if kind == "LineString":
        return f"<LineString>{_coordinates(points)}</LineString>"
    if kind == "Polygon":
        sides = ["outerBoundaryIs", *["innerBoundaryIs"] * len(points)]
        rings = "".join(
            f"<{side}><LinearRing>{_coordinates(ring)}</LinearRing></{side}>"
            for side, ring in zip(sides, points, strict=False)
        )
        return f"<Polygon>{rings}</Polygon>"
    parts = geometry.get("geometries") or [
        {"type": kind.removeprefix("Multi"), "coordinates": part} for part in points
    ]
    return f"<MultiGeometry>{''.join(map(_shape, parts))}</MultiGeometry>"


def _coordinates(points: Sequence[Sequence[float]]) -> str:
    pairs = " ".join(f"{float(point[0])},{float(point[1])}" for point in points)
    return f"<coordinates>{pairs}</coordinates>"
