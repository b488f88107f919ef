"""A plan's technical parameters: as a record that a notice keeps, in words, and as CSV."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.utils.formats import date_format

from core.pdf import Document
from core.tables.writers import Table, write_csv
from core.templatetags.figures import figure
from plans.models.plans import SITE_FIELDS, Plan

Parameters = Mapping[str, Any]
COLUMNS = (
    "reference",
    "change",
    "transmitter",
    "station_class",
    "tower",
    "start_date",
    *SITE_FIELDS,
)


def parameters_of(plan: Plan) -> dict[str, Any]:
    """All that a recipient is told about a plan."""
    return {
        "reference": plan.name,
        "change": plan.get_kind_display(),
        "transmitter": plan.transmitter_name,
        "station_class": plan.get_station_class_display(),
        "tower": plan.tower_name,
        "start_date": plan.start_on.isoformat(),
        **{name: getattr(plan, name) for name in SITE_FIELDS},
    }


def in_words(site: Parameters) -> list[tuple[str, str]]:
    """Labels and values, without those that are not known."""
    pairs = [
        ("Transmitter", f"{site['transmitter']}, {site['station_class'].lower()} station"),
        ("Tower", site["tower"]),
        ("Start", date_format(date.fromisoformat(site["start_date"]))),
        ("Coordinates", coordinates(site["latitude"], site["longitude"])),
        ("Peak EIRP", with_unit(site["peak_eirp_w"], " W")),
        ("Average EIRP", with_unit(site["average_eirp_w"], " W")),
        ("Band", band(site["lower_mhz"], site["upper_mhz"])),
        ("Emissions", site["emissions"]),
        ("Antenna centre height", with_unit(site["antenna_height_m"], " m above ground")),
        ("Ground elevation", with_unit(site["ground_elevation_m"], " m")),
        ("Azimuth gain pattern", site["azimuth_pattern"]),
        ("Elevation gain pattern", site["elevation_pattern"]),
        ("Downtilt", with_unit(site["downtilt_deg"], "°")),
        ("Coverage radius", with_unit(site["coverage_km"], " km")),
        ("Far end of the link", coordinates(site["far_end_latitude"], site["far_end_longitude"])),
        ("Rise in ground-level flux", with_unit(site["flux_increase_db"], " dB, predicted")),
    ]
    return [(label, value) for label, value in pairs if value]


def facts_of(plan: Plan) -> list[tuple[str, str]]:
    """What a notice would state, and the figures that only site checks use."""
    others = [
        ("ERP", with_unit(plan.erp_w, " W")),
        ("Height above average terrain", with_unit(plan.haat_m, " m")),
        ("Mobiles' band", band(plan.mobile_lower_mhz, plan.mobile_upper_mhz)),
        ("Mobiles' ERP", with_unit(plan.mobile_erp_w, " W")),
    ]
    return in_words(parameters_of(plan)) + [(label, value) for label, value in others if value]


def write_sites(document: Document, sites: Sequence[Parameters]) -> None:
    for site in sites:
        document.section(f"{site['reference']}: {site['change'].lower()}", in_words(site))


def sites_csv(sites: Sequence[Parameters]) -> bytes:
    return b"".join(write_csv(Table("Sites", COLUMNS, iter(sites))))


def with_unit(value: float | None, unit: str) -> str:
    return "" if value is None else f"{figure(value, 3)}{unit}"


def band(lower: float | None, upper: float | None) -> str:
    if lower is None and upper is None:
        return ""
    edges = ("?" if edge is None else f"{edge:.10g}" for edge in (lower, upper))
    return f"{'–'.join(edges)} MHz"


def coordinates(latitude: float | None, longitude: float | None) -> str:
    if latitude is None or longitude is None:
        return ""
    return f"{_angle(latitude, 'NS')}, {_angle(longitude, 'EW')}"


def _angle(degrees: float, hemispheres: str) -> str:
    minutes, tenths = divmod(round(abs(degrees) * 36_000), 600)
    angle = f"{minutes // 60}° {minutes % 60:02}′ {tenths / 10:04.1f}″ {hemispheres[degrees < 0]}"
    return angle.replace(" ", "\N{NO-BREAK SPACE}")
