"""Changes to TV stations and telemetry receivers."""

from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction

from core import writes
from core.access import Actor, Role, require_role
from stations.models.protected import Place, TelemetryReceiver, TvStation

P = TypeVar("P", bound=Place)

CHANGED = "protected.changed"
KEEPERS: dict[type[Place], Role] = {TvStation: Role.MANAGER, TelemetryReceiver: Role.STAFF}


@transaction.atomic
def add_place(*, actor: Actor, model: type[P], **fields: Any) -> P:
    require_role(actor, KEEPERS[model])
    place = model(**fields)
    writes.save(actor, place, action=CHANGED, summary=f"Added {place}.")
    return place


@transaction.atomic
def change_place(*, actor: Actor, place: P, version: int | None = None, **changes: Any) -> P:
    """Moving or lowering one can lift a check from every licensee's plans."""
    require_role(actor, Role.MANAGER)
    place = writes.lock(place, version=version)
    writes.save(actor, place, changes, action=CHANGED, summary=f"Changed {place}.")
    return place


@transaction.atomic
def remove_place(*, actor: Actor, place: Place, reason: str) -> None:
    """This lifts a check from every licensee's plans, so it takes a manager and a reason."""
    require_role(actor, Role.MANAGER)
    if not reason.strip():
        raise ValidationError({"reason": "Say why it no longer needs protection."})
    writes.delete(actor, place, action=CHANGED, summary=f"Removed {place}.", reason=reason)
