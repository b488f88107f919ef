"""Mail that needs a person."""

from collections.abc import Sequence

from django.urls import reverse

from core.access import Actor, Role, has_role
from core.agenda import Item, Urgency, first_few, grouped
from notifications import pauses
from notifications.failures import Failure, failures_of
from notifications.models import Cause, Incoming, Message, Pause, State
from rulebook.phrases import spell_count


def needs_attention(actor: Actor) -> list[Item]:
    mine = Message.objects.order_by("-id")
    if not actor.is_admin:
        mine = mine.filter(licensee_id=actor.licensee_id or 0)
    outbox = reverse("message-list")
    # A licensee with no address has its line among the cases, where its name is known.
    failed = [one for one in failures_of(actor) if one.to or not one.shared_with]
    items = first_few(
        grouped(failed, lambda failure: failure.reader),
        lambda alike: _failures(actor, alike),
        more="More mail has failed",
        more_url=f"{outbox}?needs_attention=true",
        among=failed,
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


def _failures(actor: Actor, alike: Sequence[Failure]) -> Item:
    latest = Message.objects.defer("body").get(pk=alike[0].message_id)
    if len(alike) == 1 and not alike[0].is_joined:
        return _failure(latest)
    count = len({one.message_id for one in alike})
    title = f"{spell_count(count, 'mail')} to {latest.to} failed"
    cases = {one.topic for one in alike if one.topic.startswith("complaint:")}
    about = f"The news of {spell_count(len(cases), 'case')} did not arrive. " if cases else ""
    # The server's words on a joined mail may quote another licensee's part of it.
    why = "" if alike[0].is_joined else latest.server_reply
    action, url = "Put it right", reverse("message-failures", args=[latest.pk])
    if not has_role(actor, Role.STAFF):
        action, url = "See them", f"{reverse('message-list')}?needs_attention=true"
    return Item(Urgency.NOW, title, f"{about}{why}".strip(), action, url)


def _failure(message: Message) -> Item:
    verb = "bounced" if message.state == State.BOUNCED else "was refused"
    detail = f"{message.subject}. {message.server_reply}"
    return Item(Urgency.NOW, f"{message} {verb}", detail, "Open", message.get_absolute_url())
