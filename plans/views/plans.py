"""The list of plans, one plan's page, and its certificate."""

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from core.access import Role, actor_of, has_role
from core.paging import paginate
from core.tables import export_response
from plans.documents.cancellations import cancellations_of
from plans.documents.sites import facts_of
from plans.downloads import certificate_response
from plans.exports.checks import SITE_CHECKS
from plans.exports.plans import PLANS, RECIPIENTS, recipients_of
from plans.filters import PlanFilter
from plans.maps import recipients_map
from plans.models.plans import NEEDS_APPROVAL, Plan, Status
from plans.selectors.answers import unread_answers
from plans.selectors.clearance import clearance_of, clearances
from plans.selectors.license_data import edits_by_others
from plans.selectors.notices import unwatched_since_sending, visible_concerns, visible_notices
from plans.selectors.plans import in_working_order, visible_plans
from plans.selectors.progress import progress_of, undecided_areas
from plans.selectors.sending import missing_parameters
from plans.selectors.standing import standing_of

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
    cleared = clearances(page.rows)
    context = {
        "title": "Plans",
        "filter": plans,
        "page": page,
        "rows": [
            (plan, standing_of(plan, clearance=cleared[plan.pk]), cleared[plan.pk].cleared_from)
            for plan in page.rows
        ],
        "to_approve": visible_plans(actor).filter(NEEDS_APPROVAL).count(),
        "export": PLANS,
    }
    return render(request, "plans/list.html", context)


@require_safe
def plan_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor, plan = actor_of(request), plan_or_404(request, pk)
    rules = progress_of(plan)
    obligations = [each.obligation for each in rules]
    due = [each for each in obligations if plan.is_open and each.duty.is_due]
    clearance = clearance_of(plan)
    unknown = undecided_areas(plan, obligations)
    recipients = [recipient for each in rules for recipient in each.recipients]
    is_live, is_staff = plan.status != Status.CANCELLED, has_role(actor, Role.STAFF)
    cancellations = [] if is_live else cancellations_of(plan)
    context = {
        "title": plan.name,
        "plan": plan,
        "standing": standing_of(plan, clearance=clearance),
        "waiting": clearance.problems_on(plan.today),
        "clearance": clearance,
        "missing": missing_parameters(due),
        "by_others": edits_by_others(due, recipients),
        "unwatched": unwatched_since_sending(plan),
        "answers": unread_answers(visible_notices(actor).filter(sites__plan=plan)),
        "attestations": plan.attestations.select_related("attestation"),
        "rules": rules,
        "concerns": visible_concerns(actor).filter(notice__sites__plan=plan, outcome=""),
        "can_send": is_live
        and (plan.needs_approval or any(each.has_corrected_address for each in recipients)),
        "unknown_count": unknown.count(),
        "unknown": unknown[:AREAS_LISTED],
        "facts": facts_of(plan),
        "map": recipients_map(plan, obligations, recipients),
        "may_work": is_live and is_staff,
        "may_decide": is_live and has_role(actor, Role.MANAGER, plan.licensee_id),
        "may_tell": is_staff and bool(cancellations),
        "has_letters": any(each.notice.is_on_paper for each in cancellations),
    }
    return render(request, "plans/detail.html", context)


@require_safe
def plan_certificate(request: HttpRequest, pk: int) -> HttpResponseBase:
    return certificate_response(actor_of(request), plan_or_404(request, pk))
