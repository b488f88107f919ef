from collections.abc import Callable, Sequence
from typing import Any

from django.db.models import QuerySet

from core.tables import ExportKind
from stations.selectors.protected import telemetry_receivers, tv_stations


def _of_fields(
    name: str, title: str, columns: Sequence[str], select: Callable[[], QuerySet[Any]]
) -> ExportKind:
    return ExportKind(
        name,
        title,
        columns,
        lambda actor: select(),
        lambda actor, records: records.values(*columns).iterator(),
    )


TV_COLUMNS = (
    "call_sign",
    "channel",
    "digital",
    "latitude",
    "longitude",
    "community",
    "licensee",
    "facility_id",
    "fcc_service",
)
TELEMETRY_COLUMNS = (
    "name",
    "latitude",
    "longitude",
    "antenna_height_m",
    "ground_elevation_m",
    "contact",
)
TV_STATIONS = _of_fields("tv-stations", "TV stations", TV_COLUMNS, tv_stations)
TELEMETRY = _of_fields("telemetry", "Telemetry receivers", TELEMETRY_COLUMNS, telemetry_receivers)
KINDS = [TV_STATIONS, TELEMETRY]
