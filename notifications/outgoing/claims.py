"""Who is sending what, kept so that a sender may die at any moment.

A sender claims a batch, which gives each message a pending attempt. It sends them in order and
commits each result before it starts the next. Settling the claim then carries the results over to
the messages. If the sender dies, its claim expires and another settles it: the first attempt still
pending is the only one that may have been cut off, and those after it were never begun.
"""

import logging
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from uuid import UUID, uuid4

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import Case, OuterRef, QuerySet, Subquery, Value, When
from django.utils import timezone

from core import audit
from core.models import Event
from notifications import news, pauses
from notifications.models import Attempt, Message, Outcome, State
from notifications.outgoing.replies import server_id
from notifications.outgoing.smtp import CUT_OFF, Result

logger = logging.getLogger(__name__)
BATCH_SIZE = 100
LONGEST_WAIT = timedelta(hours=1)


def due() -> QuerySet[Message]:
    return Message.objects.filter(due_at__isnull=False, due_at__lte=timezone.now(), claim=None)


def claim_batch(*, after_id: int = 0) -> list[Attempt]:
    return claim_first(due().filter(id__gt=after_id).order_by("id"), BATCH_SIZE)


@transaction.atomic
def claim_first(rows: QuerySet[Message], count: int) -> list[Attempt]:
    ids = sorted(rows.select_for_update(skip_locked=True).values_list("id", flat=True)[:count])
    claim, now = uuid4(), timezone.now()
    Message.objects.filter(id__in=ids).update(claim=claim, claimed_until=_expiry())
    return Attempt.objects.bulk_create(Attempt(message_id=pk, claim=claim, at=now) for pk in ids)


@contextmanager
def kept_alive(claim: UUID) -> Iterator[None]:
    """Renew the claim for as long as its sender lives, since one answer may take ten minutes."""
    done = threading.Event()

    def renew() -> None:
        while not done.wait(settings.RFDOCKET_MAIL_CLAIM_SECONDS / 5):
            try:
                with transaction.atomic():
                    held = Message.objects.filter(claim=claim).select_for_update(skip_locked=True)
                    Message.objects.filter(id__in=held.values("id")).update(claimed_until=_expiry())
            except DatabaseError as error:
                logger.warning("A claim on mail could not be renewed: %s", error)
            finally:
                connection.close()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _expiry() -> datetime:
    return timezone.now() + timedelta(seconds=settings.RFDOCKET_MAIL_CLAIM_SECONDS)


def record(attempt: Attempt, result: Result) -> bool:
    """Commit a result. False means that the claim has expired and been taken from us."""
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    given_id = server_id(result.reply) if result.outcome == Outcome.ACCEPTED else ""
    # Plain SQL, because building this query in the ORM takes as long as sending the message.
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE notifications_attempt SET outcome = %s, reply = %s, server_id = %s, "
            "cause = %s, at = %s WHERE id = %s AND outcome = 'pending'",
            [
                result.outcome.value,
                result.reply,
                given_id,
                str(result.cause or ""),
                now,
                attempt.pk,
            ],
        )
        return bool(cursor.rowcount)


def settle_expired() -> None:
    now, held = timezone.now(), Message.objects.filter(claim__isnull=False)
    for claim in set(held.filter(claimed_until__lt=now).values_list("claim", flat=True)):
        # A renewal passes over a row that someone has locked, so any row may vouch for the rest.
        if claim and not held.filter(claim=claim, claimed_until__gte=now).exists():
            settle(claim, cut_off=True)


@transaction.atomic
def settle(claim: UUID, *, cut_off: bool) -> None:
    held = Message.objects.filter(claim=claim).select_for_update().order_by("id")
    messages = {row.pk: row for row in held.defer("body", "attachments")}
    ours = Attempt.objects.filter(message__in=list(messages), claim=claim)
    attempts = list(ours.select_for_update().order_by("message_id"))
    unfinished = [attempt for attempt in attempts if attempt.outcome == Outcome.PENDING]
    if cut_off and unfinished:
        unfinished[0].outcome = Outcome.UNKNOWN
        unfinished[0].reply = f"The sender stopped before it could record an answer. {CUT_OFF}"
        unfinished[0].save()
    if unfinished:
        ours.filter(outcome=Outcome.PENDING).delete()
    accepted = [messages[a.message_id] for a in attempts if a.outcome == Outcome.ACCEPTED]
    events = _accept(accepted, claim)
    for attempt in attempts:
        if attempt.outcome not in (Outcome.ACCEPTED, Outcome.PENDING):
            # The server is not at fault when a sender dies, so that calls for no back-off.
            events += _fail(messages[attempt.message_id], attempt, at_once=attempt in unfinished)
    Message.objects.filter(id__in=list(messages)).update(claim=None, claimed_until=None)
    audit.record(*events)


def _accept(messages: Sequence[Message], claim: UUID) -> list[Event]:
    attempt = Attempt.objects.filter(message=OuterRef("pk"), claim=claim)
    Message.objects.filter(id__in=[message.pk for message in messages]).update(
        # A bounce can be filed before the batch is settled, and must stand.
        state=Case(When(state=State.BOUNCED, then="state"), default=Value(State.ACCEPTED)),
        server_reply=Case(
            When(state=State.BOUNCED, then="server_reply"),
            default=Subquery(attempt.values("reply")),
        ),
        server_id=Subquery(attempt.values("server_id")),
        accepted_at=Subquery(attempt.values("at")),
        due_at=None,
        awaits_server=False,
    )
    return [news.of_state(message, State.ACCEPTED) for message in messages]


def _fail(message: Message, attempt: Attempt, *, at_once: bool) -> list[Event]:
    if not message.is_unsent:
        return []  # cancelled or bounced in the meantime
    state = State.REFUSED if attempt.outcome == Outcome.REFUSED else State.DELAYED
    longest = pauses.LONGEST_WAIT if attempt.cause else LONGEST_WAIT
    wait = timedelta() if at_once else pauses.wait_after(message.failures, longest)
    Message.objects.filter(pk=message.pk).update(
        state=state,
        server_reply=attempt.reply,
        due_at=None if state == State.REFUSED else timezone.now() + wait,
        failures=message.failures + 1,
        awaits_server=attempt.outcome == Outcome.UNREACHABLE,
    )
    return [] if state == message.state else [news.of_state(message, state)]
