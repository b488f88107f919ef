"""What follows a change of contact: who vouches for the new address, and the end of the old one."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from accounts import links
from accounts.models import Contact, Licensee
from core import audit, writes
from core.access import Actor, Role, require_role
from core.models import Event
from notifications.services import queue_message, render_text


def provenance(actor: Actor, contact: Contact, changes: dict[str, Any]) -> dict[str, Any]:
    """An address that a third party types is confirmed for that party alone."""
    if not changes["from_outside"]:
        return {} if contact.confirmed_by is None else {"confirmed_by": None}
    if changes.get("email", contact.email).lower() == contact.email.lower():
        return {}
    return {
        "confirmed_by": [actor.licensee_id],
        "entered_by": _who(actor)[:500],
        "entered_at": timezone.now(),
    }


@transaction.atomic
def confirm_contact(*, actor: Actor, contact: Contact, version: int | None = None) -> Contact:
    """A manager confirms an address for their own licensee, and an administrator for all.

    `version` is the one that they were looking at, so that nobody can swap the address meanwhile.
    """
    require_role(actor, Role.MANAGER)
    try:
        contact = writes.lock(contact, version=version)
    except writes.StaleVersion as stale:
        refusal = "This contact has changed since you saw it. Check its address, and confirm again."
        raise writes.StaleVersion(refusal, stale.current) from stale
    if not contact.email:
        raise ValidationError(f"{contact} has no e-mail address to confirm.")
    if contact.licensee.users.exists():
        raise ValidationError(
            f"{contact.licensee} has its own users. Its manager confirms a contact by saving it."
        )
    by = None if actor.is_admin else actor.licensee_id
    if not contact.is_confirmed(by):
        contact.confirmed_by = [*(contact.confirmed_by or ()), by] if by else None
        # No new version: the others have no business knowing who deals with this licensee.
        contact.save(update_fields=["confirmed_by"])
        note_confirmation(actor, contact, by)
    return contact


def note_confirmation(actor: Actor, contact: Contact, by: int | None) -> None:
    summary = f"Confirmed that {contact.email} is {contact.licensee}'s address"
    topic = audit.topic_of(contact.licensee)
    audit.record(
        audit.draft(actor, "contact.confirmed", contact, summary, topic=topic, private_to=by)
    )


def retire_address(actor: Actor, event: Event, old: Contact, new: Contact | None) -> None:
    """If the change took an address off the licensee's mail, end its links and tell the address."""
    is_moved = new is None or new.email.lower() != old.email.lower()
    is_muted = new is not None and old.gets_case_mail and not new.gets_case_mail
    licensee = old.licensee
    if not old.email or not (is_moved or is_muted):
        return
    ended = links.outdate_links_of(licensee)
    context = {"who": _who(actor), "old": old, "new": new, "is_moved": is_moved, "ended": ended}
    queue_message(
        key=f"contact_changed:{event.pk}",
        kind="contact_changed",
        to=old.email,
        to_name=old.name,
        subject=f"The contact for {licensee} has changed",
        body=render_text("accounts/mail/contact_changed.txt", context),
        topic=event.topic,
        # Not the actor's, who could then cancel it before it went.
        licensee_id=licensee.pk,
    )


def _who(actor: Actor) -> str:
    licensee = Licensee.objects.filter(pk=actor.licensee_id or 0).first()
    return f"{actor} of {licensee}" if licensee else str(actor)
