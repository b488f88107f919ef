from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from core import files
from core.access import Role, actor_of, require_role
from core.forms import ReasonForm
from core.views import form_page, posted
from plans.forms.checks import EvidenceForm
from plans.models.plans import Plan
from plans.selectors.checks import find_check, visible_evidence
from plans.selectors.plans import visible_plans
from plans.services.checks import record_evidence, role_to_record, withdraw_evidence
from rulebook.site_checks.facts import EvidenceKind


def _panel_url(plan: Plan) -> str:
    return f"{plan.get_absolute_url()}#site-checks"


def record(request: HttpRequest, pk: int, key: str, kind: str) -> HttpResponse:
    actor = actor_of(request)
    plan = get_object_or_404(visible_plans(actor), pk=pk)
    require_role(actor, role_to_record(kind), plan.licensee_id)
    found = find_check(plan, key)
    if found is None or kind not in found[1].accepts:
        raise Http404("This plan has no check that takes that evidence.")
    section, check = found
    accepted = next(accepted for accepted in check.accepts if accepted == kind)
    initial = {"version": plan.version, "given_on": plan.today}
    if accepted is EvidenceKind.ACCEPTANCE:
        initial["given_by"] = str(actor)
    form = EvidenceForm(
        posted(request),
        request.FILES if request.method == "POST" else None,
        kind=accepted,
        initial=initial,
    )

    def submit(data: dict[str, Any]) -> str:
        record_evidence(actor=actor, plan=plan, check_key=key, kind=kind, **data)
        return _panel_url(plan)

    return form_page(
        request,
        form,
        submit,
        title=f"{accepted.label} for {check.subject}",
        intro=(
            f"{plan}, under {section.text.citation}: {check.sentence} What you record counts "
            "only while the plan's position, band, power and height stay as they are."
        ),
        button="Record",
        done="Recorded.",
        back=_panel_url(plan),
    )


def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    evidence = get_object_or_404(visible_evidence(actor), pk=pk)
    require_role(actor, Role.STAFF, evidence.plan.licensee_id)
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda data: _panel_url(withdraw_evidence(actor=actor, evidence=evidence, **data).plan),
        title="Withdraw evidence",
        intro=f"{evidence} will stay on record, but will no longer count.",
        button="Withdraw",
        done="Withdrawn.",
        back=_panel_url(evidence.plan),
    )


def download(request: HttpRequest, pk: int) -> FileResponse:
    evidence = get_object_or_404(visible_evidence(actor_of(request)), pk=pk)
    if evidence.file is None:
        raise Http404("No document is attached.")
    return files.serve(evidence.file)
