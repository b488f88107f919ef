from typing import Any

from django import template
from django.db.models import Model, Prefetch

from core.access import actor_of
from core.audit import topic_of
from notifications import selectors
from notifications.joined import mentions
from notifications.models import NEEDS_READING, Incoming, IncomingKind, Message

register = template.Library()
MOST_SHOWN = 20


@register.filter
def is_questioned(message: Message) -> bool:
    """Whether mail has come that could be a bounce of it."""
    kinds = {answer.kind for answer in message.incoming.all()}
    is_unclear = bool(kinds & {IncomingKind.UNCLEAR, IncomingKind.UNREADABLE})
    return is_unclear or message.guesses.exists()


@register.inclusion_tag("notifications/_mail_list.html", takes_context=True)
def mail_list(context: template.RequestContext, topic: str | Model) -> dict[str, Any]:
    """The mail of a record that the user may read, with its replies."""
    topic = topic if isinstance(topic, str) else topic_of(topic)
    replies = Incoming.objects.filter(kind__in=[*NEEDS_READING, IncomingKind.AUTO_REPLY])
    rows = selectors.messages(actor_of(context.request), topic).prefetch_related(
        Prefetch("incoming", replies.defer("raw"))
    )
    found = list(rows[: MOST_SHOWN + 1])
    return {
        "mail": found[:MOST_SHOWN],
        "has_more": len(found) > MOST_SHOWN,
        "mentions": mentions(actor_of(context.request), topic),
        "topic": topic,
    }
