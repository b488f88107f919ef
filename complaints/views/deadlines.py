from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render

from complaints.exports.deadlines import TARGETS
from complaints.forms.deadlines import ExtensionForm
from complaints.models.deadlines import Target, TargetState
from complaints.privacy.veil import Veil
from complaints.selectors.deadlines import own_targets, visible_targets
from complaints.services.targets import extend_target
from complaints.target_filters import TargetFilter
from core.access import Role, actor_of, require_role
from core.paging import paginate
from core.tables import export_response
from core.views import form_page, posted
from rulebook.phrases import spell_date


def target_list(request: HttpRequest) -> HttpResponseBase:
    actor, asked = actor_of(request), request.GET.copy()
    asked.setdefault("state", TargetState.OPEN)
    found = TargetFilter(asked, own_targets(actor).select_related("complaint__assignee"))
    if download := export_response(request, TARGETS, actor, found.qs):
        return download
    page = paginate(request, found.qs)
    return render(
        request,
        "complaints/deadlines/list.html",
        {
            "title": "Targets",
            "filter": found,
            "page": replace(page, rows=Veil.of(actor).over(page.rows)),
            "export": TARGETS,
        },
    )


def target_extend(request: HttpRequest, case_pk: int, pk: int) -> HttpResponse:
    actor = actor_of(request)
    target = get_object_or_404(visible_targets(actor), complaint=case_pk, pk=pk)
    require_role(actor, Role.STAFF)

    def submit(data: dict[str, Any]) -> Target:
        return extend_target(actor=actor, target=target, **data)

    return form_page(
        request,
        ExtensionForm(posted(request)),
        submit,
        title=f"Extend the {target.kind} target of {target.complaint}",
        intro=f"It is now {spell_date(target.due_on)}. That date stays on record, and the "
        "reminders move. This is your own target: it changes no date that a rule sets.",
        button="Extend",
        done="The target is extended.",
        back=target,
    )
