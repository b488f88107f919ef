"""What staff can do about mail that has not gone."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from core import audit, writes
from core.access import Actor, Role, has_role, require_admin, require_role
from core.background import Job, wake
from notifications import news
from notifications.compose import address_fault
from notifications.models import Message, State


def may_handle(actor: Actor, message: Message) -> bool:
    if message.licensee_id is None:
        return actor.is_admin
    return has_role(actor, Role.STAFF, message.licensee_id)


def require_handler(actor: Actor, message: Message) -> None:
    if message.licensee_id is None:
        require_admin(actor)
    require_role(actor, Role.STAFF, message.licensee_id)


def why_not_again(message: Message) -> str:
    """What stands in the way of another try, if anything."""
    if not (message.has_failed or (message.is_unsent and message.state == State.DELAYED)):
        return f"This message is {message.get_state_display().lower()}: there is nothing to retry."
    if message.claim:
        return "This message is being sent right now."
    if message.erased:
        return "Personal details were erased from this message, so it cannot be sent again."
    return address_fault(message.to)


@transaction.atomic
def try_again(*, actor: Actor, message: Message) -> Message:
    """Send the same bytes to the same address, now."""
    message = _locked(actor, message)
    if obstacle := why_not_again(message):
        raise ValidationError(obstacle)
    message.state = State.QUEUED if settings.EMAIL_URL else State.HELD
    message.due_at, message.accepted_at = timezone.now(), None
    message.failures, message.dismissed = 0, False
    message.save()
    audit.record(news.of_state(message, State.QUEUED, actor=actor))
    wake(Job.MAIL)
    return message


@transaction.atomic
def dismiss_failure(*, actor: Actor, message: Message, reason: str = "") -> Message:
    """Take a failure off Today. The message stays on record as failed."""
    message = _locked(actor, message)
    if not message.has_failed:
        raise ValidationError("This message has not failed, so there is nothing to dismiss.")
    if not message.dismissed:
        message.dismissed = True
        message.save()
        summary = f"Dismissed the failure of the mail to {message.to}"
        audit.record(news.about(message, "message.dismissed", summary, actor=actor, reason=reason))
    return message


@transaction.atomic
def cancel_message(*, actor: Actor, message: Message, reason: str = "") -> Message:
    """Withdraw a message that is no longer wanted, whatever its state.

    One that is unsent is cancelled, a failure is dismissed, and one that has gone is left alone.
    One that a sender holds at this moment may still go, and is then recorded as accepted.
    """
    message = _locked(actor, message)
    if message.has_failed:
        return dismiss_failure(actor=actor, message=message, reason=reason)
    if message.is_unsent:
        message.state, message.due_at = State.CANCELLED, None
        message.save()
        audit.record(news.of_state(message, State.CANCELLED, actor=actor, reason=reason))
    return message


@transaction.atomic
def cancel_unsent(*, actor: Actor, message: Message, reason: str) -> Message:
    """As `cancel_message`, for a person, who must be told when it is too late."""
    message = _locked(actor, message)
    if not message.is_unsent or message.claim:
        raise ValidationError("It is too late to cancel: this message is no longer waiting.")
    return cancel_message(actor=actor, message=message, reason=reason)


def _locked(actor: Actor, message: Message) -> Message:
    require_handler(actor, message)
    return writes.lock(message)
