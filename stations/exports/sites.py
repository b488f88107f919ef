"""Transmitters in the columns of their import, and towers."""

from collections.abc import Iterator

from django.db.models import QuerySet

from core.access import Actor
from core.tables import ExportKind, ExportRow
from stations import radio
from stations.imports.transmitters import UNKNOWN
from stations.models.sites import Tower, Transmitter
from stations.patterns import format_pattern
from stations.selectors import sites


def transmitter_rows(actor: Actor, transmitters: QuerySet[Transmitter]) -> Iterator[ExportRow]:
    blank = dict.fromkeys(TRANSMITTERS.columns)
    for transmitter in sites.with_history(actor, transmitters).iterator(chunk_size=2000):
        service = transmitter.radio
        unit = radio.POWER_COLUMNS[service.power_column]
        facts = blank | {
            "licensee": transmitter.licensee.name,
            "transmitter": transmitter.name,
            "service": transmitter.service,
            "station_class": transmitter.station_class if service.station_classes else None,
            "tower": transmitter.tower.name,
            "latitude": transmitter.latitude,
            "longitude": transmitter.longitude,
            "tower_asr": transmitter.tower.asr_number,
            "frequency_mhz": transmitter.frequency_mhz,
            "facility_id": transmitter.facility_id,
            "directional": transmitter.directional if service.allows_pattern else None,
            "pattern": format_pattern(transmitter.pattern),
        }
        history = [(c.effective_date, c.watts, c.event) for c in transmitter.power_changes.all()]
        for day, watts, event in history or [(None, 0.0, "")]:
            power = {service.power_column: unit.from_watts(watts), "event": event}
            yield facts | power | {"effective_date": day or UNKNOWN}


def tower_rows(actor: Actor, towers: QuerySet[Tower]) -> Iterator[ExportRow]:
    for row in towers.values_list("name", *TOWERS.columns[1:]).iterator():
        yield dict(zip(TOWERS.columns, row, strict=True))


TRANSMITTERS = ExportKind(
    "transmitters",
    "Transmitters",
    radio.columns_of(radio.SERVICES.values()),
    sites.transmitters,
    transmitter_rows,
    label="transmitter",
)
TOWERS = ExportKind(
    "towers",
    "Towers",
    ("tower", "asr_number", "latitude", "longitude", "time_zone"),
    sites.towers,
    tower_rows,
)
KINDS = [TRANSMITTERS, TOWERS]
