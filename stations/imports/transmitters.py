"""`import transmitters`: one row for each change of power."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError

from accounts.models import Licensee
from core.access import Actor, Role, has_role
from core.tables import Batches, Column, ImportKind, ImportRun, Row, cells
from core.text import name_key
from core.values import BadValue
from rulebook.geodesy import distance_m
from rulebook.notices.facts import SAME_PLACE_M
from stations import radio
from stations.imports.merging import Merger
from stations.imports.records import Entry, Record
from stations.models.sites import FIRST_DAY, LAST_DAY, Transmitter, asr_number_in
from stations.patterns import parse_pattern

UNKNOWN = "unknown"
DETAILS = ("service", "station_class", *radio.BROADCAST_DETAILS)


class DateOrUnknown(cells.Date):
    """An unknown date must be said in so many words, since a blank may be a slip."""

    hint = f"A date, or the word {UNKNOWN}"

    def read(self, text: str, style: cells.Style) -> Any:
        if text.casefold() == UNKNOWN:
            return UNKNOWN
        day = super().read(text, style)
        if day and not FIRST_DAY <= day <= LAST_DAY:
            raise BadValue(f"The year must be from {FIRST_DAY.year} to {LAST_DAY.year}.")
        return day


def _asr_number(text: str) -> str:
    if not (number := asr_number_in(text)):
        raise BadValue("An ASR number has seven digits.")
    return number


def _facility_id(text: str) -> str:
    if not (text.isascii() and text.isdigit() and len(text) <= 9):
        raise BadValue("A facility ID has up to nine digits.")
    return text


def _column(name: str, kind: cells.CellType, help: str, example: str = "", **more: Any) -> Column:
    def is_offered(actor: Actor) -> bool:
        return name in radio.columns_of(radio.services_for(actor))

    return Column(name, kind, help=help, example=example, offered=is_offered, **more)


COLUMNS = (
    _column("licensee", cells.Text(200), "Added if new.", "Alpine Wireless", required=True),
    _column("transmitter", cells.Text(200), "Its name or call sign.", "MILL-A", required=True),
    _column(
        "service",
        cells.Choice(radio.SERVICE_CHOICES),
        "Needed where the licensee is new, or in several.",
    ),
    _column(
        "station_class",
        cells.Choice(radio.CLASS_CHOICES, {"base": "land"}),
        "Fixed, if blank.",
        "fixed",
    ),
    _column("tower", cells.Text(200), "A name or an ASR number.", "Mill Hill", required=True),
    _column("latitude", cells.Latitude(), "The transmitter's own.", "39.1", required=True),
    _column("longitude", cells.Longitude(), "Negative for west.", "-94.6", required=True),
    _column(
        "effective_date",
        DateOrUnknown(),
        "The first day at this power.",
        "1999-03-15",
        required=True,
    ),
    *(
        _column(
            service.power_column,
            cells.Power(service.power_unit),
            f"{service.power_label}. 0 is off the air.",
            "50",
        )
        for service in reversed(radio.POWER_COLUMNS.values())
    ),
    _column("event", cells.Choice(radio.EVENT_CHOICES), "What opened a window on that day."),
    _column("tower_asr", cells.Parsed(_asr_number, "Seven digits", ""), "For a tower with a name."),
    _column("frequency_mhz", cells.Number("MHz", minimum=1, maximum=100_000), ""),
    _column("facility_id", cells.Parsed(_facility_id, "Digits"), "The FCC's number for it."),
    _column("directional", cells.YesNo(), "Whether the antenna is."),
    _column(
        "pattern",
        cells.Parsed(parse_pattern, "Bearings, each with its relative field"),
        "Such as 0 1; 90 0.6; 180 0.2; 270 0.6",
    ),
)


def load(run: ImportRun, batches: Batches) -> None:
    merger = Merger(run)
    records: dict[tuple[int, str], Record] = {}
    for batch in batches:
        for row in batch:
            with run.checking(row):
                record = _read(run, merger, row)
                key = record.licensee.pk, name_key(record.name)
                if (first := records.setdefault(key, record)) is not record:
                    _join(run, first, record)
    merger.merge(list(records.values()), _keep_stated_details)


def _read(run: ImportRun, merger: Merger, row: Row) -> Record:
    licensee = merger.licensees.resolve(row["licensee"], row)
    service, watts = _power(row, licensee)
    details = {name: row[name] for name in DETAILS if row[name] not in (None, "")}
    day: date | None = None if row["effective_date"] == UNKNOWN else row["effective_date"]
    entry = Entry(row, day, watts, row["event"] if run.has("event") else None)
    return Record(
        row,
        licensee,
        merger.licensees.as_renamed(row["licensee"], row["transmitter"], Transmitter),
        row["latitude"],
        row["longitude"],
        row["tower"],
        row["tower_asr"],
        details | {"service": service.code},
        # Off the air since an unknown date is how a file lists one that has never been on.
        [entry] if day or watts else [],
    )


def _power(row: Row, licensee: Licensee) -> tuple[radio.RadioService, float]:
    filled = [column for column in radio.POWER_COLUMNS if row[column] is not None]
    service = radio.SERVICES[row["service"] or radio.DEFAULT_SERVICE]
    if not row["service"] and service.power_column not in filled and len(licensee.services) == 1:
        service = radio.SERVICES.get(licensee.services[0], service)
    column = service.power_column
    if stray := next((other for other in filled if other != column and row[other]), None):
        cause = f"The row's service is {service.label}, whose power goes in {column}."
        raise ValidationError({stray: cause})
    if column not in filled:
        raise ValidationError({column: f"Give the {service.power_label}. 0 is off the air."})
    return service, radio.POWER_COLUMNS[column].to_watts(row[column])


def _join(run: ImportRun, first: Record, later: Record) -> None:
    """Add a later row's power to a transmitter's first, if the two agree on all else."""
    assert isinstance(first.row, Row)
    other = f"row {first.row.number}"
    is_near = first.position == later.position or (
        distance_m(*first.position, *later.position) <= SAME_PLACE_M
    )
    if not is_near or name_key(first.tower) != name_key(later.tower):
        column = (
            "tower" if is_near else "latitude" if first.latitude != later.latitude else "longitude"
        )
        raise ValidationError(
            {
                column: f"{first.name} is at another place in {other}. If it moved, end it with a "
                "power of 0 and give the one at the new place a name of its own."
            }
        )
    for name, value in later.details.items():
        if first.details.setdefault(name, value) != value:
            raise ValidationError({name: f"This differs from {other}, for the same transmitter."})
    first.tower_asr = first.tower_asr or later.tower_asr
    for entry in later.entries:
        twin = next((known for known in first.entries if known.day == entry.day), None)
        if twin is None:
            first.entries.append(entry)
        elif (twin.watts, twin.event) != (entry.watts, entry.event):
            assert isinstance(twin.row, Row)
            cause = f"Row {twin.row.number} gives {first.name} another power or event on that day."
            raise ValidationError({"effective_date": cause})
        else:
            run.skip("Repeats an earlier row", first.name)


def _keep_stated_details(record: Record, on_file: Transmitter | None) -> bool:
    # A pattern makes an antenna directional, so a "no" beside one would be a change every time.
    if record.details.get("pattern") or (on_file and on_file.pattern):
        record.details.pop("directional", None)
    return True


KINDS = [
    ImportKind(
        "transmitters",
        "Transmitters",
        "Transmitters with their towers and power history: one row for each change of power.",
        COLUMNS,
        load=load,
        allowed=lambda actor: has_role(actor, Role.STAFF),
        list_url="transmitter-list",
    )
]
