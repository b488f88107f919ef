"""GeoJSON as a table: a row for each feature, a column for each property."""

import json
from collections.abc import Iterator
from typing import Any

from core.tables import limits
from core.tables.cells import Numeral
from core.tables.report import BadFile
from core.tables.sources.sheet import Line, Sheet
from core.tables.sources.text import TextFile
from core.tables.writers.table import as_text

# WGS84 and NAD83, which differ by a metre or two.
_DEGREES = ("CRS84", "4326", "4269", "CRS83")


def geojson_sheet(text: TextFile) -> Sheet:
    records = [_record(feature) for feature in _features(text)]
    names = list({name: None for record in records for name in record})

    def lines() -> Iterator[Line]:
        yield 0, [name.strip() for name in names]
        for number, record in enumerate(records, start=1):
            yield number, [_cell(record.get(name)) for name in names]

    return Sheet(lines)


def _features(text: TextFile) -> list[dict[str, Any]]:
    limits.check_size(text.path.stat().st_size, limits.JSON_BYTES)
    try:
        with text.open() as file:
            document = json.loads(file.read().lstrip("\ufeff"))
    except json.JSONDecodeError as fault:
        raise BadFile(f"The file is not valid JSON at line {fault.lineno}: {fault.msg}.") from None
    except (ValueError, RecursionError):
        raise BadFile("The file is not valid GeoJSON.") from None
    if document.get("crs") and not any(code in str(document["crs"]) for code in _DEGREES):
        raise BadFile("The file is in a projection or an old datum. Save it in WGS84 (EPSG:4326).")
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(item, dict) for item in features):
        raise BadFile("The file is JSON, but not a GeoJSON feature or feature collection.")
    if not features:
        raise BadFile("The file has no features.")
    return features


def _record(feature: dict[str, Any]) -> dict[str, object]:
    properties, geometry = feature.get("properties"), feature.get("geometry")
    record = dict(properties) if isinstance(properties, dict) else {}
    match geometry:
        case {"type": "Point", "coordinates": [longitude, latitude, *_]}:
            record |= {"latitude": latitude, "longitude": longitude}
        case None:
            pass
        case _:
            record["geometry"] = geometry
    return record


def _cell(value: object) -> str:
    return Numeral(as_text(value)) if isinstance(value, float) else as_text(value).strip()
