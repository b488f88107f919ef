"""The case file, the complaint log and erasure."""

from itertools import islice
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from complaints.access import require_receiver
from complaints.casefile import responses
from complaints.casefile.log import FILE_TYPES, log_response
from complaints.forms.casefile import EraseForm, LogForm
from complaints.selectors.cases import get_case
from complaints.selectors.complaint_log import complaint_log, log_request
from complaints.selectors.duplicates import others_like
from complaints.services.work.erasure import erase_complainant
from complaints.views.work.pages import work_page
from core.access import Actor, Role, actor_of
from core.views import posted, show_refusal
from rulebook.registry import COMPLAINT_RULES
from stations.models.sites import Transmitter
from stations.selectors.sites import transmitters

STATIONS_IN_THE_MENU = 300
ROWS_ON_THE_PAGE = 200


@require_safe
def case_file_pdf(request: HttpRequest, pk: int) -> FileResponse:
    actor = actor_of(request)
    return responses.as_pdf(actor, get_case(actor, pk))


@require_safe
def case_file_zip(request: HttpRequest, pk: int) -> FileResponse:
    actor = actor_of(request)
    return responses.as_zip(actor, get_case(actor, pk))


@require_safe
def advice_pdf(request: HttpRequest, pk: int) -> FileResponse:
    return responses.advice_letter(get_case(actor_of(request), pk))


@require_safe
def log(request: HttpRequest) -> HttpResponseBase:
    actor = actor_of(request)
    form = LogForm(_stations(actor, request.GET.get("transmitter", "")), request.GET or None)
    page: dict[str, Any] = {"title": "Complaint log", "form": form}
    try:
        asked = log_request(**form.cleaned_data) if form.is_valid() else None
    except ValidationError as refusal:
        asked = None
        show_refusal(form, refusal)
    if asked and request.GET.get("export") in FILE_TYPES:
        return log_response(actor, asked, request.GET["export"])
    if asked:
        rows = list(islice(complaint_log(actor, asked), ROWS_ON_THE_PAGE + 1))
        page |= {"asked": asked, "rows": rows[:ROWS_ON_THE_PAGE], "more": rows[ROWS_ON_THE_PAGE:]}
    return render(request, "complaints/work/log.html", page)


def _stations(actor: Actor, chosen: str) -> QuerySet[Transmitter]:
    """The licensee's own, as many as a menu can hold, and any other whose page led here."""
    own = Transmitter.objects.filter(licensee=actor.licensee_id or 0).order_by("name_key")
    offered = Q(pk__in=list(own.values_list("pk", flat=True)[:STATIONS_IN_THE_MENU]))
    if chosen.isdecimal() and len(chosen) < 19:
        offered |= Q(pk=int(chosen))
    services = [rule.service for rule in COMPLAINT_RULES.values()]
    return transmitters(actor).filter(offered, service__in=services)


def erase(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    case = get_case(actor, pk)
    require_receiver(actor, case, Role.MANAGER)

    def service(*, understood: bool, **fields: Any) -> None:
        erase_complainant(case=case, **fields)

    return work_page(
        request,
        case,
        EraseForm(case, posted(request)),
        service,
        context={"duplicates": [] if case.erased_at else others_like(actor, case)},
        title="Erase personal details",
        intro=("Close the case first. " if case.is_open else "")
        + "Erasing removes the complainant's name, contact details, address, position and own "
        "words from the case, its notes, history and mail. Files are deleted and links stop "
        "working. The determination, the work and the costs stay, and the case cannot be reopened. "
        "Any other case of theirs must be erased separately.",
        button="Erase for good",
        done="The complainant's personal details have been erased.",
    )
