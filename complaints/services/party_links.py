"""Sending and revoking another licensee's link to a case."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef

from accounts.models import Licensee, User
from accounts.selectors import case_addressees
from complaints.access import require_receiver
from complaints.models.cases import Complaint, Party
from complaints.selectors.cases import is_party
from complaints.selectors.party_links import PARTY_LINK, links_ever_sent
from complaints.services.cost_mail import mail_about_case
from core import audit, writes
from core.access import PRODUCT, Actor


def mail_link(
    actor: Actor, case: Complaint, licensee: Licensee, *, kind: str, subject: str
) -> None:
    """For services that have locked the case and checked the permission."""
    addresses = ", ".join(addressee.email for addressee in case_addressees(licensee.pk))
    if not addresses:
        raise ValidationError(
            {"licensee": f"{licensee} has no e-mail address on file. Add a contact for it first."}
        )
    link = PARTY_LINK.renew(audit.topic_of(case), holder=audit.topic_of(licensee))
    summary = f"Sent {licensee} its link to this case, at {addresses}."
    (event,) = audit.record(audit.draft(actor, "party.link_sent", case, summary))
    mail_about_case(event, case, licensee, kind=kind, subject=subject, link=link)


def _mail_party_link(actor: Actor, case: Complaint, licensee: Licensee) -> None:
    mail_link(actor, case, licensee, kind="party_link", subject="see the case and your share")


@transaction.atomic
def send_party_link(*, actor: Actor, case: Complaint, licensee: Licensee) -> None:
    case = writes.lock(case)
    require_receiver(actor, case)
    if not is_party(licensee.pk, case):
        raise ValidationError({"licensee": f"This case is not disclosed to {licensee}."})
    if licensee.users.filter(is_active=True).exists():
        raise ValidationError({"licensee": f"{licensee} signs in to see its cases."})
    _mail_party_link(actor, case, licensee)


@transaction.atomic
def revoke_party_link(*, actor: Actor, case: Complaint, licensee: Licensee) -> None:
    case = writes.lock(case)
    require_receiver(actor, case)
    if not PARTY_LINK.revoke(audit.topic_of(case), holder=audit.topic_of(licensee)):
        raise ValidationError({"licensee": f"{licensee} has no working link to this case."})
    audit.record(audit.draft(actor, "party.link_revoked", case, f"Revoked {licensee}'s link."))


def send_first_links(case_ids: Collection[int]) -> None:
    """A link for each licensee that has a duty in these cases, no account and no link yet."""
    users = User.objects.filter(licensee=OuterRef("licensee"), is_active=True)
    parties = Party.objects.filter(~Exists(users), complaint__in=case_ids, disclosed=True)
    for party in parties.exclude(duty="").select_related("complaint__licensee", "licensee"):
        case, licensee = party.complaint, party.licensee
        if case_addressees(licensee.pk) and not links_ever_sent(case, licensee).exists():
            _mail_party_link(PRODUCT, case, licensee)
