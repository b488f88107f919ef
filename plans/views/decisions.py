"""Attesting, deciding on licenses of unknown area, and releasing recipients."""

from typing import Any, TypeVar

from django.contrib import messages
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from core.access import Role, actor_of, has_role, require_role
from core.forms import ReasonForm
from core.views import form_page, posted
from core.writes import StaleVersion
from plans.forms.decisions import AttestForm, ReleaseForm, UnknownAreasForm
from plans.selectors.clearance import visible_attestations
from plans.selectors.notices import awaiting_release, visible_recipients
from plans.selectors.plans import open_plans, visible_plans
from plans.selectors.sending import MOST_PLANS
from plans.selectors.unknown_areas import BY_AREA, areas_in_order, undecided_in
from plans.services import attestations
from plans.services.recipients import release_recipient
from plans.views.plans import plan_or_404
from rulebook.notices import NOTICE_RULES
from rulebook.phrases import spell_count

# With the plans, this keeps a form under Django's limit of 1,000 fields.
MOST_LISTED = 700
M = TypeVar("M", bound=Model)


def plan_attest(request: HttpRequest, pk: int) -> HttpResponse:
    actor, plan = actor_of(request), plan_or_404(request, pk)
    require_role(actor, Role.MANAGER, plan.licensee_id)
    rule = NOTICE_RULES[BY_AREA[0]]
    citation = rule.text.citation
    return form_page(
        request,
        AttestForm(posted(request), initial={"version": plan.version}),
        lambda data: attestations.attest_nobody(actor=actor, plan=plan, rule=citation, **data),
        title=f"Attest that {plan} has nobody to notify",
        intro=attestations.why_not_attest(plan, citation)
        or f"You state that no {rule.audience} have a service area within the site's reach, so "
        f"{citation} calls for no notice. That is rare: BRS licenses cover nearly the whole "
        "country. Your name goes on the certificate of service, and the statement lapses if the "
        "site moves or reaches further.",
        button="Attest",
        done="Your attestation is recorded.",
        back=plan,
    )


def attestation_withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    attested = get_object_or_404(visible_attestations(actor), pk=pk)
    require_role(actor, Role.MANAGER, attested.plan.licensee_id)
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda data: attestations.withdraw_attestation(actor=actor, attested=attested, **data).plan,
        title=f"Withdraw an attestation of {attested.plan}",
        intro=f"{attested.attestation.brief} It stays on the certificate, marked as withdrawn.",
        button="Withdraw it",
        done="The attestation is withdrawn.",
        back=attested.plan,
    )


def unknown_areas(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    own = _asked(request, "plan", visible_plans(actor))
    require_role(actor, Role.STAFF)
    undecided = undecided_in(open_plans(actor))
    waiting = open_plans(actor).filter(pk__in=undecided)
    plans = sorted(waiting, key=lambda plan: plan != own)[:MOST_PLANS]
    back = own.get_absolute_url() if own else reverse("plan-list")
    title = "Decide on licenses of unknown area"
    if not plans:
        context = {"title": title, "back_url": back}
        return render(request, "plans/no_unknown_areas.html", context)
    area_ids = set().union(*(undecided[plan.pk] for plan in plans))
    areas = list(areas_in_order(area_ids)[:MOST_LISTED])
    listed_version = sum(plan.version for plan in plans)
    initial = {
        "plans": [own.pk] if own else [plan.pk for plan in plans],
        "area_ids": [area.pk for area in areas if not own or area.pk in undecided.get(own.pk, ())],
        "version": listed_version,
    }

    def submit(data: dict[str, Any]) -> str:
        chosen = [plan for plan in plans if plan.pk in data["plans"]]
        if data["version"] not in (None, listed_version):
            raise StaleVersion(attestations.PLAN_CHANGED, listed_version)
        decision = data | {"plans": chosen, "version": sum(plan.version for plan in chosen)}
        count = attestations.decide_unknown_areas(actor=actor, **decision)
        done = f"The decision on {spell_count(count, 'license')} is recorded."
        follows = " The notices go when a manager approves them." if data["notify"] else ""
        messages.success(request, done + follows)
        return back

    intro = "RF Docket cannot tell where these licenses apply. When in doubt, notify."
    if len(area_ids) > len(areas) or len(undecided) > len(plans):
        intro += " Not all are listed. The rest appear when you have decided on these."
    may_rule_out = has_role(actor, Role.MANAGER)
    return form_page(
        request,
        UnknownAreasForm(
            posted(request), initial=initial, plans=plans, areas=areas, may_rule_out=may_rule_out
        ),
        submit,
        title=title,
        intro=intro if may_rule_out else f"{intro} Only a manager can rule one out.",
        button="Record the decision",
        back=back,
    )


def dropouts(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    own = _asked(request, "recipient", visible_recipients(actor))
    recipients = sorted(awaiting_release(actor), key=lambda each: each != own)[:MOST_LISTED]
    if request.method == "POST":
        require_role(actor, Role.MANAGER)
    back = own.plan.get_absolute_url() if own else reverse("plan-list")

    def submit(data: dict[str, Any]) -> str:
        for each in recipients:
            if each.pk in data["recipients"]:
                release_recipient(actor=actor, recipient=each, reason=data["reason"])
        count = len(data["recipients"])
        messages.success(request, f"You released {spell_count(count, 'recipient')}.")
        return back

    initial = {"recipients": [own.pk] if own else []}
    return form_page(
        request,
        ReleaseForm(posted(request), initial=initial, recipients=recipients),
        submit,
        title="Recipients that dropped out",
        intro="They left the list after approval, and their plans still wait for their notice "
        "periods. Any licensee's manager can edit the license records, so check ULS before you "
        "release one. To keep one, open it from its plan.",
        button="Release the selected recipients",
        back=back,
        template="plans/dropouts.html",
        context={"recipients": recipients, "may_release": has_role(actor, Role.MANAGER)},
    )


def _asked(request: HttpRequest, name: str, visible: QuerySet[M]) -> M | None:
    """The record that the page was opened from, if it names one."""
    if name not in request.GET:
        return None
    pk = request.GET[name]
    return get_object_or_404(visible, pk=int(pk) if pk.isdecimal() and len(pk) <= 18 else 0)
