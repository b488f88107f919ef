"""Addresses that a third party entered for a licensee that we deal with."""

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils.formats import date_format

from accounts.models import Contact, User
from accounts.vouching import awaiting_confirmation
from complaints.models.cases import Party
from complaints.models.costs import Invitation, LedgerEntry, Standing
from core.access import Actor, Role, has_role
from core.agenda import Item, Urgency

_MEANWHILE = "gets no complainant's details and can accept no debt"


def needs_attention(actor: Actor) -> list[Item]:
    waiting = _that_matter(actor) if has_role(actor, Role.MANAGER) else []
    if not waiting:
        return []
    latest = waiting[0]
    zone = actor.zone if isinstance(actor, User) else latest.licensee.zone
    day = latest.entered_at and date_format(latest.entered_at.astimezone(zone).date())
    entered = f"{latest.entered_by} entered {latest.email} for {latest.licensee} on {day}."
    if len(waiting) == 1:
        title = f"Is this {latest.licensee}'s address?"
        detail = f"{entered} Until you confirm it, it {_MEANWHILE}."
        url = reverse("licensee-contact-confirm", args=[latest.pk])
        return [Item(Urgency.WAITING, title, detail, "Check it", url)]
    title = f"{len(waiting):,} addresses of licensees that you deal with are unconfirmed"
    detail = f"The latest: {entered} An unconfirmed address {_MEANWHILE}."
    return [Item(Urgency.WAITING, title, detail, "Check them", reverse("contacts-to-confirm"))]


def _that_matter(actor: Actor) -> list[Contact]:
    """Of licensees that have a part in the actor's cases, are invited to one, or share costs."""
    own, theirs = actor.licensee_id or 0, OuterRef("licensee")
    parts = Party.objects.filter(licensee=theirs, disclosed=True)
    invitations = Standing.objects.filter(licensee=theirs, invitation=Invitation.SENT)
    matters = (
        Q(Exists(parts.filter(complaint__licensee=own)))
        | Exists(invitations.filter(complaint__licensee=own))
        | Exists(LedgerEntry.objects.filter(licensee=theirs, owed_to=own))
        | Exists(LedgerEntry.objects.filter(licensee=own, owed_to=theirs))
    )
    waiting = awaiting_confirmation(actor).filter(gets_case_mail=True)
    found = [one for one in waiting.filter(matters) if not one.is_confirmed(own)]
    if actor.is_admin:
        # A receiver with no users has nobody else to confirm for it.
        unattended = Exists(parts.filter(complaint__licensee__users=None))
        found += [one for one in waiting.filter(unattended) if one not in found]
    return found
