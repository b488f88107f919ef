"""What a higher app says of who may still read mail. `RFDOCKET_MAIL_GUARD` names its module."""

from collections.abc import Sequence
from importlib import import_module
from typing import Protocol, cast

from django.conf import settings
from django.db.models import Q

from notifications.models import Message


class Guard(Protocol):
    def readable(self, licensee_id: int, topic: str = "") -> Q:
        """The condition on messages that are the licensee's own or shared with it."""

    def mark(self, messages: Sequence[Message]) -> None:
        """Set `lacks_details` on unsaved messages."""

    def why_not_send(self, message: Message) -> str:
        """Why its addressee may no longer have a message, if so."""

    def told_of_money(self, message: Message) -> set[int]:
        """The licensees that it tells about their money. Its sender may not cancel it."""


def guard() -> Guard:
    return cast(Guard, import_module(settings.RFDOCKET_MAIL_GUARD))
