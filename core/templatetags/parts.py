"""The parts that pages are built from. Every template has them without a `load`."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.db.models import Model
from django.utils.html import format_html
from django.utils.safestring import SafeString

from core import selectors
from core.access import Actor, Role, actor_of, has_role
from core.audit import topic_of
from core.history import as_sentence, changes_of
from core.models import Event
from core.paging import Page

register = template.Library()
register.filter(as_sentence)
RECENT_EVENTS = 8


@register.simple_tag
def badge(text: str, tone: str = "plain") -> SafeString:
    """A state in words. Tones: plain, info, good, warn, bad."""
    return format_html('<span class="badge {}">{}</span>', tone, text)


@register.filter
def is_at_least(actor: Actor, role: str) -> bool:
    return has_role(actor, Role(role))


@register.inclusion_tag("core/_history.html", takes_context=True)
def history(context: template.RequestContext, record: Model, without: str = "") -> dict[str, Any]:
    """`without` names an action that the page already shows in another way."""
    events = selectors.history(actor_of(context.request), topic_of(record)).exclude(action=without)
    return history_panel(events)


def history_panel(events: Iterable[Event]) -> dict[str, Any]:
    entries = [(event, changes_of(event)) for event in events]
    return {"recent": entries[:RECENT_EVENTS], "earlier": entries[RECENT_EVENTS:]}


@register.inclusion_tag("core/_pages.html", takes_context=True)
def pages(context: template.RequestContext, page: Page[Any]) -> dict[str, Any]:
    def link(number: int) -> str:
        query = context.request.GET.copy()
        query["page"] = str(number)
        return f"?{query.urlencode()}"

    return {
        "page": page,
        "previous": link(page.number - 1) if page.number > 1 else "",
        "next": link(page.number + 1) if page.has_next else "",
    }
