"""Adding, correcting and removing towers."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from accounts.access import can_maintain
from core import audit, writes
from core.access import PRODUCT, Actor, Role, require_role
from core.merged import require_unmerged, survivor_of
from rulebook.phrases import spell_distance
from stations.access import can_correct_tower, seen_by
from stations.duplicates import question_duplicates
from stations.models.sites import SAME_TOWER_M, Tower
from stations.selectors.sites import public_towers
from stations.tower_finder import TowerFinder, metres_from

ONLY_TENANTS = "Only those who keep up a transmitter on a tower can change it."


@transaction.atomic
def add_tower(
    *, actor: Actor, name: str, latitude: float, longitude: float, asr_number: str = ""
) -> Tower:
    require_role(actor, Role.STAFF)
    tower = Tower(name=name, latitude=latitude, longitude=longitude, asr_number=asr_number)
    _check_distinct(tower)
    writes.save(actor, tower, action="tower.added", summary="Tower added")
    question_duplicates(tower)
    return tower


@transaction.atomic
def find_or_add_tower(
    *, actor: Actor, name: str, latitude: float | None = None, longitude: float | None = None
) -> Tower:
    """The tower of that name or ASR number at that position. Refusals name the field `tower`."""
    finder = TowerFinder.for_name(name)
    if latitude is None or longitude is None:
        found = finder.named(name)
        if len(found) == 1:
            return found[0]
        cause = "Several towers have that name" if found else "That tower is not on file yet"
        raise ValidationError({"latitude": f"{cause}, so give the position."})
    try:
        Tower(name=name, latitude=latitude, longitude=longitude).clean()
        return finder.find(name, (latitude, longitude)) or add_tower(
            actor=actor, name=name, latitude=latitude, longitude=longitude
        )
    except ValidationError as refusal:
        errors = refusal.message_dict.items()
        raise ValidationError({"tower" if f == "name" else f: e for f, e in errors}) from None


@transaction.atomic
def correct_tower(
    *, actor: Actor, tower: Tower, version: int | None = None, **changes: Any
) -> Tower:
    """Transmitters that took the tower's position follow it, if the actor keeps them up."""
    tower = writes.lock(tower, version=version)
    _require_tenant(actor, tower)
    old_name, old_position = tower.name, tower.position
    writes.save(actor, tower, changes, action="tower.changed", summary="Tower corrected")
    _check_distinct(tower)
    if tower.position != old_position:
        _bring_transmitters(actor, tower, old_position)
        _leave_hidden_behind(actor, tower, old_name, old_position)
    if (tower.name, tower.position) != (old_name, old_position):
        question_duplicates(tower)
    return tower


@transaction.atomic
def remove_tower(*, actor: Actor, tower: Tower) -> None:
    tower = writes.lock(tower)
    _require_tenant(actor, tower)
    if tower.transmitters.filter(seen_by(actor)).exists():
        raise ValidationError(f"{tower} cannot be removed while it has transmitters.")
    summary, before = f"Tower {tower} removed", audit.filled_values(tower)
    try:
        writes.delete(actor, tower, action="tower.removed", summary=summary)
    except ValidationError:
        # A refusal would tell of a rival's private transmitter or agreement.
        tower.absorbed.update(is_withdrawn=True)
        Tower.objects.filter(pk=tower.pk).update(is_withdrawn=True, asr_number="")
        audit.record(audit.draft(actor, "tower.removed", tower, summary, before=before))


def _require_tenant(actor: Actor, tower: Tower) -> None:
    require_unmerged(tower)
    if not can_correct_tower(actor, tower):
        raise PermissionDenied(ONLY_TENANTS)


def _check_distinct(tower: Tower) -> None:
    """Names need not be unique, but a name and a position must mean one tower."""
    tower.full_clean()
    for namesake in public_towers().filter(name_key=tower.name_key):
        if (other := survivor_of(namesake)) == tower:
            continue
        both_registered = tower.asr_number and other.asr_number
        metres = metres_from(other, tower.position)
        if metres <= SAME_TOWER_M and not both_registered:
            raise ValidationError(
                {"name": f"A tower of that name is on file {spell_distance(metres)} from here."}
            )


def _bring_transmitters(actor: Actor, tower: Tower, old_position: tuple[float, float]) -> None:
    position = {"latitude": tower.latitude, "longitude": tower.longitude}
    for found in tower.transmitters.filter(seen_by(actor)).order_by("id"):
        transmitter = writes.lock(found)
        if transmitter.position == old_position and can_maintain(actor, transmitter.licensee):
            summary = "Position corrected with its tower's"
            writes.save(actor, transmitter, position, action="transmitter.changed", summary=summary)
        elif (metres := metres_from(tower, transmitter.position)) > SAME_TOWER_M:
            raise ValidationError(
                {
                    "latitude": f"This would leave a transmitter {spell_distance(metres)} from "
                    "its tower. Add a tower at the new position and correct yours onto it."
                }
            )


def _leave_hidden_behind(
    actor: Actor, tower: Tower, name: str, was_at: tuple[float, float]
) -> None:
    """What the actor cannot see must not hold the tower back, so it gets a tower of its own."""
    hidden = tower.transmitters.exclude(seen_by(actor)).order_by("id")
    if stranded := [one for one in hidden if metres_from(tower, one.position) > SAME_TOWER_M]:
        old = Tower(name=name, latitude=was_at[0], longitude=was_at[1], is_withdrawn=True)
        writes.save(PRODUCT, old, action="tower.added", summary="Tower kept at its old position")
        summary = f"Left at its own position when {tower} was moved away"
        for one in stranded:
            locked = writes.lock(one)
            writes.save(
                PRODUCT, locked, {"tower": old}, action="transmitter.changed", summary=summary
            )
