"""`import fm-query`: the licensed full-service and low-power stations in the FCC's FM Query."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial
from pathlib import Path

from django.core.exceptions import ValidationError

from core.access import Actor, Role, has_role
from core.tables import BadFile, Column, ImportKind, ImportRun, cells
from core.text import name_key
from rulebook.fm_blanketing import RULE
from rulebook.geodesy import distance_m
from rulebook.phrases import spell_distance
from stations import radio
from stations.imports.merging import Merger
from stations.imports.own_licensee import YOUR_CALL_SIGN, match_own_licensee
from stations.imports.query_rows import DATUM, QueryRow, read_rows
from stations.imports.records import Entry, Record
from stations.models.sites import FIRST_DAY, LAST_DAY, SAME_TOWER_M, Transmitter
from stations.selectors.sites import transmitters

FM = radio.SERVICES[RULE.service]
_WANTED = ("FM", "FL")
_OTHER_SERVICES = {
    "FX": "Translator",
    "FB": "Booster",
    "FS": "Auxiliary transmitter",
    "FA": "Allotment, not a station",
    "FR": "Allotment, not a station",
}


def load(run: ImportRun, path: Path) -> None:
    since: date | None = run.options["on_air_since"]
    if since and not FIRST_DAY <= since <= LAST_DAY:
        raise BadFile(f"The on-air date must be from {FIRST_DAY.year} to {LAST_DAY.year}.")
    rows = _licensed(run, path)
    match_own_licensee(run, rows)
    merger = Merger(run)
    records = []
    for name, row in _named(run, rows):
        with run.checking(row.number):
            if record := _read(run, merger, name, row):
                records.append(record)
    _warn_of_renamings(run, records)
    # Registered towers go first, so that a station with no ASR number can join one by position.
    records.sort(key=lambda record: not record.tower)
    merger.merge(records, partial(_fit, run, merger))
    if run.report.added and not since:
        run.warn(
            "The file has no on-air dates. Until a station's is given on its page, a complaint "
            "inside its contour needs facts."
        )


def _licensed(run: ImportRun, path: Path) -> list[QueryRow]:
    rows, is_fm = [], False
    for row in read_rows(run, path, "FM Query"):
        is_fm |= row.service in (*_WANTED, *_OTHER_SERVICES)
        if row.service not in _WANTED:
            reason = _OTHER_SERVICES.get(row.service, "Not an FM station")
            run.skip(reason, row.call_sign or f"line {row.number}")
        elif row.why_unlicensed:
            run.skip(row.why_unlicensed, row.call_sign)
        else:
            rows.append(row)
    if not is_fm and not run.failed:
        raise BadFile("No row of this file is an FM station. Is it from TV Query?")
    return rows


def _named(run: ImportRun, rows: Iterable[QueryRow]) -> Iterator[tuple[str, QueryRow]]:
    """The FCC can list two licences for a station. At two places, neither is safe to drop."""
    licences = defaultdict(list)
    for row in rows:
        licences[name_key(row.licensee), name_key(row.call_sign)].append(row)
    for listed in licences.values():
        newest, *older = sorted(listed, key=lambda row: row.filed, reverse=True)
        yield newest.call_sign, newest
        seen = {newest.site, newest.file_number}
        for row in older:
            if row.site in seen or row.file_number in seen:
                run.skip("An older licence of a station at the same place", row.call_sign)
                continue
            seen |= {row.site, row.file_number}
            name = f"{row.call_sign} ({row.file_number})"
            run.warn(
                f"{row.call_sign} is licensed at two places. The older is kept as “{name}”. "
                "If it is no longer used, record it as off the air.",
                row.number,
            )
            yield name, row


def _read(run: ImportRun, merger: Merger, name: str, row: QueryRow) -> Record | None:
    erp_kw = row.erp_kw
    if not (name and row.licensee and erp_kw):
        run.skip("No call sign, licensee or ERP", name or f"line {row.number}")
        return None
    known = merger.licensees.find(row.licensee)
    if not (merger.licensees.can_maintain(known) if known else has_role(run.actor, Role.MANAGER)):
        run.skip("Of a licensee whose records you may not change", name)
        return None
    since = run.options["on_air_since"]
    details = {"frequency_mhz": row.frequency_mhz, "facility_id": row.facility_id}
    stated = Transmitter(name=name, **details)
    stated.clean_fields(exclude={"licensee", "tower", "latitude", "longitude"})
    return Record(
        row.number,
        merger.licensees.resolve(row.licensee, row.number),
        merger.licensees.as_renamed(row.licensee, name, Transmitter),
        *row.position(run.options["datum"]),
        tower=row.asr_number,
        details={"service": FM.code, "directional": row.is_directional, **details},
        entries=[Entry(row.number, since, FM.to_watts(erp_kw), "program_tests" if since else None)],
    )


def _warn_of_renamings(run: ImportRun, records: list[Record]) -> None:
    """A station that was sold, or changed its call sign, would otherwise be on the air twice."""
    in_file = {(record.licensee.pk, name_key(record.name)) for record in records}
    by_facility = {record.details["facility_id"]: record for record in records}
    on_file = transmitters(run.actor).filter(
        service=FM.code, ended_on=None, shared_from__isnull=False
    )
    for old in on_file.exclude(facility_id="").select_related("licensee").order_by("id"):
        record = by_facility.get(old.facility_id)
        if record and (old.licensee_id, old.name_key) not in in_file:
            run.warn(
                f"The facility of {record.name} is also on file as {old} of {old.licensee}. "
                "If that record is out of date, see that it is recorded as off the air.",
                record.row,
            )


def _fit(run: ImportRun, merger: Merger, record: Record, on_file: Transmitter | None) -> bool:
    try:
        merger.placer.finder.find(record.tower, record.position)
    except ValidationError:
        run.warn(
            f"{record.name} is far from other stations on ASR {record.tower}, "
            "so it was placed by its position.",
            record.row,
        )
        record.tower = ""
    if on_file is None:
        return True
    if (metres := distance_m(*on_file.position, *record.position)) > SAME_TOWER_M:
        away = f"{record.name} ({spell_distance(metres)} away)"
        run.skip("On file at another place: record the move on its page", away)
        return False
    if on_file.pattern:
        del record.details["directional"]
    _fit_power(run, record, on_file)
    return True


def _fit_power(run: ImportRun, record: Record, on_file: Transmitter) -> None:
    """The file knows only today's power, so it must not overwrite what staff have dated."""
    [entry] = record.entries
    history = list(on_file.power_changes.all())
    dated = [change.effective_date for change in history if change.effective_date]
    if entry.day:
        is_first = bool(history) and not history[0].effective_date
        entry.dates_the_undated = (
            is_first and history[0].watts == entry.watts and all(entry.day < day for day in dated)
        )
    elif dated:
        record.entries = []
        if history[-1].watts not in (0, entry.watts):
            run.warn(
                f"{record.name} is licensed for {FM.spell(entry.watts)} and on file with "
                f"{FM.spell(history[-1].watts)}. Record the change, with its date, on its page.",
                record.row,
            )


def _is_offered(actor: Actor) -> bool:
    return has_role(actor, Role.STAFF) and FM in radio.services_for(actor)


KINDS = [
    ImportKind(
        "fm-query",
        "FM stations from the FCC",
        "The pipe-delimited output of the FCC's FM Query, as it is served. Licensed full-service "
        "and low-power stations are put on their towers.",
        load_file=load,
        options=(
            YOUR_CALL_SIGN,
            DATUM,
            Column(
                "on_air_since",
                cells.Date(),
                help="The day on which program tests began, for every station in the file. "
                "Leave it empty if they differ, and give each on its page.",
            ),
        ),
        allowed=_is_offered,
        list_url="transmitter-list",
    )
]
