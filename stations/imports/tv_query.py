"""TV stations from the FCC's TV Query."""

import re
from collections.abc import Iterator
from pathlib import Path

from core.access import Role
from core.tables import BadFile, ImportKind, ImportRun
from core.values import BadValue
from rulebook.site_checks import tv_protection
from rulebook.site_checks.tv_exposure import PROTECTED_CHANNELS
from stations.imports.offers import offered_to
from stations.imports.protected import Entry, merge_places, tv_identity
from stations.imports.query_rows import DATUM, QueryRow, read_rows
from stations.models.protected import TvStation

# Full-service, class A, low-power, translator, booster and auxiliary stations.
_DIGITAL = {"DT", "DD", "DS", "DC", "LD", "DX"}
_ANALOG = {"TV", "CA", "TX", "TB", "TS"}


def load_tv_query(run: ImportRun, path: Path) -> None:
    rows = list(read_rows(run, path, "TV Query"))
    if rows and not any(row.service in _DIGITAL | _ANALOG for row in rows):
        raise BadFile("The file has no TV station in it. Is it from the FM Query?")
    merge_places(run, TvStation, tv_identity, _stations(run, rows))


def _stations(run: ImportRun, rows: list[QueryRow]) -> Iterator[Entry]:
    for row in rows:
        if reason := _why_skipped(row):
            run.skip(reason, row.call_sign)
            continue
        with run.checking(row.number):
            latitude, longitude = _position(run, row)
            yield (
                row.number,
                {
                    "call_sign": row.call_sign,
                    "channel": int(row.channel),
                    "digital": row.service in _DIGITAL,
                    "latitude": latitude,
                    "longitude": longitude,
                    "community": ", ".join(filter(None, (row.city, row.state))),
                    "licensee": row.licensee,
                    "facility_id": _whole(row.facility_id),
                    "fcc_service": row.service,
                },
            )


def _position(run: ImportRun, row: QueryRow) -> tuple[float, float]:
    """A national file has islands that NAD27 does not reach, and they must not stop the rest."""
    as_written = row.position("nad83")
    try:
        return row.position(run.options["datum"])
    except BadValue:
        where = f"{row.call_sign} ({row.state})"
        run.warn(f"{where} is beyond the NAD27 conversion, so its position is kept as written.")
        return as_written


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


TV_QUERY = ImportKind(
    "tv-query",
    "FCC TV Query",
    "The pipe-delimited text of the FCC's TV Query: licensed stations on channels 51 to 68.",
    load_file=load_tv_query,
    options=(DATUM,),
    allowed=offered_to(Role.MANAGER, tv_protection.TEXT.services),
    list_url="tv-station-list",
)
KINDS = [TV_QUERY]
