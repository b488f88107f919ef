"""Whether an address, or a link that was mailed to it, is known to be a licensee's own.

Any manager can change the contacts of a licensee that has no users. So an address that a third
party entered counts only for those who have confirmed it. `by` is the licensee that would rely on
it: the receiver of a case, or the other side of a statement.
"""

from django.db.models import QuerySet

from accounts.links import licensee_holding
from accounts.models import Contact, Link, User
from core.access import Actor


def address_is_confirmed(licensee_id: int, email: str, *, by: int | None) -> bool:
    """An address that is not on file for the licensee is not confirmed."""
    address = email.strip().lower()
    contacts = Contact.objects.filter(licensee_id=licensee_id).exclude(email="")
    if any(one.email.lower() == address and one.is_confirmed(by) for one in contacts):
        return True
    return User.objects.filter(licensee_id=licensee_id, email=address).exists()


def link_is_confirmed(link: Link, *, by: int | None) -> bool:
    """Whether a licensee's link has reached none but confirmed addresses, and has not ended."""
    licensee_id = licensee_holding(link.holder)
    if licensee_id is None or link.revoked_at:
        return False
    return all(address_is_confirmed(licensee_id, address, by=by) for address in link.reached)


def awaiting_confirmation(actor: Actor) -> QuerySet[Contact]:
    """What the actor's licensee has yet to confirm, newest first; for an administrator, anyone."""
    doubtful = Contact.objects.filter(confirmed_by__isnull=False, licensee__users=None)
    rows = doubtful.exclude(email="").select_related("licensee").order_by("-entered_at", "-id")
    if actor.is_admin:
        return rows
    # SQLite cannot search inside a JSON list, and these rows are few.
    return rows.exclude(pk__in=[one.pk for one in rows if one.is_confirmed(actor.licensee_id)])
