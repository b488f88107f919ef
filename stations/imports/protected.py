"""Tables of TV stations and of telemetry receivers."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from core.access import Role, require_role
from core.tables import Batches, Column, ImportKind, ImportRun, cells
from core.tables.run import Position, Where
from rulebook.site_checks import coordination, tv_protection
from stations.imports.offers import offered_to
from stations.models.protected import Place, TelemetryReceiver, TvStation
from stations.services.bulk import BulkWrites
from stations.services.protected import CHANGED, KEEPERS

Fields = Mapping[str, Any]
Entry = tuple[Where, Fields]
Identity = Callable[[Fields], Hashable]


def tv_identity(fields: Fields) -> Hashable:
    facility = fields.get("facility_id") or fields["call_sign"].upper()
    return facility, fields.get("fcc_service", ""), fields["channel"]


def merge_places(
    run: ImportRun, model: type[Place], identity: Identity, entries: Iterable[Entry]
) -> None:
    """One station can have several sites. One on file that its rows no longer have has moved."""
    require_role(run.actor, KEEPERS[model])
    listed: dict[Hashable, dict[Position, Entry]] = defaultdict(dict)
    for where, fields in entries:
        sites, at = listed[identity(fields)], (fields["latitude"], fields["longitude"])
        if at in sites:
            run.skip("A later row has the same station at the same place", str(model(**fields)))
        sites[at] = where, fields
    on_file: dict[Hashable, dict[Position, Place]] = defaultdict(dict)
    for stored in model._default_manager.select_for_update(no_key=True).order_by("pk"):
        on_file[identity(vars(stored))][stored.latitude, stored.longitude] = stored
    writes = BulkWrites(run.actor, CHANGED)
    for key, sites in listed.items():
        moved = [place for at, place in on_file[key].items() if at not in sites]
        for at, (where, fields) in sites.items():
            place = on_file[key].get(at) or (moved.pop(0) if moved else None)
            with run.checking(where):
                if place is None:
                    writes.add(place := model(**fields))
                    run.added(where, str(place), at=at)
                elif changed := writes.change(place, fields):
                    require_role(run.actor, Role.MANAGER)
                    run.changed(where, str(place), f"Changed: {', '.join(changed)}", at=at)
                else:
                    run.unchanged()
    writes.flush()


def _entries(run: ImportRun, batches: Batches) -> Iterable[Entry]:
    for batch in batches:
        for row in batch:
            yield row, {name: value for name, value in row.values.items() if run.has(name)}


def _load_tv_stations(run: ImportRun, batches: Batches) -> None:
    merge_places(run, TvStation, tv_identity, _entries(run, batches))


def _load_receivers(run: ImportRun, batches: Batches) -> None:
    entries: dict[str, Entry] = {}
    for row, fields in _entries(run, batches):
        if entries.setdefault(fields["name"], (row, fields))[1] != fields:
            run.refuse(row, "name", "An earlier row has another receiver of this name.")
    merge_places(run, TelemetryReceiver, lambda fields: fields["name"], entries.values())


_POSITION = (
    Column("latitude", cells.Latitude(), required=True, example="38.84"),
    Column("longitude", cells.Longitude(), required=True, example="-97.61"),
)
TV_STATIONS = ImportKind(
    "tv-stations",
    "TV stations",
    "Your own table of stations on channels 51 to 68, one row for each.",
    (
        Column("call_sign", cells.Text(20), required=True, example="KXMP"),
        Column("channel", cells.Integer(), required=True, example="62"),
        Column("digital", cells.YesNo(), required=True, example="no"),
        *_POSITION,
        Column("community", cells.Text(200)),
        Column("licensee", cells.Text(200)),
        Column("facility_id", cells.Integer(minimum=0), help="The FCC's facility number."),
        Column("fcc_service", cells.Text(2), help="The FCC's service code, such as DT."),
    ),
    load=_load_tv_stations,
    allowed=offered_to(Role.MANAGER, tv_protection.TEXT.services),
    list_url="tv-station-list",
)
TELEMETRY = ImportKind(
    "telemetry",
    "Telemetry receivers",
    "Aeronautical telemetry receivers, one row for each.",
    (
        Column("name", cells.Text(200), required=True, example="Range North"),
        *_POSITION,
        Column("antenna_height_m", cells.Number("m"), required=True, example="25"),
        Column("ground_elevation_m", cells.Number("m")),
        Column("contact", cells.Text(2000, multiline=True), help="Who to agree with."),
    ),
    load=_load_receivers,
    allowed=offered_to(Role.STAFF, coordination.TEXT.services),
    list_url="telemetry-list",
)
KINDS = [TV_STATIONS, TELEMETRY]
