from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction

from core import writes
from core.access import Actor, require_admin
from core.models import RuleEnd
from dashboard.selectors.rules import topic_of_rule
from rulebook.catalogue import RuleText
from rulebook.phrases import spell_date


def _locked_end(text: RuleText) -> RuleEnd | None:
    return RuleEnd.objects.select_for_update().filter(citation=text.citation).first()


@transaction.atomic
def record_end(*, actor: Actor, text: RuleText, ended_on: date, source: str) -> None:
    require_admin(actor)
    if text.in_force_from and ended_on <= text.in_force_from:
        began = spell_date(text.in_force_from)
        raise ValidationError({"ended_on": f"Give a day after {began}, when the rule began."})
    writes.save(
        actor,
        _locked_end(text) or RuleEnd(citation=text.citation),
        {"ended_on": ended_on, "source": source},
        action="rule.ended",
        summary=f"Recorded that {text.citation} no longer applies from {spell_date(ended_on)}.",
        topic=topic_of_rule(text),
    )


@transaction.atomic
def remove_end(*, actor: Actor, text: RuleText) -> None:
    require_admin(actor)
    if end := _locked_end(text):
        summary = f"Removed the end date of {text.citation}."
        writes.delete(actor, end, action="rule.ended", summary=summary, topic=topic_of_rule(text))
