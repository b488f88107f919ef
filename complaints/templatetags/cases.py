from django import template
from django.utils.safestring import SafeString

from complaints.models.cases import Outcome
from core.templatetags.parts import badge
from rulebook.findings import State

register = template.Library()
_STATE_TONES = {State.MET: "good", State.NOT_MET: "bad", State.UNKNOWN: "warn"}


@register.simple_tag
def outcome_badge(outcome: str, is_covered: object = False) -> SafeString:
    if is_covered and outcome == Outcome.NOT_OWED:
        return badge("Not owed, but covered", "info")
    return badge(Outcome(outcome).label, Outcome(outcome).tone)


@register.simple_tag
def outcome_tone(outcome: str, is_covered: object = False) -> str:
    return "info" if is_covered and outcome == Outcome.NOT_OWED else Outcome(outcome).tone


@register.simple_tag
def state_badge(state: State) -> SafeString:
    return badge(state.label, _STATE_TONES[state])
