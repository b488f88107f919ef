"""Entering and changing a plan, and recording how it ended."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from accounts.models import Licensee
from core.access import Role, actor_of, require_role
from core.forms import ReasonForm
from core.views import form_page, posted
from plans.documents.cancellations import cancellations_of
from plans.forms.plans import CancelForm, PlanForm, StartForm
from plans.models.plans import DETAIL_FIELDS, Plan, PlanService
from plans.selectors.changes import changeable_transmitters, details_of
from plans.selectors.starts import start_problems
from plans.services import plans, starts
from plans.views.plans import plan_or_404
from stations.drawings import pin_map


def plan_to_work_on(request: HttpRequest, pk: int) -> Plan:
    plan = plan_or_404(request, pk)
    require_role(actor_of(request), Role.STAFF, plan.licensee_id)
    return plan


def plan_add(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    require_role(actor, Role.STAFF)
    own = Licensee.objects.get(pk=actor.licensee_id or 0)
    services = [each for each in PlanService if own.operates(each)] or list(PlanService)
    service = next((s for s in PlanService if s == request.GET.get("service")), services[0])
    transmitters = changeable_transmitters(actor).filter(service=service)
    initial: dict[str, Any] = {"licensee": own}
    if (asked := request.GET.get("transmitter", "")[:18]).isdecimal():
        initial |= details_of(get_object_or_404(transmitters, pk=int(asked)))
    asks_licensee = actor.is_admin and Licensee.objects.filter(merged_into=None).count() > 1
    form = PlanForm(posted(request), initial=initial, service=service, asks_licensee=asks_licensee)

    def submit(data: dict[str, Any]) -> Plan:
        details = {name: value for name, value in data.items() if name != "version"}
        return plans.add_plan(actor=actor, service=service, **{"licensee": own, **details})

    return form_page(
        request,
        form,
        submit,
        title="Add a plan",
        done="The plan is saved. No notice goes until a manager approves it.",
        button="Save and find who to notify" if service == PlanService.WCS else "Save",
        back=reverse("plan-list"),
        template="plans/form.html",
        context={
            "service": service,
            "services": services,
            "transmitters": transmitters.filter(licensee=own).values_list("pk", "name"),
            "picker": pin_map(reverse("tower-points")),
        },
    )


def plan_edit(request: HttpRequest, pk: int) -> HttpResponse:
    actor, plan = actor_of(request), plan_to_work_on(request, pk)
    initial = {name: getattr(plan, name) for name in (*DETAIL_FIELDS, "version")}
    form = PlanForm(posted(request), initial=initial, service=plan.service)
    warning = "Notice has gone out. Raising the power or moving the site needs a new one."
    return form_page(
        request,
        form,
        lambda data: plans.change_plan(actor=actor, plan=plan, **data),
        title=f"Edit {plan}",
        intro=warning if plan.notified_sites.exists() else "",
        done="The plan is saved.",
        back=plan,
        template="plans/form.html",
        context={"picker": pin_map(reverse("tower-points"))},
    )


def plan_start(request: HttpRequest, pk: int) -> HttpResponse:
    actor, plan = actor_of(request), plan_to_work_on(request, pk)
    if not plan.is_open and request.method != "POST":
        messages.info(request, f"{plan} is {plan.get_status_display().lower()}.")
        return redirect(plan)
    problems = " ".join(start_problems(plan, plan.today))
    return form_page(
        request,
        StartForm(posted(request), initial={"started_on": plan.today}),
        lambda data: starts.start_plan(actor=actor, plan=plan, insist=True, **data),
        title=f"Record the start of {plan}",
        intro=f"A start today would be early. {problems}" if problems else "It may start today.",
        button="Mark as on the air",
        done="The start is recorded.",
        back=plan,
    )


def plan_explain(request: HttpRequest, pk: int) -> HttpResponse:
    actor, plan = actor_of(request), plan_to_work_on(request, pk)
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda data: starts.explain_early_start(actor=actor, plan=plan, **data),
        title=f"Why did {plan} start early?",
        intro=plan.flag,
        back=plan,
    )


def plan_cancel(request: HttpRequest, pk: int) -> HttpResponse:
    actor, plan = actor_of(request), plan_to_work_on(request, pk)
    return form_page(
        request,
        (CancelForm if cancellations_of(plan) else ReasonForm)(posted(request)),
        lambda data: plans.cancel_plan(actor=actor, plan=plan, **data),
        title=f"Cancel {plan}",
        intro="The plan and its notices stay on record.",
        button="Cancel the plan",
        done="The plan is cancelled.",
        context={"back_label": "Keep it"},
        back=plan,
    )
