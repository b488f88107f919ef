"""Mail that needs a person."""

from django.urls import reverse

from core.access import Actor
from core.agenda import FEW, Item, Urgency, first_few
from notifications import pauses
from notifications.models import FAILED, Cause, Incoming, Message, Pause, State

# A plan lists its own failed notices, with the action that mends them.
_SHOWN_ELSEWHERE = ("notice",)


def needs_attention(actor: Actor) -> list[Item]:
    mine = Message.objects.order_by("-id")
    if not actor.is_admin:
        mine = mine.filter(licensee_id=actor.licensee_id or 0)
    outbox = reverse("message-list")
    failed = mine.filter(state__in=FAILED, dismissed=False).exclude(kind__in=_SHOWN_ELSEWHERE)
    items = first_few(
        failed.defer("body")[FEW],
        _failure,
        more="More mail has failed",
        more_url=f"{outbox}?needs_attention=true",
    )
    if pause := pauses.holding(mine):
        items.append(_paused(pause, outbox))
    elif delayed := mine.filter(state=State.DELAYED, due_at__isnull=False).first():
        detail = f"It is tried again by itself. The latest answer: {delayed.server_reply}"
        url = f"{outbox}?state=delayed"
        items.append(Item(Urgency.NOW, "Mail is waiting to be accepted", detail, "See it", url))
    if mine.filter(state=State.HELD).exists():
        detail = "No mail server is set up (EMAIL_URL), so nothing is sent and no clock starts."
        items.append(
            Item(Urgency.WAITING, "Mail is held", detail, "Read it", f"{outbox}?state=held")
        )
    if actor.is_admin and Incoming.objects.filter(message=None, dismissed=False).exists():
        title, detail = "Incoming mail is unmatched", "It names no message that RF Docket sent."
        url = f"{reverse('incoming-list')}?unmatched=true"
        items.append(Item(Urgency.WAITING, title, detail, "File it", url))
    return items


def _paused(pause: Pause, url: str) -> Item:
    urgency = Urgency.WAITING if pause.cause == Cause.RATE else Urgency.NOW
    detail = f"{pause}. Mail waits, starts no clock, and goes by itself when it can."
    return Item(urgency, "Outgoing mail is paused", detail, "See why", url)


def _failure(message: Message) -> Item:
    verb = "bounced" if message.state == State.BOUNCED else "was refused"
    detail = f"{message.subject}. {message.server_reply}"
    return Item(Urgency.NOW, f"{message} {verb}", detail, "Open", message.get_absolute_url())
