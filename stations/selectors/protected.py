"""TV stations and telemetry receivers are shared facts, so these selectors take no actor."""

from dataclasses import fields
from typing import Any, cast

from django.db.models import QuerySet
from django.utils.functional import SimpleLazyObject

from core.selectors import site_settings
from rulebook.site_checks import facts
from stations.models.protected import TelemetryReceiver, TvStation
from stations.selectors.borders import border_lines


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
        # Most callers ask only what blocks a start, which a border never does.
        borders=cast(Any, SimpleLazyObject(border_lines)),
    )
