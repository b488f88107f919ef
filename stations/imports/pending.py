"""An import's writes, gathered so that thousands of them take a few statements."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Model

from core import audit
from core.access import Actor
from core.bulk import insert
from core.models import Event
from stations.models.sites import PowerChange, Tower, Transmitter


class PendingWrites:
    def __init__(self, actor: Actor) -> None:
        self._actor = actor
        self._events: list[Event] = []
        self.towers: list[Tower] = []
        self.transmitters: list[tuple[Transmitter, list[PowerChange]]] = []
        self.powers: list[PowerChange] = []

    def correct(self, record: Tower | Transmitter | PowerChange, old: Mapping[str, Any]) -> None:
        """Save a record whose fields have changed from the `old` values."""
        self._save_towers()
        record.version += 1
        record.save(update_fields=[*old, "version", *record.UNAUDITED])
        before = {name: _named(value) for name, value in old.items()}
        after = {name: _named(getattr(record, name)) for name in old}
        if isinstance(record, PowerChange):
            self._note_power(record, "power.changed", f"Corrected: {record}", before, after)
        else:
            kind = record._meta.model_name
            summary = f"{kind} corrected".capitalize()
            self._note(record, f"{kind}.changed", summary, before=before, after=after)

    def flush(self) -> None:
        self._save_towers()
        # Each was pointed at its tower or transmitter before that had an id.
        for transmitter, _ in self.transmitters:
            transmitter.tower = transmitter.tower
        insert([transmitter for transmitter, _ in self.transmitters])
        firsts = [change for _, history in self.transmitters for change in history]
        for change in firsts:
            change.transmitter = change.transmitter
        insert(firsts + self.powers)
        for transmitter, history in self.transmitters:
            # One event holds a new transmitter's past. What is yet to come gets private ones.
            self.powers += [change for change in history if change.is_to_come]
            past = [str(change) for change in history if not change.is_to_come]
            after = audit.filled_values(transmitter) | {"power": past}
            self._note(transmitter, "transmitter.added", "Transmitter added", after=after)
        for change in self.powers:
            after = audit.filled_values(change)
            self._note_power(change, "power.added", f"Recorded: {change}", {}, after)
        audit.record(*self._events)
        self._events, self.transmitters, self.powers = [], [], []

    def _save_towers(self) -> None:
        insert(self.towers)
        for tower in self.towers:
            self._note(tower, "tower.added", "Tower added", after=audit.filled_values(tower))
        self.towers = []

    def _note_power(
        self,
        change: PowerChange,
        action: str,
        summary: str,
        before: audit.Values,
        after: audit.Values,
    ) -> None:
        topic = audit.topic_of(change.transmitter)
        facts = {"before": before, "after": after, "private_to": change.private_to}
        self._note(change, action, summary, topic=topic, **facts)

    def _note(self, subject: Model, action: str, summary: str, **facts: Any) -> None:
        draft = audit.draft(self._actor, action, subject, summary, imported=True, **facts)
        self._events.append(draft)


def _named(value: object) -> object:
    return {"id": value.pk, "name": str(value)} if isinstance(value, Model) else value
