"""Taking one person's details out of stored mail, and keeping the fact that it was sent.

The caller checks the permission, audits the erasure, and supplies `scrub`, which takes the
person's details out of a text.
"""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from email.message import Message as Part

from django.db import transaction
from django.db.models import Q, QuerySet

from core.models import Event
from notifications import mime
from notifications.compose import SUBJECT_LIMIT, WIRE, header_text, with_text
from notifications.models import (
    Attempt,
    Guess,
    Incoming,
    IncomingKind,
    Letter,
    Message,
    Source,
    State,
)

ERASED = "[erased]"
Scrub = Callable[[str], str]
_KEPT_HEADERS = ("Date", "Message-ID", "In-Reply-To", "Auto-Submitted")


@transaction.atomic
def erase_details(*, topic: str, addresses: Collection[str], scrub: Scrub) -> int:
    """Erase a person from a topic's mail, and count the mails that changed.

    Mail to or from their `addresses` loses all its content, and is cancelled if still unsent.
    Other mail is scrubbed, and loses its attachments, which cannot be searched.
    """
    theirs = {address.strip().lower() for address in addresses} - {""}
    messages = list(Message.objects.filter(topic=topic).select_for_update().order_by("id"))
    unmatched = Q(message=None, sender__in=theirs)
    arrivals = list(Incoming.objects.filter(Q(message__topic=topic) | unmatched))
    personal = {message.pk for message in messages if message.to.lower() in theirs}
    # They may have answered from an address that the case never knew.
    theirs |= {mail.sender for mail in arrivals if mail.message_id in personal} - {"", ERASED}
    scrub = _also_erasing(theirs, scrub)
    count = sum(_erase_message(message, scrub, message.pk in personal) for message in messages)
    for mail in arrivals:
        _erase_incoming(mail, scrub, whole=mail.message_id in personal or mail.sender in theirs)
    loose = _erase_unmatched(topic, personal, theirs, scrub)
    for letter in Letter.objects.filter(topic=topic).select_for_update().order_by("id"):
        subject, body = scrub(letter.subject)[:SUBJECT_LIMIT], scrub(letter.body)
        Letter.objects.filter(pk=letter.pk).update(subject=subject, body=body)
    for guess in Guess.objects.filter(message__topic=topic):
        Guess.objects.filter(pk=guess.pk).update(reason=scrub(guess.reason))
    for attempt in Attempt.objects.filter(message__topic=topic):
        Attempt.objects.filter(pk=attempt.pk).update(reply=scrub(attempt.reply))
    for event in Event.objects.filter(topic=topic, model__startswith="notifications."):
        event.summary, event.reason = scrub(event.summary), scrub(event.reason)
        event.save(update_fields=["summary", "reason"])
    return count + len(arrivals) + loose


@transaction.atomic
def erase_mentions(*, containing: str, scrub: Scrub) -> int:
    """Scrub the text of any topic's mail that holds `containing`, such as a case's number."""
    return scrub_messages(Message.objects.filter(mentioning(containing)), scrub)


def mentioning(text: str) -> Q:
    return Q(body__contains=text) | Q(subject__contains=text)


@transaction.atomic
def scrub_messages(messages: QuerySet[Message], scrub: Scrub) -> int:
    """Scrub the text of these messages and of their answers, and count the mails that changed."""
    count = 0
    for message in messages.select_for_update().order_by("id"):
        mail = mime.parse(message.source.raw)
        if mime.rewrite(mail, scrub):
            _save_scrubbed(message, scrub, mail.as_bytes())
            count += 1
            for answer in message.incoming.all():
                _erase_incoming(answer, scrub, whole=False)
                count += 1
            count += _scrub_where_found(Incoming.objects.filter(guesses__message=message), scrub)
    return count


def _erase_unmatched(
    topic: str, personal: Collection[int], addresses: Collection[str], scrub: Scrub
) -> int:
    """Mail that is not filed under the topic, such as a bounce that names only their address."""
    loose = Incoming.objects.exclude(message__topic=topic)
    guessed = Guess.objects.filter(message__topic=topic)
    whole = list(
        loose.filter(pk__in=guessed.filter(message__in=personal).values("incoming")).exclude(
            sender=ERASED
        )
    )
    for mail in whole:
        _erase_incoming(mail, scrub, whole=True)
    naming = Q(pk__in=guessed.values("incoming"))
    for address in addresses:
        naming |= Q(message=None) & (Q(body__icontains=address) | Q(subject__icontains=address))
    return len(whole) + _scrub_where_found(loose.filter(naming), scrub)


def _scrub_where_found(mails: QuerySet[Incoming], scrub: Scrub) -> int:
    """It may be about something else, so it keeps its attachments unless it names the person."""
    count = 0
    for mail in mails:
        texts = [mail.subject, mail.body, mail.report]
        with suppress(Exception):  # too malformed to take apart
            texts += mime.texts_of(mime.parse(mail.raw))
        if mail.kind == IncomingKind.UNREADABLE or any(scrub(text) != text for text in texts):
            _erase_incoming(mail, scrub, whole=False)
            count += 1
    return count


def _also_erasing(addresses: Collection[str], scrub: Scrub) -> Scrub:
    if not addresses:
        return scrub
    pattern = re.compile("|".join(map(re.escape, sorted(addresses, key=len, reverse=True))), re.I)
    return lambda text: scrub(pattern.sub(ERASED, text))


def _erase_message(message: Message, scrub: Scrub, whole: bool) -> bool:
    original = mime.parse(message.source.raw)
    text = mime.body_of(original)
    is_clean = (scrub(message.subject), scrub(text)) == (message.subject, text)
    if is_clean and not (whole or message.attachments):
        return False
    message.attachments = []
    if whole:
        message.to, message.to_name, message.body, text = ERASED, "", ERASED, ERASED
        if message.is_unsent:
            message.state, message.due_at = State.CANCELLED, None
    kept = ("From",) if whole else ("From", "To", "Reply-To")
    _save_scrubbed(message, scrub, _rebuilt(original, kept, scrub(message.subject), scrub(text)))
    return True


def _save_scrubbed(message: Message, scrub: Scrub, raw: bytes) -> None:
    message.subject, message.body = scrub(message.subject)[:SUBJECT_LIMIT], scrub(message.body)
    message.server_reply, message.erased = scrub(message.server_reply), True
    message.save()
    Source.objects.filter(message=message).update(raw=raw)


def _erase_incoming(mail: Incoming, scrub: Scrub, *, whole: bool) -> None:
    """Always rebuilt, since its HTML part or an enclosed copy may hold what its text does not."""
    mail.subject = ERASED if whole else scrub(mail.subject)[:SUBJECT_LIMIT]
    mail.body = ERASED if whole else scrub(mail.body)
    mail.report = scrub(mail.report)
    if whole:
        mail.sender, mail.sender_name = ERASED, ""
    mail.attachments, mail.erased = [], True
    kept = () if whole else ("From",)
    mail.raw = _rebuilt(mime.parse_headers(mail.raw), kept, mail.subject, mail.body)
    mail.save()


def _rebuilt(original: Part, also_kept: tuple[str, ...], subject: str, body: str) -> bytes:
    mail = Part(WIRE)
    for name in (*also_kept, *_KEPT_HEADERS):
        if name in original:
            mail[name] = original[name]
    mail["Subject"] = header_text(subject)
    mail["MIME-Version"] = "1.0"
    return with_text(mail, body).as_bytes()
