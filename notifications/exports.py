"""The two lists of mail as files: the facts of each delivery, without the text."""

from collections.abc import Iterator

from django.db.models import QuerySet

from core.access import Actor
from core.tables import ExportKind, ExportRow
from notifications import selectors
from notifications.models import Incoming, Message

_SENT = (
    "id",
    "topic",
    "to",
    "subject",
    "queued_at",
    "state",
    "accepted_at",
    "server_reply",
    "message_id",
)
_RECEIVED = ("id", "message", "kind", "sender", "subject", "received_at", "report")


def _sent_rows(actor: Actor, messages: QuerySet[Message]) -> Iterator[ExportRow]:
    yield from messages.values(*_SENT).iterator()


def _received_rows(actor: Actor, mails: QuerySet[Incoming]) -> Iterator[ExportRow]:
    yield from mails.values(*_RECEIVED).iterator()


OUTBOX = ExportKind("outbox", "Outbox", _SENT, selectors.messages, _sent_rows)
RECEIVED = ExportKind(
    "received-mail", "Received mail", _RECEIVED, selectors.incoming, _received_rows
)
