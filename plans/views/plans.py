"""The list of plans, one plan's page, and its certificate."""

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from core.access import Role, actor_of, has_role
from core.paging import paginate
from core.tables import export_response
from plans.documents.sites import facts_of
from plans.downloads import certificate_response
from plans.exports.checks import SITE_CHECKS
from plans.exports.plans import PLANS, RECIPIENTS, recipients_of
from plans.filters import PlanFilter
from plans.maps import recipients_map
from plans.models.plans import NEEDS_APPROVAL, Plan, Status
from plans.selectors.checks import blockers
from plans.selectors.notices import visible_concerns
from plans.selectors.plans import in_working_order, visible_plans
from plans.selectors.progress import nobody_to_notify, progress_of, undecided_areas
from plans.selectors.sending import missing_parameters
from plans.selectors.standing import notice_problems, standing_of

AREAS_LISTED = 50


def plan_or_404(request: HttpRequest, pk: int) -> Plan:
    return get_object_or_404(visible_plans(actor_of(request)), pk=pk)


@require_safe
def plan_list(request: HttpRequest) -> HttpResponseBase:
    actor = actor_of(request)
    plans = PlanFilter(request.GET, in_working_order(visible_plans(actor)))
    kind, rows = PLANS, plans.qs
    if request.GET.get("of") == RECIPIENTS.name:
        kind, rows = RECIPIENTS, recipients_of(plans.qs)
    elif request.GET.get("of") == SITE_CHECKS.name:
        kind = SITE_CHECKS
    if export := export_response(request, kind, actor, rows):
        return export
    page = paginate(request, plans.qs)
    held = blockers([plan for plan in page.rows if plan.is_open])
    context = {
        "title": "Plans",
        "filter": plans,
        "page": page,
        "rows": [(plan, standing_of(plan, held.get(plan.pk, ()))) for plan in page.rows],
        "to_approve": visible_plans(actor).filter(NEEDS_APPROVAL).count(),
        "export": PLANS,
    }
    return render(request, "plans/list.html", context)


@require_safe
def plan_detail(request: HttpRequest, pk: int) -> HttpResponse:
    plan = plan_or_404(request, pk)
    rules = progress_of(plan)
    obligations = [each.obligation for each in rules]
    due = [each for each in obligations if plan.is_open and each.duty.is_due]
    held = blockers([plan]).get(plan.pk, []) if plan.is_open else []
    unknown = undecided_areas(plan, obligations)
    recipients = [recipient for each in rules for recipient in each.recipients]
    is_live = plan.status != Status.CANCELLED
    context = {
        "title": plan.name,
        "plan": plan,
        "standing": standing_of(plan, held),
        "waiting": notice_problems(plan, obligations, plan.today) + held if plan.is_open else [],
        "missing": missing_parameters(due),
        "nobody": [nobody_to_notify(each) for each in due if not each.recipients],
        "rules": rules,
        "concerns": visible_concerns(actor_of(request)).filter(
            notice__sites__plan=plan, outcome=""
        ),
        "can_send": is_live
        and (plan.needs_approval or any(each.has_corrected_address for each in recipients)),
        "unknown_count": unknown.count(),
        "unknown": unknown[:AREAS_LISTED],
        "facts": facts_of(plan),
        "map": recipients_map(plan, obligations, recipients),
        "may_work": is_live and has_role(actor_of(request), Role.STAFF, plan.licensee_id),
    }
    return render(request, "plans/detail.html", context)


@require_safe
def plan_certificate(request: HttpRequest, pk: int) -> HttpResponseBase:
    return certificate_response(actor_of(request), plan_or_404(request, pk))
