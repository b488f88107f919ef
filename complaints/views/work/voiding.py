"""Voiding a remedy or a note."""

from functools import partial

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from complaints.access import require_voider
from complaints.forms.work import VoidRemedyForm
from complaints.selectors.cases import notes_of
from complaints.services.notes import strike_note
from complaints.services.work.voiding import strike_remedy
from complaints.views.work.pages import case_to_work, work_page
from core.access import Role, require_role
from core.forms import ReasonForm
from core.views import nothing_to_do, posted


def void_remedy(request: HttpRequest, pk: int, remedy_pk: int) -> HttpResponse:
    actor, case = case_to_work(request, pk)
    remedy = get_object_or_404(case.remedies, pk=remedy_pk)
    require_voider(actor, case, remedy.licensee_id)
    if remedy.struck_because and request.method != "POST":
        return nothing_to_do(request, "This remedy is already void.", case)
    return work_page(
        request,
        case,
        VoidRemedyForm(case, posted(request)),
        partial(strike_remedy, remedy=remedy),
        title="Void a remedy",
        intro=f"“{remedy}” stays on the case, marked as a mistake. The case's step, its targets "
        "and the complaint log go on as if it had never been recorded.",
        button="Void it",
        done="The remedy is void.",
    )


def void_note(request: HttpRequest, pk: int, note_pk: int) -> HttpResponse:
    actor, case = case_to_work(request, pk)
    note = get_object_or_404(notes_of(actor, case), pk=note_pk)
    require_role(actor, Role.STAFF, note.licensee_id)
    if note.struck_because and request.method != "POST":
        return nothing_to_do(request, "This note is already void.", case)
    return work_page(
        request,
        case,
        ReasonForm(posted(request)),
        partial(strike_note, note=note),
        title="Void a note",
        intro="It leaves the case file's notes and the other licensees' lists. Your licensee "
        "still sees it, marked as a mistake, and the history keeps it.",
        button="Void it",
        done="The note is void.",
    )
