"""Changes to service areas by hand. Every licensee relies on them, so managers keep them."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from core import values, writes
from core.access import Actor, Role, require_role
from core.text import name_key
from stations.models.areas import SHAPE_FIELDS, AreaHolder, ContactSource, ServiceArea
from stations.selectors import areas as selectors

CHANGED = "areas.changed"


@transaction.atomic
def add_holder(*, actor: Actor, name: str, frn: str = "", **contact: str) -> AreaHolder:
    require_role(actor, Role.MANAGER)
    source = ContactSource.STAFF if any(contact.values()) else ContactSource.FCC
    holder = AreaHolder(name=name, frn=frn, contact_source=source, **contact)
    _save_holder(actor, holder, {}, f"Added {name}.")
    return holder


@transaction.atomic
def rename_holder(
    *, actor: Actor, holder: AreaHolder, version: int | None = None, **names: str
) -> AreaHolder:
    """Change its `name`, its `frn` or both."""
    require_role(actor, Role.MANAGER)
    holder = writes.lock(holder, version=version)
    _save_holder(actor, holder, names, "Changed the holder.")
    return holder


@transaction.atomic
def correct_contact(
    *,
    actor: Actor,
    holder: AreaHolder,
    keep: bool = True,
    version: int | None = None,
    **contact: str,
) -> AreaHolder:
    """Change any of `CONTACT_FIELDS`. Later imports leave them alone unless `keep` is false."""
    require_role(actor, Role.MANAGER)
    holder = writes.lock(holder, version=version)
    source = holder.contact_source
    if not keep:
        source = ContactSource.FCC
    elif any(getattr(holder, field) != value for field, value in contact.items()):
        source = ContactSource.STAFF
    _save_holder(actor, holder, {**contact, "contact_source": source}, "Corrected the contact.")
    return holder


@transaction.atomic
def change_holder(
    *, actor: Actor, holder: AreaHolder, version: int | None = None, **changes: Any
) -> AreaHolder:
    """Both of the above at once."""
    require_role(actor, Role.MANAGER)
    holder = writes.lock(holder, version=version)
    names = {name: changes.pop(name) for name in ("name", "frn") if name in changes}
    if any(getattr(holder, name) != value for name, value in names.items()):
        holder = rename_holder(actor=actor, holder=holder, **names)
    return correct_contact(actor=actor, holder=holder, **changes)


def _save_holder(
    actor: Actor, holder: AreaHolder, changes: Mapping[str, Any], summary: str
) -> None:
    writes.save(actor, holder, changes, action=CHANGED, summary=summary)


def find_holder(name: str, frn: str = "") -> AreaHolder | None:
    holders = AreaHolder.objects.all()
    by_frn = holders.filter(frn=frn).first() if frn else None
    return by_frn or choose_holder(list(holders.filter(name_key=name_key(name))), frn)


def choose_holder(namesakes: list[AreaHolder], frn: str) -> AreaHolder | None:
    """Which holder of the same name is meant, when none has this FRN."""
    without_frn = next((holder for holder in namesakes if not holder.frn), None)
    if frn or without_frn or not namesakes:
        return without_frn
    if len(namesakes) > 1:
        numbers = ", ".join(sorted(holder.frn for holder in namesakes))
        raise ValidationError(
            {"frn": f"Several holders have this name. Give one FRN of {numbers}."}
        )
    return namesakes[0]


@transaction.atomic
def holder_named(*, actor: Actor, name: str, frn: str = "") -> AreaHolder:
    """The holder with this FRN or name, added if it is new."""
    holder = find_holder(name, frn)
    if holder is None:
        return add_holder(actor=actor, name=name, frn=frn)
    if holder.name_key != name_key(name):
        raise ValidationError({"frn": f"This is the number of {holder.name}."})
    if frn and not holder.frn:
        return rename_holder(actor=actor, holder=holder, frn=frn)
    return holder


@transaction.atomic
def add_area(*, actor: Actor, **fields: Any) -> ServiceArea:
    require_role(actor, Role.MANAGER)
    area = ServiceArea(drawn_by_staff=True, **fields)
    _save_area(actor, area, {}, f"Added {area.call_sign.upper()}.")
    return area


@transaction.atomic
def change_area(
    *, actor: Actor, area: ServiceArea, version: int | None = None, **changes: Any
) -> ServiceArea:
    require_role(actor, Role.MANAGER)
    area = writes.lock(area, version=version)
    if any(changes[field] != getattr(area, field) for field in SHAPE_FIELDS if field in changes):
        changes = {**changes, "doubt": "", "drawn_by_staff": True}
    _save_area(actor, area, changes, "Changed the licence.")
    return area


@transaction.atomic
def confirm_area(*, actor: Actor, area: ServiceArea) -> ServiceArea:
    """Accept an area that the FCC's file left in doubt, as it was read."""
    require_role(actor, Role.MANAGER)
    area = writes.lock(area)
    if not area.doubt or area.west is None:
        raise ValidationError("Only an area that is on the map, and in doubt, can be confirmed.")
    _save_area(actor, area, {"doubt": "", "drawn_by_staff": True}, "Confirmed the area.")
    return area


def _save_area(actor: Actor, area: ServiceArea, changes: Mapping[str, Any], summary: str) -> None:
    check_area(area, changes)
    if writes.save(actor, area, changes, action=CHANGED, summary=summary):
        area.place(selectors.markets())
        area.save()


def check_area(area: ServiceArea, changes: Mapping[str, Any]) -> None:
    """Refuse an area given in two ways. Only the FCC's own records mix them."""

    def value(field: str) -> Any:
        return changes.get(field, getattr(area, field))

    try:
        values.check_position(value("latitude"), value("longitude"))
    except values.BadPosition as fault:
        raise ValidationError({fault.part: str(fault)}) from None
    ways = ("latitude", "counties", "market", "geometry")
    given = [field for field in ways if value(field) not in (None, "")]
    if len(given) > 1 and value("uls_id") is None:
        raise ValidationError(
            {given[-1]: "Give the area in one way: a centre, counties, a market or an outline."}
        )
