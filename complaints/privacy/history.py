"""A case's audit trail, for a licensee that may not have the complainant's details."""

from typing import Any

from django.apps import apps
from django.db.models import Q

from complaints.privacy.fields import open_names
from core.models import Event

# Mail names its readers. The others would tell a rival that moving a transmitter had an effect.
LEFT_OUT = Q(model__startswith="notifications.") | Q(
    action__in=("determination.made", "complaint.flagged", "complaint.reviewed")
)
# The summaries of these hold only the product's own words, and names of licensees and stations.
_PLAINLY_WORDED = (
    *("complaint.answered", "complaint.assigned", "complaint.changed", "complaint.closed"),
    *("complaint.confirmed", "complaint.investigating", "complaint.not_fixed"),
    *("complaint.remedying", "complaint.reopened", "complaint.resolved", "complaint.rewound"),
    *("contact.recorded", "determination.sent", "note.added", "offender.named"),
    *("party.disclosed", "party.link_revoked", "party.link_sent", "remedy.judged"),
    *("remedy.struck", "remedy.tried", "replies.read", "share.accepted", "share.disputed"),
    *("share.replied", "shares.changed", "shutdown.averted", "shutdown.changed"),
    *("shutdown.decided", "shutdown.raised", "shutdown.released", "shutdown.resumed"),
    *("shutdown.ended", "shutdown.revived"),
    *("shutdown.stopped", "target.extended", "visit.recorded", "volunteer.declined"),
    *("volunteer.invited", "volunteer.joined"),
)
# The reason for one of these is what its actor typed. Elsewhere it may quote a finding.
_TYPED_REASONS = (
    *("attachment.removed", "complaint.closed", "complaint.confirmed", "complaint.not_fixed"),
    *("complaint.reopened", "complaint.resolved", "cost.voided", "note.struck", "offender.named"),
    *("remedy.struck", "share.accepted", "share.disputed", "shutdown.decided", "shutdown.raised"),
    "target.extended",
)


def stand_in_for(event: Event, *, is_own: bool, mark: str) -> Event:
    summary = event.action.replace(".", " ").replace("_", " ").capitalize()
    keeps_reason = is_own and event.action in _TYPED_REASONS
    names = _open_names(event.model)
    return Event(
        pk=event.pk,
        at=event.at,
        actor_name=event.actor_name,
        action=event.action,
        topic=event.topic,
        model=event.model,
        object_id=event.object_id,
        imported=event.imported,
        summary=event.summary if event.action in _PLAINLY_WORDED else summary,
        reason=event.reason if keeps_reason else event.reason and mark,
        before={name: value for name, value in event.before.items() if name in names},
        after={name: value for name, value in event.after.items() if name in names},
    )


def _open_names(label: str) -> frozenset[str]:
    try:
        model: Any = apps.get_model(label)
    except LookupError:
        return frozenset()
    return open_names(model)
