"""The signed link by which another licensee sees a case without an account."""

from datetime import timedelta

from django.db.models import Exists, OuterRef, QuerySet

from accounts.links import Purpose
from accounts.models import Licensee, Link
from complaints.models.cases import Complaint
from core.audit import topic_of

PARTY_LINK = Purpose(
    "party",
    route="party-link",
    lifetime=timedelta(days=90),
    remedy="Ask the licensee that handles the case for a new one.",
)


def links_ever_sent(case: Complaint, licensee: Licensee) -> QuerySet[Link]:
    """To its present contacts: after a change of contact, a first link is due again."""
    sent = Link.objects.filter(
        purpose=PARTY_LINK.name, topic=topic_of(case), holder=topic_of(licensee)
    )
    return sent.exclude(Exists(sent.filter(is_outdated=True, id__gte=OuterRef("id")))).order_by(
        "id"
    )


def holder_id(link: Link) -> int:
    return int(link.holder.rpartition(":")[2])


def live_links(case: Complaint) -> dict[int, Link]:
    """By licensee id."""
    return {holder_id(link): link for link in PARTY_LINK.live(topic_of(case))}
