"""Where a mail sends a licensee to see a case."""

from django.urls import reverse

from accounts.models import Licensee
from accounts.selectors import colleagues
from complaints.models.cases import Complaint
from complaints.selectors.cases import is_party
from complaints.selectors.party_links import PARTY_LINK, links_ever_sent
from core.audit import topic_of
from core.text import absolute_url


def way_in(case: Complaint, licensee: Licensee) -> str:
    if not is_party(licensee.pk, case):
        return ""
    if colleagues(licensee.pk).exists():
        return absolute_url(reverse("case-costs", args=[case.pk]))
    last = links_ever_sent(case, licensee).last()
    # A link that someone revoked comes back only when someone sends one again.
    if last and last.revoked_at:
        return ""
    return PARTY_LINK.url(PARTY_LINK.renew(topic_of(case), holder=topic_of(licensee)))
