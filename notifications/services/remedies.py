"""What staff can do about mail that has not gone."""

from collections.abc import Collection, Sequence

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from core import audit, writes
from core.access import Actor, Role, has_role, require_admin, require_role
from core.background import Job, wake
from core.chunks import chunks
from core.models import Event
from notifications import failures, news, pauses
from notifications.compose import address_fault
from notifications.failures import failed_alone, failed_letters
from notifications.filters import NEEDS_ATTENTION
from notifications.guard import guard
from notifications.models import Letter, Message, State


def may_handle(actor: Actor, message: Message) -> bool:
    if message.licensee_id is None:
        return actor.is_admin
    return has_role(actor, Role.STAFF, message.licensee_id)


def require_handler(actor: Actor, message: Message) -> None:
    if message.licensee_id is None:
        require_admin(actor)
    require_role(actor, Role.STAFF, message.licensee_id)


def may_cancel(actor: Actor, message: Message) -> bool:
    """A sender could otherwise keep a competitor from hearing what it is charged."""
    if readers := guard().told_of_money(message):
        return all(has_role(actor, Role.STAFF, reader) for reader in readers)
    return may_handle(actor, message)


def require_canceller(actor: Actor, message: Message) -> None:
    if not may_cancel(actor, message):
        require_handler(actor, message)
        raise PermissionDenied(
            "This mail tells another licensee about money, so only that licensee or an "
            "administrator can cancel it."
        )


def why_not_again(message: Message) -> str:
    """What stands in the way of another try, if anything."""
    if not (message.has_failed or (message.is_unsent and message.state == State.DELAYED)):
        return f"This message is {message.get_state_display().lower()}: there is nothing to retry."
    if message.claim:
        return "This message is being sent right now."
    if message.erased:
        return "Personal details were erased from this message, so it cannot be sent again."
    return address_fault(message.to) or guard().why_not_send(message)


@transaction.atomic
def try_again(*, actor: Actor, message: Message) -> Message:
    """Send the same bytes to the same address, now."""
    message = _locked(actor, message)
    if obstacle := why_not_again(message):
        raise ValidationError(obstacle)
    for name, value in _fresh_start().items():
        setattr(message, name, value)
    message.save()
    _announce_retry(actor, [message])
    return message


def retriable(actor: Actor) -> QuerySet[Message]:
    """What "retry all" takes. A bounce speaks of a wrong address, so it is left to a person."""
    rows = Message.objects.filter(NEEDS_ATTENTION, erased=False).exclude(state=State.BOUNCED)
    if actor.is_admin:
        return rows
    own = actor.licensee_id or 0
    wrote_part = Exists(Letter.objects.filter(message=OuterRef("pk"), licensee_id=own))
    return (
        rows.filter(Q(licensee_id=own) | wrote_part) if has_role(actor, Role.STAFF) else rows.none()
    )


@transaction.atomic
def retry_all(*, actor: Actor) -> int:
    """Send the actor's delayed and refused mail again now, and count it."""
    require_role(actor, Role.STAFF)
    rows = retriable(actor).select_for_update().order_by("id").defer("body", "attachments")
    messages = [message for message in rows if not why_not_again(message)]
    for batch in chunks(message.pk for message in messages):
        Message.objects.filter(id__in=batch).update(**_fresh_start())
    _announce_retry(actor, messages)
    return len(messages)


def _fresh_start() -> dict[str, object]:
    return {
        "state": State.QUEUED if settings.EMAIL_URL else State.HELD,
        "due_at": timezone.now(),
        "accepted_at": None,
        "failures": 0,
        "dismissed": False,
    }


def _announce_retry(actor: Actor, messages: Sequence[Message]) -> None:
    for batch in chunks(messages):
        Letter.objects.filter(message__in=batch).update(dismissed=False)
    audit.record(*(news.of_state(message, State.QUEUED, actor=actor) for message in messages))
    pauses.cut_short(pauses.SENDING)
    wake(Job.MAIL)


@transaction.atomic
def dismiss_failure(*, actor: Actor, message: Message, reason: str = "") -> Message:
    """Take a failure off Today. The message stays on record as failed."""
    message = _locked(actor, message)
    if not message.has_failed:
        raise ValidationError("This message has not failed, so there is nothing to dismiss.")
    if not message.dismissed:
        message.dismissed = True
        message.save()
        message.letters.filter(failures.sent_by(actor)).update(dismissed=True)
        audit.record(_dismissal(message, actor, reason))
    return message


@transaction.atomic
def dismiss_failures(
    *, actor: Actor, which: Q, reason: str, among: Collection[int] | None = None
) -> int:
    """Take failed mail off Today, and count it. The caller has checked the permission.

    `which` picks both messages and the letters in joined ones, and `among` narrows it to those
    messages' ids. A joined message is dealt with once all its letters are.
    """
    letters, alone = failed_letters().filter(which), failed_alone().filter(which)
    if among is not None:
        letters, alone = letters.filter(message__in=among), alone.filter(pk__in=among)
    joined = set(letters.values_list("message", flat=True))
    count = Letter.objects.filter(pk__in=letters.values("pk")).update(dismissed=True)
    undone = Letter.objects.filter(message=OuterRef("pk"), dismissed=False)
    lone = list(alone.select_for_update().order_by("id").defer("body"))
    finished = list(Message.objects.filter(~Exists(undone), pk__in=joined).defer("body"))
    for batch in chunks([*lone, *finished], 500):
        Message.objects.filter(pk__in=[one.pk for one in batch]).update(dismissed=True)
        audit.record(*(_dismissal(one, actor, reason) for one in batch))
    return count + len(lone)


@transaction.atomic
def dismiss_alike(*, actor: Actor, message_id: int, reason: str = "") -> int:
    """Take all the actor's failures to that message's address off Today."""
    require_role(actor, Role.STAFF)
    ids = sorted({one.message_id for one in failures.like(actor, message_id)})
    mine = failures.sent_by(actor)
    return sum(
        dismiss_failures(actor=actor, which=mine, reason=reason, among=some) for some in chunks(ids)
    )


def _dismissal(message: Message, actor: Actor, reason: str) -> Event:
    summary = f"Dismissed the failure of the mail to {message.to}"
    return news.about(message, "message.dismissed", summary, actor=actor, reason=reason)


@transaction.atomic
def cancel_message(*, actor: Actor, message: Message, reason: str = "") -> Message:
    """Withdraw a message that is no longer wanted, whatever its state.

    One that is unsent is cancelled, a failure is dismissed, and one that has gone is left alone.
    One that a sender holds at this moment may still go, and is then recorded as accepted.
    """
    message = writes.lock(message)
    if message.has_failed:
        return dismiss_failure(actor=actor, message=message, reason=reason)
    require_canceller(actor, message)
    if message.is_unsent:
        message.state, message.due_at = State.CANCELLED, None
        message.save()
        audit.record(news.of_state(message, State.CANCELLED, actor=actor, reason=reason))
    return message


@transaction.atomic
def cancel_unsent(*, actor: Actor, message: Message, reason: str) -> Message:
    """As `cancel_message`, for a person, who must be told when it is too late."""
    require_canceller(actor, message)
    message = writes.lock(message)
    if not message.is_unsent or message.claim:
        raise ValidationError("It is too late to cancel: this message is no longer waiting.")
    return cancel_message(actor=actor, message=message, reason=reason)


def _locked(actor: Actor, message: Message) -> Message:
    require_handler(actor, message)
    return writes.lock(message)
