"""The audit events of mail. Each carries the topic of the record that the message is about."""

from django.db.models import Model

from core import audit
from core.access import PRODUCT, Actor
from core.models import Event
from notifications.models import Message, State

_SUMMARIES = {
    State.ACCEPTED: "The mail server accepted the mail to {}",
    State.DELAYED: "The mail to {} was delayed",
    State.BOUNCED: "The mail to {} bounced",
    State.REFUSED: "The mail to {} was refused",
    State.CANCELLED: "Cancelled the mail to {}",
    State.QUEUED: "Asked for another try of the mail to {}",
}


def about(
    message: Message,
    action: str,
    summary: str,
    *,
    actor: Actor = PRODUCT,
    subject: Model | None = None,
    reason: str = "",
) -> Event:
    return audit.draft(
        actor,
        action,
        subject or message,
        summary,
        topic=message.topic,
        reason=reason,
        # No licensee has the id 0, which leaves the event to administrators.
        private_to=message.licensee_id or 0,
    )


def of_state(message: Message, state: State, *, actor: Actor = PRODUCT, reason: str = "") -> Event:
    summary = _SUMMARIES[state].format(message.to)
    return about(message, f"message.{state}", summary, actor=actor, reason=reason)
