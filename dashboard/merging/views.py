"""The merge pages. Each does the merge and undoes it to show a preview, until that is confirmed."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.selectors import licensees_ever
from complaints.access import require_receiver
from complaints.models.cases import Complaint
from complaints.selectors.cases import get_case
from complaints.selectors.duplicates import in_common, metres_apart, others_like
from core import questions
from core.access import actor_of, require_admin
from core.merged import require_unmerged
from core.views import form_page, posted
from dashboard.merging.cases import merge_cases
from dashboard.merging.forms import CaseMergeForm, LicenseeMergeForm, TowerMergeForm
from dashboard.merging.licensees import merge_licensees
from dashboard.merging.report import Report
from dashboard.merging.towers import merge_towers, require_may_merge_towers
from rulebook.phrases import spell_distance
from stations.selectors.sites import towers_ever

MOST_CASES_SHOWN = 100


class _NotYetSeen(Exception):
    def __init__(self, report: Report) -> None:
        self.report = report


def licensee_merge(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    licensee = get_object_or_404(licensees_ever(actor), pk=pk)
    require_admin(actor)
    return _page(request, licensee, LicenseeMergeForm, merge_licensees)


def tower_merge(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    tower = get_object_or_404(towers_ever(actor), pk=pk)
    require_may_merge_towers(actor, tower)
    return _page(request, tower, TowerMergeForm, merge_towers)


def case_merge(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    case = get_case(actor, pk)
    require_receiver(actor, case)
    alike = [one for one in others_like(actor, case) if one.case.licensee_id == case.licensee_id]
    return _page(request, case, CaseMergeForm, merge_cases, duplicates=alike)


def _page(
    request: HttpRequest, merged: Any, form_class: Any, merge: Callable[..., Report], **context: Any
) -> HttpResponse:
    require_unmerged(merged)
    actor, kind = actor_of(request), str(merged._meta.verbose_name)
    initial = {"into": request.GET.get("into", "")}
    form = form_class(posted(request), actor=actor, merged=merged, initial=initial)

    def submit(data: dict[str, Any]) -> Any:
        # The preview takes the place of any questions.
        with questions.listening():
            report = merge(actor=actor, merged=merged, into=data["into"], reason=data["reason"])
        is_doubted = report.doubt and not request.POST.get("despite_doubt")
        if is_doubted or data["seen"] != _seal(report, data["into"]):
            raise _NotYetSeen(report)
        return data["into"]

    try:
        return form_page(
            request,
            form,
            submit,
            title=f"Merge {merged} into another {kind}",
            intro=f"For a {kind} that is on file twice. Nothing changes until you have seen a "
            "preview and confirmed it.",
            button="Show the preview",
            done=f"{merged} is merged into this {kind}.",
            back=merged,
            template="dashboard/merging/form.html",
            context=context,
        )
    except _NotYetSeen as preview:
        into, report = form.cleaned_data["into"], preview.report
        page = {
            "title": f"Merge {merged} into {into}",
            "form": form,
            "kind": kind,
            "merged": merged,
            "into": into,
            "back_record": merged,
            "report": report,
            "cases": report.cases[:MOST_CASES_SHOWN],
            "more_cases": len(report.cases[MOST_CASES_SHOWN:]),
            "seal": _seal(report, into),
            "has_changed": form.cleaned_data["seen"] not in ("", _seal(report, into)),
            "is_unticked": form.cleaned_data["seen"] == _seal(report, into),
        }
        if isinstance(merged, Complaint):
            page |= _side_by_side(merged, into)
        return render(request, "dashboard/merging/preview.html", page)


def _side_by_side(merged: Complaint, into: Complaint) -> dict[str, Any]:
    """Both have one receiver, so whoever may merge them has the details of both."""
    apart = metres_apart(merged, into)
    return {
        "pair": (merged, into),
        "apart": "" if apart is None else spell_distance(apart),
        "in_common": in_common(merged, into),
    }


def _seal(report: Report, into: Any) -> str:
    return f"{into.pk}:{report.digest}"
