"""Reading what would be sent, and approving it."""

from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.urls import reverse

from core.access import Role, actor_of, has_role
from core.views import form_page, posted
from plans.forms.plans import ApprovalForm
from plans.models.plans import NEEDS_APPROVAL, Plan
from plans.selectors.license_data import license_data
from plans.selectors.plans import visible_plans
from plans.selectors.sending import MOST_PLANS, advisories, dispatch_for
from plans.services.batches import grouped
from plans.services.sending import send_notices

LETTERS_LISTED = 100


def plan_send(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    if "plan" not in request.GET:
        return _choose_all(request)
    plans = _chosen(request)
    back: Plan | str = plans[0] if len(plans) == 1 else reverse("plan-list")

    def submit(data: dict[str, Any]) -> Plan | str:
        count = len(send_notices(actor=actor, plans=plans, insist=True, **data).notices)
        messages.success(request, f"Approved, with {count:,} notice{pluralize(count)} issued.")
        return back

    dispatch = dispatch_for(plans)
    by_rule = grouped(dispatch.letters, lambda letter: letter.rule)
    refused = {refusal.plan for refusal in dispatch.refusals}
    return form_page(
        request,
        ApprovalForm(posted(request), initial={"version": dispatch.version}),
        submit,
        title="Review and send",
        back=back,
        template="plans/send.html",
        context={
            "dispatch": dispatch,
            "letters": dispatch.letters[:LETTERS_LISTED],
            "advisories": advisories(plans),
            "license_data": license_data(plans[0].licensee, {plan.service for plan in plans}),
            "samples": [theirs[0] for theirs in by_rule.values()],
            "others": _query(plan.pk for plan in plans if plan not in refused),
            "may_approve": has_role(actor, Role.MANAGER),
        },
    )


def _choose_all(request: HttpRequest) -> HttpResponse:
    """Names the plans in the address, so that what is approved is what was read."""
    waiting = visible_plans(actor_of(request)).filter(NEEDS_APPROVAL)
    ids = waiting.values_list("pk", flat=True)[:MOST_PLANS]
    if not ids or "ticked" in request.GET:
        messages.info(request, "Tick the plans to send." if ids else "No plan needs approval.")
        return redirect("plan-list")
    return redirect(f"{request.path}?{_query(ids)}")


def _query(ids: Iterable[int]) -> str:
    return "&".join(f"plan={pk}" for pk in ids)


def _chosen(request: HttpRequest) -> list[Plan]:
    asked = set(request.GET.getlist("plan")[:MOST_PLANS])
    ids = [int(pk) for pk in asked if pk.isdecimal() and len(pk) <= 18]
    plans = list(visible_plans(actor_of(request)).filter(pk__in=ids))
    if len(plans) < len(asked):
        raise Http404("No such plan.")
    return plans
