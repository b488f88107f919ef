"""The days that notice periods leave out."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.selectors import today_of
from core.access import actor_of, require_admin
from core.views import form_page, posted
from plans.forms.plans import ClosureForm
from plans.models.plans import Closure
from plans.services.closures import add_closure, remove_closure
from rulebook.business_days import BusinessCalendar


def closure_list(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    today = today_of(actor)
    if request.method == "POST":
        require_admin(actor)

    def submit(data: dict[str, Any]) -> str:
        add_closure(actor=actor, **data)
        return reverse("closure-list")

    return form_page(
        request,
        ClosureForm(posted(request)),
        submit,
        title="FCC closure days",
        button="Add the day",
        done="The day is added, and the dates of open plans are counted again.",
        template="plans/closures.html",
        context={
            "closures": Closure.objects.all(),
            "holidays": BusinessCalendar().skipped(today, today + timedelta(days=365)),
        },
    )


@require_POST
def closure_remove(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_admin(actor)
    remove_closure(actor=actor, closure=get_object_or_404(Closure, pk=pk))
    messages.success(request, "The day is removed, and the dates of open plans are counted again.")
    return redirect("closure-list")
