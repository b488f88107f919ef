"""Adding, correcting, moving and removing transmitters.

`tower` is a Tower, or the name or ASR number of one to find or add. With no position, a
transmitter takes its tower's. For `plan`, `reason` and `historic`, see `stations.services.power`.
"""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, ProtectedError

from accounts.access import require_maintainer
from accounts.models import Licensee
from accounts.services.licensees import note_station
from core import audit, writes
from core.access import Actor
from core.merged import require_unmerged
from core.text import name_key
from rulebook.phrases import spell_date
from stations import power_history, radio
from stations.access import seen_by
from stations.models.sites import Tower, Transmitter
from stations.selectors.sites import find_transmitter
from stations.services.power import hold, record_power_change, stopped_on
from stations.services.towers import correct_tower, find_or_add_tower
from stations.tower_finder import check_near

_CARRIED_OVER = ("station_class", *radio.BROADCAST_DETAILS)


@transaction.atomic
def add_transmitter(
    *,
    actor: Actor,
    licensee: Licensee,
    name: str,
    tower: Tower | str,
    latitude: float | None = None,
    longitude: float | None = None,
    service: str = radio.DEFAULT_SERVICE,
    effective_date: date | None = None,
    watts: float | None = None,
    event: str = "",
    plan: str = "",
    reason: str = "",
    historic: bool = False,
    **details: Any,
) -> Transmitter:
    """With `watts` it gets its first power, from a date that may be unknown."""
    require_maintainer(actor, licensee)
    if watts is None and (effective_date or event):
        raise ValidationError({"watts": "Give the power that it went on the air with."})
    place = _place(actor, tower, latitude, longitude)
    transmitter = Transmitter(licensee=licensee, name=name, service=service, **place, **details)
    _check(transmitter)
    writes.save(actor, transmitter, action="transmitter.added", summary="Transmitter added")
    zone = transmitter.tower.time_zone
    note_station(actor=actor, licensee=licensee, service=service, time_zone=zone)
    if watts is None:
        return transmitter
    return record_power_change(
        actor=actor,
        transmitter=transmitter,
        effective_date=effective_date,
        watts=watts,
        event=event,
        plan=plan,
        reason=reason,
        historic=historic,
    ).transmitter


@transaction.atomic
def correct_transmitter(
    *, actor: Actor, transmitter: Transmitter, version: int | None = None, **changes: Any
) -> Transmitter:
    """Mend a mistake, for all time. A tower that has only this transmitter follows its position."""
    require_maintainer(actor, transmitter.licensee)
    transmitter = writes.lock(transmitter, version=version)
    if fixed := set(changes) - {"name", "tower", "latitude", "longitude", *_CARRIED_OVER}:
        raise ValidationError(dict.fromkeys(fixed, "This cannot be changed."))
    old_tower, old_position = transmitter.tower, transmitter.position
    tower = changes.get("tower", old_tower)
    if isinstance(tower, str) and old_tower.answers_to(tower):
        tower = old_tower
    position = changes.get("latitude", old_position[0]), changes.get("longitude", old_position[1])
    changes |= _place(actor, tower, *position)
    _check_name(transmitter, changes.get("name", transmitter.name))
    summary = "Transmitter corrected"
    writes.save(actor, transmitter, changes, action="transmitter.changed", summary=summary)
    is_alone = (
        transmitter.tower == old_tower
        and old_tower.transmitters.filter(seen_by(actor)).count() == 1
    )
    if is_alone and old_tower.position == old_position != transmitter.position:
        transmitter.tower = correct_tower(
            actor=actor,
            tower=old_tower,
            latitude=transmitter.latitude,
            longitude=transmitter.longitude,
        )
    check_near(transmitter.tower, transmitter.position)
    return transmitter


@transaction.atomic
def move_transmitter(
    *,
    actor: Actor,
    transmitter: Transmitter,
    effective_date: date,
    tower: Tower | str,
    latitude: float | None = None,
    longitude: float | None = None,
    watts: float,
    name: str = "",
    event: str = "",
    plan: str = "",
    reason: str = "",
    historic: bool = False,
    **details: Any,
) -> Transmitter:
    """End it and start another, which is returned. Old cases keep the old place.

    Unless the new one has a `name` of its own, the old one becomes "NAME (until 2026-05-01)".
    """
    old = hold(actor, transmitter)
    place = _place(actor, tower, latitude, longitude)
    _check_move(old, effective_date, watts, place)
    if power_history.watts_on(list(old.power_changes.all()), effective_date) > 0:
        record_power_change(actor=actor, transmitter=old, effective_date=effective_date, watts=0)
        old.refresh_from_db()
    name = name or old.name
    ending: dict[str, Any] = {"ended_on": effective_date}
    if name_key(name) == old.name_key:
        ending["name"] = f"{old.name[:180]} (until {effective_date})"
    summary = f"Ended by a move to {place['tower']}"
    writes.save(actor, old, ending, action="transmitter.changed", summary=summary)
    new = add_transmitter(
        actor=actor,
        licensee=old.licensee,
        name=name,
        service=old.service,
        entered_at=old.entered_at,
        effective_date=effective_date,
        watts=watts,
        event=event,
        plan=plan,
        reason=reason,
        historic=historic,
        **place,
        **{field: getattr(old, field) for field in _CARRIED_OVER} | details,
    )
    old.moved_to = new
    old.save(update_fields=["moved_to"])
    return new


@transaction.atomic
def remove_transmitter(*, actor: Actor, transmitter: Transmitter, reason: str = "") -> None:
    """For one entered by mistake. One that has closed down keeps its history, ending in zero."""
    transmitter = hold(actor, transmitter)
    if earlier := Transmitter.objects.filter(moved_to=transmitter).first():
        undone = {"ended_on": None, "moved_to": None}
        writes.save(actor, earlier, undone, action="transmitter.changed", summary="Move undone")
    history = transmitter.power_changes
    before = audit.filled_values(transmitter) | {
        "power": [str(change) for change in history.all()],
        "highest_watts": history.aggregate(top=Max("watts", default=0.0))["top"],
    }
    summary = f"Transmitter {transmitter} removed"
    event = audit.draft(
        actor, "transmitter.removed", transmitter, summary, before=before, reason=reason
    )
    try:
        transmitter.delete()
    except ProtectedError:
        raise ValidationError(
            f"A case refers to {transmitter}, so it cannot be removed. "
            "If it has closed down, record a power of zero."
        ) from None
    audit.record(event)


def _place(
    actor: Actor, tower: Tower | str, latitude: float | None, longitude: float | None
) -> dict[str, Any]:
    if isinstance(tower, str):
        tower = find_or_add_tower(actor=actor, name=tower, latitude=latitude, longitude=longitude)
    require_unmerged(tower)
    if latitude is None and longitude is None:
        latitude, longitude = tower.position
    return {"tower": tower, "latitude": latitude, "longitude": longitude}


def _check(transmitter: Transmitter) -> None:
    _check_name(transmitter, transmitter.name)
    transmitter.full_clean()
    check_near(transmitter.tower, transmitter.position)


def _check_name(transmitter: Transmitter, name: str) -> None:
    if find_transmitter(transmitter.licensee_id, name) not in (None, transmitter):
        raise ValidationError(
            {"name": f"{transmitter.licensee} already has a transmitter of that name."}
        )


def _check_move(old: Transmitter, day: date, watts: float, place: dict[str, Any]) -> None:
    if stopped := stopped_on(old):
        raise ValidationError(
            f"{old} was stopped for interference on {spell_date(stopped)}. "
            "It cannot start again, here or elsewhere, until a fix is recorded on the case."
        )
    if old.ended_on:
        raise ValidationError(f"{old} has already moved, on {spell_date(old.ended_on)}.")
    if (place["tower"], (place["latitude"], place["longitude"])) == (old.tower, old.position):
        raise ValidationError({"tower": "It is already at that place."})
    if watts <= 0:
        raise ValidationError({"watts": "Give the power at the new place."})
    if day > old.tower.today:
        raise ValidationError({"effective_date": "Record a move once it has happened."})
    if later := old.power_changes.filter(effective_date__gte=day, watts__gt=0).last():
        raise ValidationError(
            {"effective_date": f"Its history at the old place runs on past that day: {later}."}
        )
