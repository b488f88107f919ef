"""The steps of a case."""

from functools import partial

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from complaints.access import require_details
from complaints.forms import work as forms
from complaints.privacy.veil import shown
from complaints.selectors.duplicates import others_like
from complaints.selectors.shares import case_costs
from complaints.selectors.work import Work
from complaints.services.work import closing, fixes, remedies
from complaints.views.work.pages import case_to_work, work_page
from core.views import posted


@require_POST
def investigate(request: HttpRequest, pk: int) -> HttpResponse:
    actor, case = case_to_work(request, pk)
    try:
        fixes.investigate(actor=actor, case=case)
    except ValidationError as refusal:
        messages.warning(request, " ".join(refusal.messages))
    return redirect(case)


def try_remedy(request: HttpRequest, pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)
    form = forms.RemedyForm(case, posted(request))
    service = partial(remedies.try_remedy, case=case)
    return work_page(request, case, form, service, title="Try a remedy", done="Remedy recorded.")


def record_result(request: HttpRequest, pk: int, remedy_pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)
    remedy = get_object_or_404(case.remedies, pk=remedy_pk)
    return work_page(
        request,
        case,
        forms.ResultForm(case, posted(request)),
        partial(remedies.record_result, remedy=remedy),
        title=f"{remedy}: did it work?",
        intro=shown(case, [remedy])[0].text,
        done="Result recorded.",
    )


def give_advice(request: HttpRequest, pk: int) -> HttpResponse:
    actor, case = case_to_work(request, pk)
    require_details(actor, case)
    if not (paragraphs := Work(case).advice):
        raise Http404
    return work_page(
        request,
        case,
        forms.AdviceForm(case, posted(request)),
        partial(remedies.give_advice, case=case),
        template="complaints/work/advice.html",
        context={"paragraphs": paragraphs},
        title="Send technical advice",
        intro=(
            f"The letter goes to {case.email}, unless you post it instead."
            if case.email
            else "The complainant gave no e-mail address, so print the letter and post it."
        ),
        button="Send it" if case.email else "Record it",
        done="Advice recorded.",
    )


def resolve(request: HttpRequest, pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)
    return work_page(
        request,
        case,
        forms.ResolveForm(case, posted(request)),
        partial(fixes.resolve, case=case),
        title="We think it is fixed",
        intro="This is our own view. The complainant's confirmation is a separate step.",
        done="Marked as fixed, for the complainant to confirm.",
    )


def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)
    return work_page(
        request,
        case,
        forms.VerdictForm(case, posted(request)),
        partial(fixes.confirm_fix, case=case),
        title="The complainant confirms the fix",
        intro="Record this only if they told you so themselves.",
        done="Confirmation recorded.",
    )


def not_fixed(request: HttpRequest, pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)
    return work_page(
        request,
        case,
        forms.VerdictForm(case, posted(request)),
        partial(fixes.report_not_fixed, case=case),
        title="The complainant says it is not fixed",
        intro="The case goes back to investigating, and the last remedy counts as failed.",
        done="The case is back under investigation.",
    )


def close(request: HttpRequest, pk: int) -> HttpResponse:
    actor, case = case_to_work(request, pk)
    work = Work(case)
    limit = closing.why_only_resolved(actor, work)
    return work_page(
        request,
        case,
        forms.CloseForm(work, posted(request), only_resolved=bool(limit)),
        partial(closing.close_case, case=case),
        template="complaints/work/close.html",
        context={
            "duplicates": [] if limit else others_like(actor, case),
            "refund_due": case_costs(case).refund_due,
        },
        title="Close the case",
        intro=limit,
        button="Close the case",
        done="Case closed.",
    )


def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    _, case = case_to_work(request, pk)
    return work_page(
        request,
        case,
        forms.ReopenForm(case, posted(request)),
        partial(closing.reopen_case, case=case),
        title="Reopen the case",
        intro="It will be assessed again, against the station records as they now stand.",
        button="Reopen",
        done="Case reopened.",
    )
