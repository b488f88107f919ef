from django import template
from django.utils.safestring import SafeString

from complaints.models.cases import Outcome
from core.templatetags.parts import badge
from rulebook.findings import State

register = template.Library()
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
