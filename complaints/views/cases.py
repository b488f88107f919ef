"""The case list and the case page."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from complaints import drawings
from complaints.exports.cases import COMPLAINTS, DETERMINATIONS
from complaints.filters import CaseFilter
from complaints.selectors.cases import get_case, notes_of, visible_cases
from complaints.selectors.merged import sees_survivor
from core.access import Role, actor_of, has_role
from core.merged_pages import lead_on
from core.paging import paginate
from core.tables import export_response


@require_safe
def case_list(request: HttpRequest) -> HttpResponseBase:
    actor = actor_of(request)
    filters = CaseFilter(request.GET, visible_cases(actor), request=request)
    cases = filters.qs if filters.is_valid() else filters.qs.none()
    kind = DETERMINATIONS if request.GET.get("of") == DETERMINATIONS.name else COMPLAINTS
    if download := export_response(request, kind, actor, cases):
        return download
    rows = cases.defer("search_text").prefetch_related("licensee", "assignee")
    context = {"filter": filters, "page": paginate(request, rows), "export": COMPLAINTS}
    return render(request, "complaints/list.html", {"title": "Cases", **context})


@require_safe
def case_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    case = get_case(actor, pk)
    if sees_survivor(actor, case) and (onward := lead_on(request, case)):
        return onward
    case.determination, *earlier = case.determinations.order_by("-id")
    parties = list(case.parties.select_related("licensee").order_by("licensee"))
    finding = case.determination.found
    context = {
        "title": f"Case {case}",
        "case": case,
        "determination": case.determination,
        "earlier": earlier,
        "parties": parties,
        "undisclosed": [party for party in parties if not party.disclosed],
        "case_map": drawings.map_of(finding),
        "windows": drawings.timeline_of(finding),
        "notes": notes_of(actor, case),
        "may_work": has_role(actor, Role.STAFF),
        "may_correct": has_role(actor, Role.STAFF, case.licensee_id) and not case.erased_at,
        "may_overrule": has_role(actor, Role.MANAGER, case.licensee_id),
        "could_adopt_policy": actor.licensee_id in {party.id for party in finding.invitable},
    }
    if case.merged_into_id:
        context |= dict.fromkeys(("may_work", "may_correct", "may_overrule"), False)
    return render(request, "complaints/case.html", context)


@require_safe
def determination_detail(request: HttpRequest, pk: int, determination_pk: int) -> HttpResponse:
    case = get_case(actor_of(request), pk)
    determination = get_object_or_404(case.determinations, pk=determination_pk)
    context = {
        "title": f"A determination of {case}",
        "case": case,
        "determination": determination,
        "case_map": drawings.map_of(determination.found),
        "windows": drawings.timeline_of(determination.found),
    }
    return render(request, "complaints/determination.html", context)
