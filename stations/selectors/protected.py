"""TV stations and telemetry receivers are shared facts, so these selectors take no actor."""

from dataclasses import fields
from functools import lru_cache

import shapely
from django.db.models import QuerySet

from core.selectors import site_settings
from rulebook.geography.borders import Border
from rulebook.site_checks import facts
from stations.models.borders import BorderLine
from stations.models.protected import TelemetryReceiver, TvStation


def tv_stations() -> QuerySet[TvStation]:
    return TvStation.objects.order_by("call_sign", "id")


def telemetry_receivers() -> QuerySet[TelemetryReceiver]:
    return TelemetryReceiver.objects.order_by("name", "id")


def surroundings() -> facts.Surroundings:
    stations = tv_stations().values_list(*(field.name for field in fields(facts.TvStation)))
    receivers = telemetry_receivers().values_list(
        *(field.name for field in fields(facts.TelemetryReceiver))
    )
    return facts.Surroundings(
        tv_stations=[facts.TvStation(*row) for row in stations],
        telemetry_receivers=[facts.TelemetryReceiver(*row) for row in receivers],
        border_km=site_settings().border_km,
        borders={
            country: _border(bytes(lines))
            for country, lines in BorderLine.objects.values_list("country", "lines")
        },
    )


@lru_cache(maxsize=2)
def _border(stored: bytes) -> Border:
    """Kept by its content, since a border takes longer to prepare than to read."""
    return Border(shapely.from_wkb(stored))
