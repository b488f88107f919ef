"""Filing one incoming mail, once. Nothing here ever sends mail, so no loop can start."""

import hashlib
import logging
import re
from datetime import datetime
from email.message import Message as Part

from django.db import IntegrityError, transaction
from django.utils import timezone

from core import audit, writes
from core.access import PRODUCT, Actor
from notifications import mime, news
from notifications.compose import SUBJECT_LIMIT
from notifications.inbox.classify import answered_ids, classify, sender_of
from notifications.models import NEEDS_READING, Guess, Incoming, IncomingKind, Message, State
from notifications.text import mask_links, one_line

logger = logging.getLogger(__name__)
_LONGEST_BODY = 200_000
_ACTIONS: dict[str, str] = {
    IncomingKind.REPLY: "reply.received",
    IncomingKind.AUTO_REPLY: "auto_reply.received",
    IncomingKind.RECEIPT: "receipt.received",
}


def file_mail(
    raw: bytes, received_at: datetime | None = None, note: str = "", *, answers_only: bool = False
) -> Incoming | None:
    """Keep the mail and act on it. None if it is already on file, or is a copy of our own.

    With `answers_only`, for a Junk folder, it is kept only if it is a bounce or an answer.
    """
    try:
        mail = mime.parse(raw)
        own_id, answered = mime.readable(mail["Message-ID"]), answered_ids(mail)
        incoming = _read(mail, raw)
    except Exception as error:
        logger.warning("An incoming mail cannot be read, and is kept as it came: %r", error)
        own_id, answered = "", []
        incoming = Incoming(
            kind=IncomingKind.UNREADABLE, fingerprint=hashlib.sha256(raw).hexdigest()
        )
    ours = Message.objects.in_bulk([own_id, *answered], field_name="message_id")
    if own_id in ours:
        return None
    incoming.raw, incoming.received_at = raw, received_at or timezone.now()
    incoming.report = f"{incoming.report} {note}".strip()
    message = next((ours[each] for each in answered if each in ours), None)
    if answers_only and not message and incoming.kind != IncomingKind.BOUNCE:
        return None
    with transaction.atomic():
        if not _save_if_new(incoming):
            return None
        if message:
            attach(incoming, message)
    return incoming


@transaction.atomic
def file_report(
    *,
    message: Message | None,
    address: str,
    kind: IncomingKind,
    report: str,
    fingerprint: str,
    raw: bytes,
    received_at: datetime,
) -> Incoming | None:
    """File what a mail provider reports about `address`. None if it is already on file."""
    incoming = Incoming(
        fingerprint=hashlib.sha256(fingerprint.encode(errors="replace")).hexdigest(),
        kind=kind,
        subject=one_line(f"Report on the mail to {address}", SUBJECT_LIMIT),
        report=mask_links(one_line(report, 2000)),
        raw=raw,
        received_at=received_at,
    )
    if not _save_if_new(incoming):
        return None
    if message:
        attach(incoming, message)
    elif kind in (IncomingKind.BOUNCE, *NEEDS_READING):
        reason = f"The mail provider reported a failure at {address}, and named no message."
        sent = Message.objects.filter(to__iexact=address, accepted_at__lte=received_at)
        Guess.objects.bulk_create(Guess(incoming=incoming, message=m, reason=reason) for m in sent)
    return incoming


def _save_if_new(incoming: Incoming) -> bool:
    if Incoming.objects.filter(fingerprint=incoming.fingerprint).exists():
        return False
    try:
        with transaction.atomic():
            incoming.save()
    except IntegrityError:
        return False  # a second sweep is reading the same mailbox
    return True


def attach(incoming: Incoming, message: Message, actor: Actor = PRODUCT) -> None:
    message = incoming.message = writes.lock(message)
    if message.secret:
        incoming.body, incoming.attachments = "", []
    incoming.dismissed = False
    incoming.save()
    if action := _ACTIONS.get(incoming.kind):
        audit.record(news.about(message, action, str(incoming), actor=actor, subject=incoming))
    if state := _state_after(incoming.kind, message):
        message.state, message.server_reply = state, incoming.report or incoming.subject
        if state == State.BOUNCED:
            message.due_at, message.dismissed = None, False
        message.save()
        audit.record(news.of_state(message, state, actor=actor))


def _state_after(kind: str, message: Message) -> State | None:
    if kind == IncomingKind.BOUNCE and message.state not in (State.BOUNCED, State.CANCELLED):
        return State.BOUNCED
    if kind == IncomingKind.DELAY and message.state == State.ACCEPTED:
        return State.DELAYED
    if kind == IncomingKind.RECEIPT and message.state == State.DELAYED and message.accepted_at:
        return State.ACCEPTED
    return None


def _read(mail: Part, raw: bytes) -> Incoming:
    kind, report = classify(mail)
    name, address = sender_of(mail)
    return Incoming(
        fingerprint=_fingerprint(mail, raw),
        kind=kind,
        sender=address,
        sender_name=name,
        subject=mask_links(mime.readable(mail["Subject"]))[:SUBJECT_LIMIT],
        body=mime.mask_quoted(mime.body_of(mail))[:_LONGEST_BODY],
        report=mask_links(report),
        attachments=[
            {"name": file.name, "size": len(file.content)} for file in mime.attachments_of(mail)
        ],
    )


def _fingerprint(mail: Part, raw: bytes) -> str:
    """The same for two deliveries of one mail, whose trace headers differ."""
    headers = [mime.readable(mail[name]) for name in ("Message-ID", "From", "Date", "In-Reply-To")]
    body = re.split(rb"\r?\n\r?\n", raw, maxsplit=1)[-1]
    return hashlib.sha256(repr(headers).encode() + body).hexdigest()
