"""The case list and the case page."""

from dataclasses import replace

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from complaints import drawings
from complaints.exports.cases import COMPLAINTS, DETERMINATIONS
from complaints.filters import CaseFilter
from complaints.privacy.overview import lines_on
from complaints.privacy.veil import Veil, shown
from complaints.selectors.cases import determinations_of, get_case, notes_of, visible_cases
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
    page = paginate(request, rows)
    page = replace(page, rows=Veil.of(actor).over(page.rows))
    context = {"filter": filters, "page": page, "export": COMPLAINTS}
    return render(request, "complaints/list.html", {"title": "Cases", **context})


@require_safe
def case_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    case = get_case(actor, pk)
    if sees_survivor(actor, case) and (onward := lead_on(request, case)):
        return onward
    case.determination, *earlier = determinations_of(case)
    parties = list(case.parties.select_related("licensee").order_by("licensee"))
    finding = case.determination.found
    trust = lines_on(case, parties) if has_role(actor, Role.VIEWER, case.licensee_id) else []
    context = {
        "title": f"Case {case}",
        "case": case,
        "determination": case.determination,
        "earlier": earlier,
        "parties": parties,
        "undisclosed": [party for party in parties if not party.disclosed],
        "lacking": [line for line in trust if line.lacks_some],
        "case_map": drawings.map_of(finding),
        "windows": drawings.timeline_of(finding),
        "notes": shown(case, notes_of(actor, case)),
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
    determination = next((d for d in determinations_of(case) if d.pk == determination_pk), None)
    if determination is None:
        raise Http404("This case has no such determination.")
    context = {
        "title": f"A determination of {case}",
        "case": case,
        "determination": determination,
        "case_map": drawings.map_of(determination.found),
        "windows": drawings.timeline_of(determination.found),
    }
    return render(request, "complaints/determination.html", context)
