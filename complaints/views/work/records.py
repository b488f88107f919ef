"""Calls, visits, measurements, files and replies."""

from functools import partial
from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from complaints.access import require_voider
from complaints.forms import work as forms
from complaints.models.work import ActivityKind
from complaints.privacy.screens import own_or_trusted
from complaints.selectors.cases import get_case
from complaints.selectors.work import cases_with_unread
from complaints.services.work import activities, answers, attachments
from complaints.views.work.pages import case_to_work, work_page
from core import files
from core.access import Actor, Role, actor_of, require_role
from core.forms import ReasonForm
from core.paging import paginate
from core.views import nothing_to_do, posted


def record_contact(request: HttpRequest, pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)
    form = forms.ContactForm(case, posted(request))
    service = partial(activities.record_activity, case=case)
    return work_page(request, case, form, service, title="Record a call", done="Call recorded.")


def record_visit(request: HttpRequest, pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)
    return work_page(
        request,
        case,
        forms.VisitForm(case, posted(request)),
        partial(activities.record_activity, case=case, kind=ActivityKind.VISIT),
        title="Record a site visit",
        done="Visit recorded.",
    )


def record_measurement(request: HttpRequest, pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)
    return work_page(
        request,
        case,
        forms.MeasurementForm(case, posted(request)),
        partial(activities.record_activity, case=case, kind=ActivityKind.MEASUREMENT),
        title="Record a measurement",
        done="Measurement recorded.",
    )


def strike(request: HttpRequest, pk: int, activity_pk: int) -> HttpResponse:
    actor, case = case_to_work(request, pk)
    activity = get_object_or_404(case.activities, pk=activity_pk)
    require_voider(actor, case, activity.licensee_id)
    if activity.struck_because and request.method != "POST":
        return nothing_to_do(request, "This entry is already void.", case)
    return work_page(
        request,
        case,
        ReasonForm(posted(request)),
        partial(activities.strike_activity, activity=activity),
        title="Void an entry",
        intro=f"“{activity}” stays on the case, marked as a mistake, and leaves the complaint log.",
        button="Void it",
        done="The entry is void.",
    )


def attach(request: HttpRequest, pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)

    def service(*, actor: Actor, file: list[Any], caption: str) -> None:
        attachments.attach_files(actor=actor, case=case, uploads=file, caption=caption)

    return work_page(
        request,
        case,
        forms.AttachForm(case, posted(request), request.FILES or None),
        service,
        title="Attach files",
        intro="Every licensee that has the complainant's details can open them.",
        button="Attach",
        done="Attached.",
    )


@require_safe
def attachment_file(request: HttpRequest, pk: int, attachment_pk: int) -> FileResponse:
    actor = actor_of(request)
    attachments = own_or_trusted(actor, get_case(actor, pk).attachments.all())
    return files.serve(get_object_or_404(attachments, pk=attachment_pk).file)


def remove_attachment(request: HttpRequest, pk: int, attachment_pk: int) -> HttpResponse:
    actor, case = case_to_work(request, pk)
    attachment = get_object_or_404(case.attachments, pk=attachment_pk)
    require_role(actor, Role.STAFF, attachment.licensee_id)
    return work_page(
        request,
        case,
        ReasonForm(posted(request)),
        partial(attachments.remove_attachment, attachment=attachment),
        title=f"Remove {attachment.file.name}",
        intro="The file is deleted for good. The history keeps its name and checksum.",
        button="Remove it",
        done="File removed.",
    )


@require_POST
def mark_read(request: HttpRequest, pk: int) -> HttpResponse:
    actor, case = case_to_work(request, pk)
    return redirect(answers.mark_read(actor=actor, case=case))


@require_safe
def reply_list(request: HttpRequest) -> HttpResponse:
    page = paginate(request, cases_with_unread(actor_of(request)))
    return render(request, "complaints/work/unread.html", {"title": "Unread replies", "page": page})
