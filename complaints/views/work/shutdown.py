"""The pages of a shutdown."""

from functools import partial

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.access import require_maintainer
from complaints.forms import work as forms
from complaints.models.cases import Complaint, Outcome
from complaints.models.work import Shutdown
from complaints.selectors.shutdowns import can_decide, grounds
from complaints.services.work import shutdown as services
from complaints.views.work.pages import case_to_work, work_page
from core.access import Role
from core.views import posted


def declare(request: HttpRequest, pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)
    rule = case.law
    if not rule.has_shutdown:
        raise Http404
    consequence = (
        f"A remedy is owed, so under {rule.shutdown_citation} the offending facility must stop."
        if case.outcome == Outcome.OWED
        else "No remedy is owed under the rule, so a manager decides whether the facility stops."
    )
    return work_page(
        request,
        case,
        forms.GiveUpForm(case, posted(request)),
        partial(services.declare_remedies_failed, case=case),
        title="No remedy is left",
        intro=f"{consequence} Its licensee's managers are told at once.",
        button="Record that remedies have failed",
    )


def decide(request: HttpRequest, pk: int, shutdown_pk: int) -> HttpResponse:
    actor, case = case_to_work(request, pk, Role.MANAGER)
    shutdown = get_object_or_404(case.shutdowns, pk=shutdown_pk)
    if not can_decide(actor, shutdown):
        raise PermissionDenied(services.NOT_THEIRS_TO_DECIDE)
    return work_page(
        request,
        case,
        forms.DecisionForm(case, posted(request)),
        partial(services.decide_shutdown, shutdown=shutdown),
        title=f"Should {shutdown.transmitter or 'the offending transmitter'} stop?",
        intro=grounds(shutdown),
        button="Record the decision",
        done="Decision recorded.",
    )


def _for_its_operator(
    request: HttpRequest, pk: int, shutdown_pk: int
) -> tuple[Complaint, Shutdown]:
    actor, case = case_to_work(request, pk)
    shutdown = get_object_or_404(case.shutdowns, pk=shutdown_pk)
    if shutdown.transmitter:
        require_maintainer(actor, shutdown.transmitter.licensee)
    return case, shutdown


def stop(request: HttpRequest, pk: int, shutdown_pk: int) -> HttpResponse:
    case, shutdown = _for_its_operator(request, pk, shutdown_pk)
    return work_page(
        request,
        case,
        forms.StopForm(case, posted(request)),
        partial(services.record_stop, shutdown=shutdown),
        title=f"Record the stop of {shutdown.transmitter or 'the offending transmitter'}",
        intro="Its power history will show it off the air, and it cannot go back on until a fix "
        "is recorded on this case.",
        button="Record the stop",
        done="Stop recorded.",
    )


def resume(request: HttpRequest, pk: int, shutdown_pk: int) -> HttpResponse:
    case, shutdown = _for_its_operator(request, pk, shutdown_pk)
    return work_page(
        request,
        case,
        forms.ResumeForm(case, posted(request)),
        partial(services.resume, shutdown=shutdown),
        title=f"Put {shutdown.transmitter or 'the transmitter'} back on the air",
        intro="This lifts the stop and writes its power history.",
        button="Record it",
        done="The stop is lifted.",
    )
