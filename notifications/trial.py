"""A test mail to ourselves. It takes the same queue and the same mailbox as any other."""

import re
import secrets

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction

from core import audit
from core.access import Actor, require_admin
from core.background import Job, wake
from core.models import Event
from notifications import mime, news, pauses
from notifications.compose import OWN_ID_HEADER, TEST_KIND, own_address
from notifications.models import Message
from notifications.services import cancel_message, queue_message

_TOPIC = "mail-test"
_READ_BACK = "message.read_back"
_SUBJECT = "RF Docket mail test"
_ANY_SUBJECT = re.compile(f"{_SUBJECT} [0-9a-f]{{8}}".encode())


@transaction.atomic
def send_test(*, actor: Actor) -> Message:
    require_admin(actor)
    if not settings.EMAIL_URL:
        raise ValidationError("No mail server is set up, so there is nothing to test.")
    if earlier := latest():
        cancel_message(actor=actor, message=earlier, reason="A new test takes its place.")
    code = secrets.token_hex(4)
    message = queue_message(
        key=f"{_TOPIC}:{code}",
        to=own_address(),
        subject=f"{_SUBJECT} {code}",
        body="An administrator sent this to learn whether mail works. It needs no answer.\n",
        topic=_TOPIC,
        kind=TEST_KIND,
        licensee_id=None,
    )
    audit.record(news.about(message, "message.test_asked", "Sent a test mail", actor=actor))
    pauses.cut_short(pauses.SENDING, pauses.READING)
    wake(Job.SWEEP)
    return message


def latest() -> Message | None:
    return Message.objects.filter(topic=_TOPIC).order_by("-id").first()


def read_back(message: Message) -> Event | None:
    return Event.objects.filter(topic=_TOPIC, action=_READ_BACK, object_id=message.pk).first()


def note_if_test(raw: bytes, folder: str, *, is_junk: bool) -> bool:
    """Whether this is a test mail itself, and not a bounce that quotes one."""
    head = re.split(rb"\r?\n\r?\n", raw[:100_000], maxsplit=1)[0]
    if not (found := _ANY_SUBJECT.search(head)):
        return False
    message = Message.objects.filter(topic=_TOPIC, subject=found[0].decode()).first()
    headers = mime.parse(head + b"\r\n\r\n")
    ids = [mime.readable(headers[name]) for name in (OWN_ID_HEADER, "Message-ID")]
    if not message or message.message_id not in ids:
        return False
    if not read_back(message):
        where = f"the Junk folder “{folder}”" if is_junk else folder
        audit.record(news.about(message, _READ_BACK, f"It was read back from {where}"))
    return True
