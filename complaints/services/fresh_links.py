"""Sending a licensee its links again, once its contacts are settled."""

from collections.abc import Collection
from functools import cache

from accounts.links import Purpose
from accounts.models import Licensee, Link
from accounts.selectors import case_addressees, colleagues
from accounts.vouching import address_is_confirmed
from complaints.models.cases import Complaint
from complaints.models.costs import Invitation
from complaints.selectors.party_links import PARTY_LINK
from complaints.selectors.pending import STATEMENT_LINK
from complaints.selectors.shares import invitable_ids
from complaints.services.party_links import mail_link
from complaints.services.pending_mail import tell_again
from core.access import PRODUCT
from core.audit import topic_of
from core.chunks import chunks


def send_fresh_links(
    licensee: Licensee, event_id: int, confirmers: Collection[int | None] = ()
) -> None:
    """Replace the links that ended with a contact, for each receiver that trusts every address.

    Those who have just confirmed an address (None stands for all) send their other links too,
    since it may never have had them.
    """
    addresses = [one.email for one in case_addressees(licensee.pk)]

    @cache
    def is_settled(receiver_id: int) -> bool:
        return all(address_is_confirmed(licensee.pk, one, by=receiver_id) for one in addresses)

    def is_due(link: Link, receiver_id: int) -> bool:
        is_news = None in confirmers or receiver_id in confirmers
        return (link.is_outdated or (is_news and not link.revoked_at)) and is_settled(receiver_id)

    if not addresses:
        return
    to_cases = _latest_links(PARTY_LINK, licensee)
    for batch in chunks(sorted(to_cases)):
        cases = Complaint.objects.filter(pk__in=batch, erased_at=None).select_related("licensee")
        for case in cases.order_by("id"):
            link = to_cases[case.pk]
            if (case.is_open or not link.has_expired) and is_due(link, case.licensee_id):
                _send(case, licensee)
    if not colleagues(licensee.pk).exists():
        to_statements = _latest_links(STATEMENT_LINK, licensee)
        for other in Licensee.objects.filter(pk__in=to_statements):
            if is_due(to_statements[other.pk], other.pk):
                tell_again(licensee, other, event_id)


def _latest_links(purpose: Purpose, licensee: Licensee) -> dict[int, Link]:
    """By the id of what each leads to."""
    theirs = Link.objects.filter(purpose=purpose.name, holder=topic_of(licensee))
    return {link.topic_id: link for link in theirs.order_by("id")}


def _send(case: Complaint, licensee: Licensee) -> None:
    if case.parties.filter(licensee=licensee, disclosed=True).exclude(duty="").exists():
        if not colleagues(licensee.pk).exists():
            mail_link(
                PRODUCT, case, licensee, kind="party_link", subject="see the case and your share"
            )
        return
    is_invited = case.standings.filter(licensee=licensee, invitation=Invitation.SENT).exists()
    if is_invited and licensee.pk in invitable_ids(case):
        subject = "an invitation to share its cost"
        mail_link(PRODUCT, case, licensee, kind="invitation", subject=subject)
