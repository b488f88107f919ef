"""`core.writes.save` for files of thousands of records: the same checks and audit, few queries."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.db import models

from core import audit
from core.access import Actor
from core.models import Event, Versioned


class BulkWrites:
    """The caller keeps records unique, and calls `flush` before its transaction ends."""

    def __init__(self, actor: Actor, action: str) -> None:
        self.actor = actor
        self.action = action
        self.last: models.Model | None = None
        self._new: dict[type[models.Model], list[models.Model]] = defaultdict(list)
        self._events: list[Event] = []

    def add(self, record: models.Model) -> None:
        _check(record)
        self._new[type(record)].append(record)
        self.last = record

    def change(
        self, record: models.Model, changes: Mapping[str, Any], summary: str = ""
    ) -> list[str]:
        """Apply the changes to a saved record, and name the fields that they altered."""
        if all(getattr(record, name) == value for name, value in changes.items()):
            return []
        old = audit.snapshot(record)
        for name, value in changes.items():
            setattr(record, name, value)
        _check(record)
        after = {name: new for name, new in audit.snapshot(record).items() if new != old[name]}
        if not after:
            return []
        if isinstance(record, Versioned):
            record.version += 1
        record.save()
        self._note(record, summary or f"Changed {record}.", {n: old[n] for n in after}, after)
        self.last = record
        return [str(field.verbose_name) for field in record._meta.fields if field.name in after]

    def flush(self) -> None:
        for model, records in self._new.items():
            model._base_manager.bulk_create(records, batch_size=500)
            for record in records:
                self._note(record, f"Added {record}.", {}, audit.filled_values(record))
        audit.record(*self._events)
        self._new.clear()
        self._events.clear()

    def _note(
        self, record: models.Model, summary: str, before: audit.Values, after: audit.Values
    ) -> None:
        self._events.append(
            audit.draft(
                self.actor, self.action, record, summary, before=before, after=after, imported=True
            )
        )


def _check(record: models.Model) -> None:
    record.clean_fields(exclude=[field.name for field in record._meta.fields if field.is_relation])
    record.clean()
