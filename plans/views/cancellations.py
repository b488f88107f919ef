"""Telling recipients that a plan was canceled."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from core.access import actor_of
from core.views import form_page, posted
from plans.documents.cancellations import cancellations_of
from plans.downloads import cancellations_response
from plans.services.cancellations import tell_of_cancellation
from plans.views.editing import plan_to_work_on
from plans.views.plans import plan_or_404
from rulebook.phrases import spell_count


def plan_tell(request: HttpRequest, pk: int) -> HttpResponse:
    actor, plan = actor_of(request), plan_to_work_on(request, pk)
    if plan.recipients_told_at:
        messages.info(request, "The recipients have already been told.")
        return redirect(plan)
    count = spell_count(len(cancellations_of(plan)), "recipient")
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda data: tell_of_cancellation(actor=actor, plan=plan),
        title=f"Tell the recipients that {plan} is canceled",
        intro=f"{count} had notice of this plan. Each gets a short e-mail, or a letter for you to "
        "print if its notice was on paper. Your reason is not included.",
        button="Tell them",
        done="The recipients are being told.",
        back=plan,
    )


@require_safe
def plan_cancellation_letters(request: HttpRequest, pk: int) -> HttpResponseBase:
    return cancellations_response(plan_or_404(request, pk))
