"""Taking one person's details out of stored mail, and keeping the fact that it was sent."""

import re
from collections.abc import Callable, Collection
from email.message import Message as Part
from functools import partial

from django.db import transaction
from django.db.models import Q

from core.models import Event
from notifications import mime
from notifications.compose import WIRE, header_text, with_text
from notifications.models import Attempt, Incoming, Message, Source, State

ERASED = "[erased]"
Scrub = Callable[[str], str]
_KEPT_HEADERS = ("Date", "Message-ID", "In-Reply-To", "Auto-Submitted")


@transaction.atomic
def erase_details(*, topic: str, addresses: Collection[str], details: Collection[str]) -> int:
    """Erase a person from a topic's mail. The caller checks the permission and audits it.

    Mail to or from their `addresses` loses all its content, and is cancelled if still unsent.
    Other mail loses those addresses, the `details` (name, phone, street) and its attachments,
    which cannot be searched. Returns how many mails changed.
    """
    theirs = {address.strip().casefold() for address in addresses if address.strip()}
    messages = list(Message.objects.filter(topic=topic).select_for_update().order_by("id"))
    unmatched = Q(message=None, sender__in=theirs)
    arrivals = list(Incoming.objects.filter(Q(message__topic=topic) | unmatched))
    personal = {message.pk for message in messages if message.to.casefold() in theirs}
    # They may have answered from an address that the case never knew.
    theirs |= {mail.sender.casefold() for mail in arrivals if mail.message_id in personal} - {""}
    scrub = _scrubber([*theirs, *details])
    count = sum(_erase_message(message, scrub, message.pk in personal) for message in messages)
    for mail in arrivals:
        whole = mail.message_id in personal or mail.sender.casefold() in theirs
        count += _erase_incoming(mail, scrub, whole)
    for attempt in Attempt.objects.filter(message__topic=topic):
        Attempt.objects.filter(pk=attempt.pk).update(reply=scrub(attempt.reply))
    for event in Event.objects.filter(topic=topic, model__startswith="notifications."):
        event.summary, event.reason = scrub(event.summary), scrub(event.reason)
        event.save(update_fields=["summary", "reason"])
    return count


def _scrubber(terms: Collection[str]) -> Scrub:
    """Matches whole words in any case, even where a line or its quoting marks break them up."""
    lines = {line for term in terms for line in (term, *term.splitlines()) if line.strip()}
    patterns = [
        r"[\s>]+".join(map(re.escape, line.split()))
        for line in sorted(lines, key=len, reverse=True)
    ]
    if not patterns:
        return str
    return partial(re.compile(rf"(?<!\w)(?:{'|'.join(patterns)})(?!\w)", re.I).sub, ERASED)


def _erase_message(message: Message, scrub: Scrub, whole: bool) -> bool:
    original = mime.parse(message.source.raw)
    text = mime.body_of(original)
    if not (
        whole or message.attachments or scrub(message.subject + text) != message.subject + text
    ):
        return False
    message.subject = scrub(message.subject)[:300]
    message.server_reply = scrub(message.server_reply)
    message.attachments, message.erased = [], True
    if whole:
        message.to, message.to_name, message.body = ERASED, "", ERASED
        if message.is_unsent:
            message.state, message.due_at = State.CANCELLED, None
    else:
        message.body = scrub(message.body)
    message.save()
    kept = ("From",) if whole else ("From", "To", "Reply-To")
    raw = _rebuilt(original, kept, message.subject, ERASED if whole else scrub(text))
    Source.objects.filter(message=message).update(raw=raw)
    return True


def _erase_incoming(mail: Incoming, scrub: Scrub, whole: bool) -> bool:
    """Always rebuilt, since its HTML part or an enclosed copy may hold what its text does not."""
    mail.subject = ERASED if whole else scrub(mail.subject)[:300]
    mail.body = ERASED if whole else scrub(mail.body)
    mail.report = scrub(mail.report)
    if whole:
        mail.sender, mail.sender_name = ERASED, ""
    mail.attachments, mail.erased = [], True
    mail.raw = _rebuilt(
        mime.parse_headers(mail.raw), () if whole else ("From",), mail.subject, mail.body
    )
    mail.save()
    return True


def _rebuilt(original: Part, also_kept: tuple[str, ...], subject: str, body: str) -> bytes:
    mail = Part(WIRE)
    for name in (*also_kept, *_KEPT_HEADERS):
        if name in original:
            mail[name] = original[name]
    mail["Subject"] = header_text(subject)
    mail["MIME-Version"] = "1.0"
    return with_text(mail, body).as_bytes()
