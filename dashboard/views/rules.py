from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from accounts.access import user_of
from core import selectors
from core.access import actor_of, require_admin
from core.history import changes_of
from core.views import form_page, posted
from dashboard.forms.rules import RuleEndForm
from dashboard.selectors.rules import ListedRule, get_rule, listed_rules, topic_of_rule
from dashboard.services.rules import record_end, remove_end
from rulebook.catalogue import NO_LEGAL_ADVICE, currency_of


def _place_of(rule: ListedRule) -> str:
    return f"{reverse('rule-list')}?all#rule-{rule.text.slug}"


@require_safe
def rule_list(request: HttpRequest) -> HttpResponse:
    every, operates = listed_rules(), user_of(request).licensee.operates
    own = [rule for rule in every if any(map(operates, rule.text.services))]
    rules = every if "all" in request.GET else own
    context = {
        "title": "Rules",
        "rules": rules,
        "hides_some": len(rules) < len(every),
        "no_legal_advice": NO_LEGAL_ADVICE,
        "currency": currency_of(rule.text for rule in rules),
    }
    return render(request, "dashboard/rules/list.html", context)


def rule_end(request: HttpRequest, slug: str) -> HttpResponse:
    actor, rule = actor_of(request), get_rule(slug)
    require_admin(actor)

    def submit(data: dict[str, Any]) -> str:
        record_end(actor=actor, text=rule.text, **data)
        return _place_of(rule)

    initial = {"ended_on": rule.end.ended_on, "source": rule.end.source} if rule.end else {}
    events = selectors.history(actor, topic_of_rule(rule.text))
    return form_page(
        request,
        RuleEndForm(posted(request), initial=initial),
        submit,
        title=f"End date of {rule.text.citation}",
        intro=(
            "From this day the rule creates no duty here. Open work is assessed again, closed "
            "cases that would change are flagged for review, and earlier findings stand."
        ),
        done="The end date is recorded.",
        back=_place_of(rule),
        template="dashboard/rules/end.html",
        context={"rule": rule, "entries": [(event, changes_of(event)) for event in events]},
        foresee=True,
    )


def rule_end_remove(request: HttpRequest, slug: str) -> HttpResponse:
    actor, rule = actor_of(request), get_rule(slug)
    require_admin(actor)

    def submit(data: dict[str, Any]) -> str:
        remove_end(actor=actor, text=rule.text)
        return _place_of(rule)

    return form_page(
        request,
        forms.Form(posted(request)),
        submit,
        title=f"Remove the end date of {rule.text.citation}?",
        intro="The work that the date affected is assessed again.",
        button="Remove the end date",
        done="The end date is removed.",
        back=_place_of(rule),
        foresee=True,
    )
