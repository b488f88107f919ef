"""TV stations from the FCC's TV Query."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from core.access import Role, require_role
from core.tables import BadFile, ImportKind, ImportRun
from rulebook.site_checks import tv_protection
from rulebook.site_checks.tv_exposure import PROTECTED_CHANNELS
from stations.imports.offers import to_managers_in
from stations.imports.query_rows import DATUM, QueryRow, read_rows
from stations.models.protected import TvStation
from stations.services.bulk import BulkWrites
from stations.services.protected import CHANGED

# Full-service, class A, low-power, translator, booster and auxiliary stations.
_DIGITAL = {"DT", "DD", "DS", "DC", "LD", "DX"}
_ANALOG = {"TV", "CA", "TX", "TB", "TS"}

Key = tuple[object, str, int]
Sites = dict[tuple[float, float], tuple[int, dict[str, Any]]]


def load_tv_query(run: ImportRun, path: Path) -> None:
    require_role(run.actor, Role.MANAGER)
    rows = list(read_rows(run, path, "TV Query"))
    if rows and not any(row.service in _DIGITAL | _ANALOG for row in rows):
        raise BadFile("The file has no TV station in it. Is it from the FM Query?")
    on_file: dict[Key, list[TvStation]] = defaultdict(list)
    for station in TvStation.objects.select_for_update(no_key=True).order_by("id"):
        on_file[_key(vars(station))].append(station)
    writes = BulkWrites(run.actor, CHANGED)
    for key, sites in _sites_by_station(run, rows).items():
        _merge(run, writes, sites, on_file[key])
    writes.flush()


def _key(fields: dict[str, Any]) -> Key:
    return fields["facility_id"] or fields["call_sign"], fields["fcc_service"], fields["channel"]


def _sites_by_station(run: ImportRun, rows: list[QueryRow]) -> dict[Key, Sites]:
    found: dict[Key, Sites] = defaultdict(dict)
    for row in rows:
        if reason := _why_skipped(row):
            run.skip(reason, row.call_sign)
            continue
        with run.checking(row.number):
            latitude, longitude = at = row.position(run.options["datum"])
            fields = {
                "call_sign": row.call_sign,
                "channel": int(row.channel),
                "digital": row.service in _DIGITAL,
                "latitude": latitude,
                "longitude": longitude,
                "community": ", ".join(filter(None, (row.city, row.state))),
                "licensee": row.licensee,
                "facility_id": _whole(row.facility_id),
                "fcc_service": row.service,
            }
            if at in found[_key(fields)]:
                run.skip("Another row has the same station at the same place", row.call_sign)
            found[_key(fields)][at] = row.number, fields
    return found


def _whole(text: str) -> int | None:
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else None


def _why_skipped(row: QueryRow) -> str:
    if row.why_unlicensed:
        return row.why_unlicensed
    if _whole(row.channel) not in PROTECTED_CHANNELS:
        return f"Not on channels {PROTECTED_CHANNELS[0]} to {PROTECTED_CHANNELS[-1]}"
    if row.service not in _DIGITAL | _ANALOG:
        return f"Service {row.service} is not known as analog or digital. Add any by hand"
    return ""


def _merge(run: ImportRun, writes: BulkWrites, sites: Sites, on_file: list[TvStation]) -> None:
    """A station can have several sites. One on file that the rows no longer have has moved."""
    by_place = {(station.latitude, station.longitude): station for station in on_file}
    moved = [station for at, station in by_place.items() if at not in sites]
    for at, (number, fields) in sites.items():
        station = by_place.get(at) or (moved.pop(0) if moved else None)
        with run.checking(number):
            if station is None:
                writes.add(TvStation(**fields))
                run.added(number, fields["call_sign"], f"Channel {fields['channel']}", at=at)
            elif changed := writes.change(station, fields):
                run.changed(number, station.call_sign, f"Changed: {', '.join(changed)}", at=at)
            else:
                run.unchanged()


TV_QUERY = ImportKind(
    "tv-query",
    "FCC TV Query",
    "The pipe-delimited text of the FCC's TV Query: licensed stations on channels 51 to 68.",
    load_file=load_tv_query,
    options=(DATUM,),
    allowed=to_managers_in(*tv_protection.TEXT.services),
    list_url="tv-station-list",
)
KINDS = [TV_QUERY]
