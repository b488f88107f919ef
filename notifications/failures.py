"""Failed mail that nobody has dealt with. A joined mail fails for the sender of each letter."""

from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from core.access import Actor
from notifications.models import FAILED, Letter, Message

# A plan lists its own failed notices, with the action that mends them.
_SHOWN_ELSEWHERE = ("notice",)
_ANY = Q()


def failed_alone() -> QuerySet[Message]:
    is_joined = Exists(Letter.objects.filter(message=OuterRef("pk")))
    return Message.objects.filter(~is_joined, state__in=FAILED, dismissed=False)


def failed_letters() -> QuerySet[Letter]:
    failed = Message.objects.filter(state__in=FAILED)
    return Letter.objects.filter(message__in=failed, dismissed=False)


class Failure(NamedTuple):
    """A lone message, or one letter of a joined one."""

    message_id: int
    to: str
    topic: str
    kind: str
    subject: str
    licensee_id: int | None
    shared_with: int | None
    is_joined: bool

    @property
    def reader(self) -> str | int | None:
        """What like failures have in common: the address, or the licensee that has none."""
        return self.to.lower() or self.shared_with


def failures_of(actor: Actor, which: Q = _ANY) -> list[Failure]:
    """Those that the actor's licensee sent, newest first; for an administrator, everyone's."""
    mine = which & sent_by(actor)
    shared = ("topic", "kind", "subject", "licensee_id", "shared_with")
    alone = failed_alone().filter(mine).values_list("id", "to", *shared)
    letters = failed_letters().filter(mine).values_list("message", "message__to", *shared)
    found = [Failure._make((*row, False)) for row in alone]
    found += [Failure._make((*row, True)) for row in letters]
    return sorted(found, key=lambda failure: -failure.message_id)


def sent_by(actor: Actor) -> Q:
    own = _ANY if actor.is_admin else Q(licensee_id=actor.licensee_id or 0)
    return own & ~Q(kind__in=_SHOWN_ELSEWHERE)


def like(actor: Actor, message_id: int) -> list[Failure]:
    """The actor's failures with the same reader as that message, if it is one of them."""
    found = failures_of(actor)
    readers = {one.reader for one in found if one.message_id == message_id}
    return [one for one in found if one.reader in readers]
