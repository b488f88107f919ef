from typing import Any

from django import template
from django.utils.safestring import SafeString

from complaints.models.cases import Complaint, Outcome
from complaints.privacy.veil import shown
from complaints.privacy.wording import why_withheld
from complaints.selectors.cases import history_of
from core.access import actor_of
from core.templatetags.parts import badge, history_panel
from rulebook.findings import State

register = template.Library()
register.filter(why_withheld)
_STATE_TONES = {State.MET: "good", State.NOT_MET: "bad", State.UNKNOWN: "warn"}


@register.simple_tag
def outcome_badge(outcome: str, is_covered: object = False) -> SafeString:
    return badge(*Outcome(outcome).look(is_covered=bool(is_covered)))


@register.simple_tag
def outcome_tone(outcome: str, is_covered: object = False) -> str:
    return Outcome(outcome).look(is_covered=bool(is_covered))[1]


@register.simple_tag
def state_badge(state: State) -> SafeString:
    return badge(state.label, _STATE_TONES[state])


@register.inclusion_tag("core/_history.html", takes_context=True)
def case_history(context: template.RequestContext, case: Complaint) -> dict[str, Any]:
    """The page lists the mail that went, so that is left out here."""
    events = history_of(actor_of(context.request), case).exclude(action="message.accepted")
    return history_panel(shown(case, events))
