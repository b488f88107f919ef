"""Which of our messages a mail is about: surely, by an id, or perhaps, by an address."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Lower

from notifications.compose import own_address, wire_address
from notifications.inbox.clues import is_our_id
from notifications.inbox.reading import Reading
from notifications.models import Attempt, Incoming, IncomingKind, Message, Outcome

_CLOCK_SKEW = timedelta(minutes=2)  # between the mailbox's server and ours
# A clearance rests on notices for months. Other mail is answered soon or never.
_NOTICES_MATTER_FOR = timedelta(days=366)
_OTHER_MAIL_MATTERS_FOR = timedelta(days=30)
_MAY_HAVE_GONE = (Outcome.PENDING, Outcome.ACCEPTED, Outcome.UNKNOWN)


@dataclass(frozen=True)
class Candidates:
    messages: list[Message] = field(default_factory=list)
    reader_id: int | None = None  # the one licensee that the mail can concern


def named_by(ids: Sequence[str]) -> list[Message]:
    """The messages that bear these ids, in the same order."""
    if not ids:
        return []
    ours = list(filter(is_our_id, ids))
    rows = Message.objects.filter(Q(message_id__in=ours) | Q(server_id__in=ids)).defer("body")
    by_id: dict[str, set[Message]] = {}
    for row in rows:
        for name in (row.message_id, row.server_id):
            by_id.setdefault(name, set()).add(row)
    # An id that a server gave to two messages tells nothing.
    found = (row for name in ids if len(by_id.get(name, ())) == 1 for row in by_id[name])
    return list(dict.fromkeys(found))


def is_own_copy(reading: Reading) -> bool:
    """A server may have replaced its Message-ID or its sender, and a test has no message."""
    mail = reading.incoming
    is_from_us = mail.sender == own_address().lower()
    if is_from_us and reading.is_marked:
        return True
    return any(is_from_us or _reads_like(mail, ours) for ours in named_by(reading.own_ids))


def _reads_like(mail: Incoming, ours: Message) -> bool:
    opening = ours.body.split()[:30]
    return mail.subject == ours.subject and mail.body.split()[: len(opening)] == opening


def is_about_another(message: Message, about: Collection[str]) -> bool:
    """Whether a report speaks only of addresses that the message was forwarded to."""
    ours = {message.to.lower(), wire_address(message.to).lower()}
    return bool(about) and not message.erased and ours.isdisjoint(about)


def have_the_same_readers(messages: Iterable[Message]) -> bool:
    return len({(each.licensee_id, each.shared_with, each.secret) for each in messages}) == 1


def by_address(reading: Reading, incoming: Incoming) -> Candidates:
    """By the address that it is from or says has failed, or else by any address in it."""
    clues, at = reading.clues, incoming.received_at
    is_personal = incoming.kind == IncomingKind.REPLY
    sent = _sent_to([incoming.sender] if is_personal else [*reading.about, *clues.recipients], at)
    # A stranger who mentions a licensee's correspondent has not written to that licensee.
    may_be_shown = bool(sent) or not is_personal
    if sent and not is_personal:
        sent = _sent_to([incoming.sender, *reading.about, *clues.recipients], at)
    sent = sent or _sent_to([incoming.sender, *clues.mentioned], at)
    owners = {None if message.secret else message.licensee_id for message in sent}
    recent = at - _OTHER_MAIL_MATTERS_FOR
    live = [message for message in sent if message.kind == "notice" or message.queued_at >= recent]
    return Candidates(live, owners.pop() if live and may_be_shown and len(owners) == 1 else None)


def _sent_to(addresses: Iterable[str], before: datetime) -> list[Message]:
    latest = before + _CLOCK_SKEW
    tried = Attempt.objects.filter(
        message=OuterRef("pk"), at__lte=latest, outcome__in=_MAY_HAVE_GONE
    )
    rows = Message.objects.alias(address=Lower("to")).filter(
        Q(accepted_at__lte=latest) | Exists(tried),
        address__in={form for address in addresses if address for form in _spellings(address)},
        queued_at__range=(before - _NOTICES_MATTER_FOR, latest),
    )
    return sorted(rows.defer("body", "attachments"), key=lambda message: message.pk)


def _spellings(address: str) -> set[str]:
    """A server names an international domain in ASCII, and we keep it as it was typed."""
    local, _, domain = address.rpartition("@")
    with suppress(UnicodeError):
        return {address, f"{local}@{domain.encode().decode('idna')}"}
    return {address}
