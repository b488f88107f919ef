"""Filing one incoming mail, once. Nothing here ever sends mail, so no loop can start."""

import hashlib
from collections.abc import Collection, Sequence
from datetime import datetime

from django.db import IntegrityError, transaction
from django.utils import timezone

from core import audit, writes
from core.access import PRODUCT, Actor
from notifications import news
from notifications.compose import SUBJECT_LIMIT
from notifications.inbox import guesses, matching
from notifications.inbox.classify import VERSION
from notifications.inbox.clues import Clues, addresses_in
from notifications.inbox.reading import LONGEST_REPORT, Reading, read
from notifications.models import NEEDS_READING, Incoming, IncomingKind, Message, State
from notifications.text import mask_links, one_line

NOT_HARMLESS = (IncomingKind.BOUNCE, *NEEDS_READING)
_ACTIONS: dict[str, str] = {
    IncomingKind.REPLY: "reply.received",
    IncomingKind.AUTO_REPLY: "auto_reply.received",
    IncomingKind.RECEIPT: "receipt.received",
    IncomingKind.UNCLEAR: "unclear.received",
    IncomingKind.UNREADABLE: "unclear.received",
}
_ELSEWHERE = "It is about {}, to which the message may have been forwarded."


def file_mail(
    raw: bytes, received_at: datetime | None = None, note: str = "", *, answers_only: bool = False
) -> Incoming | None:
    """Keep the mail and act on it. None if it is already on file, or is a copy of our own.

    With `answers_only`, for a Junk folder, it is kept only if it is a bounce or an answer.
    """
    reading = read(raw)
    if matching.is_own_copy(reading):
        return None
    incoming = reading.incoming
    incoming.received_at = received_at or timezone.now()
    incoming.report = f"{incoming.report} {note}".strip()
    return _file(reading, answers_only=answers_only)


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
        classifier_version=VERSION,
        subject=one_line(f"Report on the mail to {address}", SUBJECT_LIMIT),
        report=mask_links(one_line(report, LONGEST_REPORT)),
        raw=raw,
        received_at=received_at,
    )
    clues = Clues(ids=[message.message_id] if message else [])
    return _file(Reading(incoming, clues, frozenset(addresses_in(address))))


def _file(reading: Reading, *, answers_only: bool = False) -> Incoming | None:
    incoming = reading.incoming
    # Asked first, so that a batch settled in between is either found or waited for.
    is_sending = Message.objects.filter(claim__isnull=False).exists()
    named, candidates = matching.named_by(reading.clues.ids), matching.Candidates()
    if not named and incoming.kind in NOT_HARMLESS:
        candidates = matching.by_address(reading, incoming)
    if answers_only and not (named or candidates.messages or incoming.kind == IncomingKind.BOUNCE):
        return None
    incoming.awaits_server_id = is_sending and not named
    with transaction.atomic():
        if not _save_if_new(incoming):
            return None
        if named:
            file_under_named(incoming, named, reading.about)
        elif candidates.messages:
            guesses.guess_by_address(incoming, candidates)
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


def file_under_named(incoming: Incoming, named: Sequence[Message], about: Collection[str]) -> None:
    """Under the likeliest of the messages that it names, and as doubt or a bounce on the rest."""
    concerned = [each for each in named if not matching.is_about_another(each, about)]
    if not concerned:
        doubt_report_on_another(incoming, about)
    others = [*concerned, *(each for each in named if each not in concerned)]
    # Filing it would show all that it quotes to the readers of that one message.
    if matching.have_the_same_readers(named):
        attach(incoming, others.pop(0))
    else:
        incoming.reader_id = None
        incoming.save()
    if incoming.kind in NOT_HARMLESS:
        guesses.guess_by_id(incoming, others)
    if incoming.kind == IncomingKind.BOUNCE:
        for message in (each for each in others if about and each in concerned):
            _change_state(writes.lock(message), incoming.kind, guesses.describe(incoming), PRODUCT)


def doubt_report_on_another(incoming: Incoming, about: Collection[str]) -> None:
    """Whether a failure at a forward or a list's member matters is for a person to say."""
    incoming.kind = IncomingKind.UNCLEAR
    addresses = ", ".join(sorted(about)[:5])
    incoming.report = f"{_ELSEWHERE.format(addresses)} {incoming.report}".strip()


def attach(incoming: Incoming, message: Message, actor: Actor = PRODUCT) -> None:
    message = incoming.message = writes.lock(message)
    if message.secret:
        incoming.body, incoming.attachments = "", []
    incoming.dismissed, incoming.reader_id, incoming.awaits_server_id = False, None, False
    incoming.save()
    guesses.withdraw(incoming, actor)
    if action := _ACTIONS.get(incoming.kind):
        audit.record(news.about(message, action, str(incoming), actor=actor, subject=incoming))
    _change_state(message, incoming.kind, incoming.report or incoming.subject, actor)


def _change_state(message: Message, kind: str, words: str, actor: Actor) -> None:
    if state := _state_after(kind, message):
        message.state, message.server_reply = state, words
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
