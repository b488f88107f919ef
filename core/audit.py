"""The audit trail. A model keeps fields out of it by listing them in `UNAUDITED`."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from django.db import models
from django.db.models.fields.files import FieldFile

from core import actions, bulk, events
from core.access import Actor
from core.models import Event

Values = Mapping[str, Any]


def topic_of(record: models.Model) -> str:
    return f"{record._meta.model_name}:{record.pk}"


@cache
def _audited_fields(model: type[models.Model]) -> tuple[tuple[str, str], ...]:
    left_out = {"id", "version", *getattr(model, "UNAUDITED", ())}
    return tuple(
        (field.name, field.attname)
        for field in model._meta.concrete_fields
        if field.name not in left_out and not isinstance(field, models.BinaryField)
    )


def snapshot(record: models.Model) -> dict[str, Any]:
    values = ((name, getattr(record, column)) for name, column in _audited_fields(type(record)))
    return {name: value.name if isinstance(value, FieldFile) else value for name, value in values}


def filled_values(record: models.Model) -> dict[str, Any]:
    """The snapshot of a record that is added or removed, where blanks say nothing."""
    return {name: value for name, value in snapshot(record).items() if value not in (None, "")}


def draft(
    actor: Actor,
    action: str,
    subject: models.Model,
    summary: str,
    *,
    before: Values | None = None,
    after: Values | None = None,
    topic: str = "",
    reason: str = "",
    private_to: int | None = None,
    imported: bool = False,
) -> Event:
    """An unsaved event about `subject`, shown in the history of `topic` (by default its own)."""
    return Event(
        actor_id=actor.pk,
        actor_name=str(actor)[:300],
        action=action,
        topic=topic or topic_of(subject),
        model=subject._meta.label_lower,
        object_id=subject.pk,
        summary=summary,
        reason=reason,
        before=dict(before or {}),
        after=dict(after or {}),
        private_to=private_to,
        imported=imported,
        pending=events.is_handled(action),
    )


def record(*drafts: Event) -> Sequence[Event]:
    """Save events in the caller's transaction. Their handlers run once it commits."""
    bulk.insert(drafts)
    actions.note(drafts)
    if any(event.pending for event in drafts):
        events.run_after_commit()
    return drafts
