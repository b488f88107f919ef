from copy import copy
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from accounts.access import require_maintainer
from accounts.choices import SERVICES, allows_policy
from accounts.duplicates import question_duplicates
from accounts.models import Contact, Licensee
from accounts.services.contact_changes import note_confirmation, provenance, retire_address
from core import writes
from core.access import Actor, Role, has_role, require_role
from core.audit import topic_of
from core.models import Event
from core.text import name_key

# What a licensee takes upon itself, which no neighbour can decide for it.
COMMITMENTS = ("voluntary_policy", "response_target_days", "repair_target_days")


@transaction.atomic
def add_licensee(*, actor: Actor, **details: Any) -> Licensee:
    require_role(actor, Role.MANAGER)
    licensee = Licensee()
    _save(actor, licensee, details, "licensee.added", f"Added {details.get('name')}")
    return licensee


@transaction.atomic
def change_licensee(
    *, actor: Actor, licensee: Licensee, version: int | None = None, **changes: Any
) -> Licensee:
    require_maintainer(actor, licensee, Role.MANAGER)
    licensee = writes.lock(licensee, version=version)
    _save(actor, licensee, changes, "licensee.changed", f"Changed {licensee}")
    return licensee


@transaction.atomic
def remove_licensee(*, actor: Actor, licensee: Licensee) -> None:
    """For one that was added by mistake: any user, station or case keeps it on file."""
    require_maintainer(actor, licensee, Role.MANAGER)
    try:
        writes.delete(actor, licensee, action="licensee.removed", summary=f"Removed {licensee}")
    except ValidationError as refusal:
        # Naming the kinds of record would tell of other licensees' cases and money.
        message = f"{licensee} cannot be removed while it has users, stations or other records."
        raise ValidationError(message) from refusal


def note_station(
    *, actor: Actor, licensee: Licensee, service: str, time_zone: str = "", imported: bool = False
) -> None:
    """Learn from a licensee's station its radio service and, if it has none, a time zone.

    The caller has checked that the actor may add the station. When there is nothing to learn it
    makes no query, so an import may call it for every row.
    """
    if not _learned(licensee, service, time_zone):
        return
    with transaction.atomic():
        current = writes.lock(licensee)
        writes.save(
            actor,
            current,
            _learned(current, service, time_zone),
            action="licensee.noted",
            summary=f"Updated {current} from its stations",
            imported=imported,
        )
    licensee.services, licensee.time_zone = current.services, current.time_zone
    licensee.version = current.version


def _learned(licensee: Licensee, service: str, time_zone: str) -> dict[str, Any]:
    news: dict[str, Any] = {}
    if service not in licensee.services:
        news["services"] = _in_order([*licensee.services, service])
    if time_zone and not licensee.time_zone:
        news["time_zone"] = time_zone
    return news


def _in_order(services: list[str]) -> list[str]:
    return [name for name in dict.fromkeys([*SERVICES, *services]) if name in services]


def _save(
    actor: Actor, licensee: Licensee, changes: dict[str, Any], action: str, summary: str
) -> None:
    new = {name: changes[name] for name in COMMITMENTS if name in changes}
    commits = any(value != getattr(licensee, name) for name, value in new.items())
    if commits and not has_role(actor, Role.MANAGER, licensee.pk or 0):
        raise PermissionDenied("Only a licensee's own manager can set its policy and targets.")
    if "services" in changes:
        changes["services"] = _in_order(changes["services"])
    has_policy = changes.get("voluntary_policy", licensee.voluntary_policy)
    if has_policy and not allows_policy(changes.get("services", licensee.services)):
        if licensee.voluntary_policy:
            raise ValidationError({"services": "End the voluntary policy first."})
        raise ValidationError({"voluntary_policy": "This licensee's rules have no such policy."})
    identity = licensee.name, licensee.frn
    if "name" in changes:
        if licensee.pk and not actor.is_admin:
            _refuse_borrowed_name(licensee, changes["name"])
        _claim_name(licensee, changes["name"])
    try:
        writes.save(actor, licensee, changes, action=action, summary=summary)
    except ValidationError as refusal:
        # The key is made from the name, which is the field that a user can correct.
        if "name_key" in refusal.error_dict:
            refusal.error_dict.setdefault("name", refusal.error_dict.pop("name_key"))
        raise
    if (licensee.name, licensee.frn) != identity:
        question_duplicates(licensee)


def _refuse_borrowed_name(licensee: Licensee, name: str) -> None:
    """Imports go by name, so the borrower would be given the other's stations, and their trust."""
    key = name_key(name)
    # A name in use is its own, one that it absorbed, or one that is refused as taken.
    if not key.isprintable() or Licensee.objects.filter(name_key=key).exists():
        return
    others = Licensee.objects.exclude(pk=licensee.pk).exclude(merged_into=licensee)
    renamings = Event.objects.filter(action="licensee.changed", before__has_key="name")
    rows = renamings.values_list("object_id", "before")
    bearers = {pk for pk, before in rows if name_key(before["name"]) == key}
    if former := others.filter(pk__in=bearers).first():
        message = f"“{former}” once had that name. Only an administrator can give it to another."
        raise ValidationError({"name": message})


def _claim_name(licensee: Licensee, name: str) -> None:
    """A survivor may take a name that it absorbed, and then leaves its own in that one's place."""
    key = name_key(name)
    merged = Licensee.objects.exclude(merged_into=None)
    if not key.isprintable() or (holder := merged.filter(name_key=key).first()) is None:
        return
    if holder.merged_into != licensee:
        message = f"That name is on file: it was merged into “{holder.merged_into}”."
        raise ValidationError({"name": message})
    # In two steps, since a name's key is unique at every moment.
    Licensee.objects.filter(pk=licensee.pk).update(name_key=f" {licensee.pk}")
    merged.filter(pk=holder.pk).update(name=licensee.name, name_key=licensee.name_key)


@transaction.atomic
def add_contact(*, actor: Actor, licensee: Licensee, **details: Any) -> Contact:
    contact = Contact(licensee=licensee)
    _save_contact(actor, contact, details, "contact.added", f"Added contact {details.get('name')}")
    return contact


@transaction.atomic
def change_contact(
    *, actor: Actor, contact: Contact, version: int | None = None, **changes: Any
) -> Contact:
    """Saving a contact that a neighbour entered, even unchanged, confirms it."""
    contact = writes.lock(contact, version=version)
    _save_contact(actor, contact, changes, "contact.changed", f"Changed contact {contact}")
    return contact


@transaction.atomic
def remove_contact(*, actor: Actor, contact: Contact) -> None:
    require_maintainer(actor, contact.licensee, Role.MANAGER)
    old = writes.lock(contact)
    event = writes.delete(
        actor,
        contact,
        action="contact.removed",
        summary=f"Removed contact {contact}",
        topic=topic_of(contact.licensee),
    )
    retire_address(actor, event, old, None)


def _save_contact(
    actor: Actor, contact: Contact, changes: dict[str, Any], action: str, summary: str
) -> None:
    licensee = writes.lock(contact.licensee)
    require_maintainer(actor, licensee, Role.MANAGER)
    topic = topic_of(licensee)
    changes["from_outside"] = not has_role(actor, Role.MANAGER, licensee.pk)
    changes |= provenance(actor, contact, changes)
    old = copy(contact) if contact.pk else None
    event = writes.save(actor, contact, changes, action=action, summary=summary, topic=topic)
    if old and event:
        retire_address(actor, event, old, contact)
        if old.confirmed_by is not None and contact.confirmed_by is None and contact.email:
            note_confirmation(actor, contact, None)
    if contact.is_coordinator:
        for former in licensee.contacts.filter(is_coordinator=True).exclude(pk=contact.pk):
            writes.save(
                actor,
                former,
                {"is_coordinator": False},
                action="contact.changed",
                summary=f"{contact} replaces {former} as coordinator",
                topic=topic,
            )
