"""Sending a licensee its links again, once its contacts are settled."""

from collections.abc import Collection
from functools import cache

from django.utils import timezone

from accounts.models import Licensee, Link
from accounts.selectors import case_addressees, colleagues
from accounts.vouching import address_is_confirmed
from complaints.models.cases import Complaint
from complaints.models.costs import Invitation
from complaints.selectors.party_links import PARTY_LINK
from complaints.selectors.shares import invitable_ids
from complaints.services.party_links import mail_link
from core.access import PRODUCT
from core.audit import topic_of
from core.chunks import chunks


def send_fresh_links(licensee: Licensee, confirmers: Collection[int | None] = ()) -> None:
    """Replace the links that ended with a contact, for each receiver that trusts every address.

    Those who have just confirmed an address (None stands for all) send their other links too,
    since it may never have had them.
    """
    addresses = [one.email for one in case_addressees(licensee.pk)]

    @cache
    def is_settled(receiver_id: int) -> bool:
        return all(address_is_confirmed(licensee.pk, one, by=receiver_id) for one in addresses)

    theirs = Link.objects.filter(purpose=PARTY_LINK.name, holder=topic_of(licensee))
    latest = {link.topic_id: link for link in theirs.order_by("id")} if addresses else {}
    for batch in chunks(sorted(latest)):
        cases = Complaint.objects.filter(pk__in=batch, erased_at=None).select_related("licensee")
        for case in cases.order_by("id"):
            is_news = None in confirmers or case.licensee_id in confirmers
            if _is_due(latest[case.pk], case, is_news) and is_settled(case.licensee_id):
                _send(case, licensee)


def _is_due(link: Link, case: Complaint, is_news: bool) -> bool:
    if link.expires_at and link.expires_at <= timezone.now() and not case.is_open:
        return False
    return link.is_outdated or (is_news and not link.revoked_at)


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
