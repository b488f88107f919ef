"""What an administrator can do with incoming mail that names none of our messages."""

from django.core.exceptions import ValidationError
from django.db import transaction

from core import audit, writes
from core.access import Actor, require_admin
from notifications.inbox.filing import attach
from notifications.models import Incoming, Message


@transaction.atomic
def file_under(*, actor: Actor, incoming: Incoming, message: Message) -> Incoming:
    """It then has the effect that it would have had if it had named the message itself."""
    incoming = _locked(actor, incoming)
    attach(incoming, message, actor)
    summary = f"Filed incoming mail {incoming.pk} under message {message.pk}"
    audit.record(audit.draft(actor, "incoming.filed", incoming, summary))
    return incoming


@transaction.atomic
def dismiss_unmatched(*, actor: Actor, incoming: Incoming) -> Incoming:
    """Its guesses stay: whether a notice arrived is for its own licensee to say."""
    incoming = _locked(actor, incoming)
    if not incoming.dismissed:
        incoming.dismissed = True
        incoming.save(update_fields=["dismissed"])
        summary = f"Dismissed incoming mail {incoming.pk}"
        audit.record(audit.draft(actor, "incoming.dismissed", incoming, summary))
    return incoming


def _locked(actor: Actor, incoming: Incoming) -> Incoming:
    require_admin(actor)
    incoming = writes.lock(incoming)
    if incoming.message_id:
        raise ValidationError("This mail has already been filed.")
    return incoming
