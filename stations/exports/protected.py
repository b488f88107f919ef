from collections.abc import Callable, Sequence
from typing import Any

from django.db.models import QuerySet

from core.tables import ExportKind
from stations.imports import protected as imports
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


TV_COLUMNS = [column.name for column in imports.TV_STATIONS.columns]
TELEMETRY_COLUMNS = [column.name for column in imports.TELEMETRY.columns]
TV_STATIONS = _of_fields("tv-stations", "TV stations", TV_COLUMNS, tv_stations)
TELEMETRY = _of_fields("telemetry", "Telemetry receivers", TELEMETRY_COLUMNS, telemetry_receivers)
KINDS = [TV_STATIONS, TELEMETRY]
