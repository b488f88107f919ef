"""Merges a file's transmitters with those on file, under the checks of an edit by hand."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import prefetch_related_objects

from accounts.access import require_maintainer
from accounts.resolver import LicenseeResolver
from accounts.services.licensees import note_station
from core.access import Role, require_role
from core.chunks import chunks
from core.tables import ImportRun
from core.text import name_key
from rulebook.geodesy import distance_m
from rulebook.notices.facts import SAME_PLACE_M
from rulebook.phrases import spell_distance
from stations import power_history, unlikely
from stations.imports.pending import PendingWrites
from stations.imports.placing import Placer
from stations.imports.records import Entry, Record
from stations.models.sites import PowerChange, Source, Transmitter

# Fits a record to the transmitter on file, if any, before it is merged. False leaves it out.
Adapt = Callable[[Record, Transmitter | None], bool]
_COLUMNS = {"name": "transmitter", "asr_number": "tower_asr", "watts": ""}
# An entry of the file, what it became, and the values that it replaced (None if it is new).
_Merged = tuple[Entry, PowerChange, dict[str, Any] | None]


class Merger:
    def __init__(self, run: ImportRun) -> None:
        require_role(run.actor, Role.STAFF)
        self._run = run
        self._pending = PendingWrites(run.actor)
        self.licensees = LicenseeResolver(run)
        self.placer = Placer(run, self._pending)

    def merge(self, records: Sequence[Record], adapt: Adapt | None = None) -> None:
        for number, batch in enumerate(chunks(records, 2000)):
            self._run.progress(number * 2000, len(records), "Saving")
            on_file = _lock(batch)
            for record in batch:
                found = _as_it_was(on_file.get((record.licensee.pk, name_key(record.name))), record)
                with self._run.checking(record.row, _COLUMNS):
                    if adapt and not adapt(record, found):
                        continue
                    if found:
                        self._update(record, found)
                    else:
                        self._add(record)
            self._pending.flush()

    def _add(self, record: Record) -> None:
        self._require_maintainer(record)
        transmitter = Transmitter(
            licensee=record.licensee,
            name=record.name,
            latitude=record.latitude,
            longitude=record.longitude,
            **record.details,
        )
        transmitter.clean()
        transmitter.tower = self.placer.tower_of(record)
        history: list[PowerChange] = []
        merged = self._merge_history(record, transmitter, history)
        power_history.check_history(transmitter, history, None)
        power_history.mark_window_ends(transmitter, history)
        transmitter.shared_from = power_history.shared_from(transmitter, history)
        self._pending.transmitters.append((transmitter, power_history.in_order(history)))
        note_station(
            actor=self._run.actor,
            licensee=record.licensee,
            service=transmitter.service,
            time_zone=transmitter.tower.time_zone,
            imported=True,
        )
        for entry, change, _ in merged:
            self._run.added(entry.row, _label(record), str(change), at=record.position)
        if not merged:
            self._run.added(record.row, _label(record), "No power yet", at=record.position)

    def _update(self, record: Record, transmitter: Transmitter) -> None:
        """Rows that change nothing need no permission, so that anyone's export imports again."""
        today = transmitter.tower.today
        # Refused before it is compared, or a warning could confirm a guess at what is private.
        if not transmitter.is_shared or any(e.day and e.day > today for e in record.entries):
            self._require_maintainer(record)
        history = list(transmitter.power_changes.all())
        merged = self._merge_history(record, transmitter, history)
        facts = {"latitude": record.latitude, "longitude": record.longitude, **record.details}
        stays = self.placer.stays_on(transmitter.tower, record)
        old = _apply(transmitter, facts)
        differs = bool(old) or not stays or any(was != {} for _, _, was in merged)
        if not differs:
            self._run.unchanged(len(merged) or 1)
            return
        self._require_maintainer(record)
        _check_correction(record, transmitter, old, stays, merged)
        transmitter.clean()
        stops = [stop.stopped_on for stop in transmitter.stops.all()]
        power_history.check_history(transmitter, history, min(stops, default=None))
        if not stays:
            old |= _apply(transmitter, {"tower": self.placer.tower_of(record)})
        self._save(transmitter, history, old, merged)
        self._report(record, old, merged)

    def _merge_history(
        self, record: Record, transmitter: Transmitter, history: list[PowerChange]
    ) -> list[_Merged]:
        """Changes `history` in place."""
        on_file = {change.effective_date: change for change in history}
        merged: list[_Merged] = []
        for entry in record.entries:
            facts: dict[str, Any] = {"effective_date": entry.day, "watts": entry.watts}
            facts |= {} if entry.event is None else {"event": entry.event}
            change = on_file.get(None if entry.dates_the_undated else entry.day)
            was = _apply(change, facts) if change else None
            if change is None:
                change = PowerChange(transmitter=transmitter, source=Source.IMPORT, **facts)
                history.append(change)
            with self._run.checking(entry.row, _COLUMNS):
                power_history.check_change(transmitter, change)
                for doubt in unlikely.power_change(transmitter.radio, change) if was != {} else ():
                    self._run.warn(f"{record.name}: {doubt}", entry.row)
            merged.append((entry, change, was))
        return merged

    def _save(
        self,
        transmitter: Transmitter,
        history: list[PowerChange],
        old: dict[str, Any],
        merged: list[_Merged],
    ) -> None:
        for change in power_history.mark_window_ends(transmitter, history):
            if change.pk:
                change.save(update_fields=["window_ends_on"])
        shared = {"shared_from": power_history.shared_from(transmitter, history)}
        if _apply(transmitter, shared) and not old:
            transmitter.save(update_fields=["shared_from"])
        if old:
            self._pending.correct(transmitter, old)
        for _, change, was in merged:
            if was is None:
                self._pending.powers.append(change)
            elif was:
                self._pending.correct(change, was)

    def _report(self, record: Record, old: dict[str, Any], merged: list[_Merged]) -> None:
        run, label, at = self._run, _label(record), record.position
        corrected = "New " + (", ".join(old).replace("_", " ") or "ASR number")
        untouched = [entry.row for entry, _, was in merged if was == {}]
        for entry, change, was in merged:
            if was is None:
                run.added(entry.row, label, str(change), at=at)
            elif was:
                run.changed(entry.row, label, f"Now {change}", at=at)
        if not merged or (untouched and (old or len(untouched) == len(merged))):
            run.changed(untouched.pop() if untouched else record.row, label, corrected, at=at)
        run.unchanged(len(untouched))

    def _require_maintainer(self, record: Record) -> None:
        if not self.licensees.can_maintain(record.licensee):
            require_maintainer(self._run.actor, record.licensee)


def _lock(records: Sequence[Record]) -> dict[tuple[int, str], Transmitter]:
    wanted = {(record.licensee.pk, name_key(record.name)) for record in records}
    named = Transmitter.objects.filter(name_key__in={key for _, key in wanted}).order_by("id")
    locked = named.select_related("licensee", "tower").select_for_update(no_key=True, of=("self",))
    found = [row for row in locked if (row.licensee_id, row.name_key) in wanted]
    prefetch_related_objects(found, "power_changes", "moved_from")
    return {(row.licensee_id, row.name_key): row for row in found}


def _as_it_was(transmitter: Transmitter | None, record: Record) -> Transmitter | None:
    """A file older than a move names the transmitter at the place that it has since left."""
    earlier = transmitter
    while earlier and earlier.position != record.position:
        earlier = getattr(earlier, "moved_from", None)
    return earlier or transmitter


def _apply(record: object, facts: Mapping[str, Any]) -> dict[str, Any]:
    """Set the facts, and return the old values of those that differed."""
    old = {name: was for name, now in facts.items() if (was := getattr(record, name)) != now}
    for name in old:
        setattr(record, name, facts[name])
    return old


def _check_correction(
    record: Record,
    transmitter: Transmitter,
    old: Mapping[str, Any],
    stays: bool,
    merged: list[_Merged],
) -> None:
    if "service" in old:
        raise ValidationError({"service": f"{transmitter} is on file as {old['service']}."})
    was_at = old.get("latitude", record.latitude), old.get("longitude", record.longitude)
    metres = 0.0 if was_at == record.position else distance_m(*was_at, *record.position)
    is_elsewhere = metres > SAME_PLACE_M or not (stays or record.tower_asr)
    only_new_days = merged and all(was is None for _, _, was in merged)
    if is_elsewhere and only_new_days and transmitter.power_changes.exists():
        raise ValidationError(
            {
                "latitude" if metres else "tower": f"{transmitter} is on file on "
                f"{transmitter.tower}, {spell_distance(metres)} from here. If it moved, record the "
                "move on its page. To correct its place, put its earlier rows in the file too."
            }
        )


def _label(record: Record) -> str:
    return f"{record.name}, {record.licensee}"
