"""Editing a transmitter's power history."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from accounts.access import require_maintainer
from core.access import actor_of
from core.forms import ReasonForm
from core.views import form_page, posted
from stations.forms.sites import OnAirDateForm, PowerForm
from stations.models.sites import PowerChange
from stations.selectors import sites
from stations.services import power as services
from stations.standing import Standing
from stations.views.transmitter_edits import FORM, maintained


def _entry(request: HttpRequest, pk: int, **conditions: Any) -> PowerChange:
    actor = actor_of(request)
    change = get_object_or_404(sites.power_changes(actor), pk=pk, **conditions)
    require_maintainer(actor, change.transmitter.licensee)
    return change


def _correct(request: HttpRequest, change: PowerChange, data: dict[str, Any]) -> PowerChange:
    return services.correct_power_change(actor=actor_of(request), change=change, **data)


def power_add(request: HttpRequest, pk: int) -> HttpResponse:
    transmitter = maintained(request, pk)
    standing, service = Standing(transmitter), transmitter.radio
    initial = {
        "effective_date": standing.today,
        "watts": service.from_watts(standing.watts) or None,
    }
    form = PowerForm(posted(request), service=service, initial=initial)
    del form.fields["version"]
    return form_page(
        request,
        form,
        lambda data: services.record_power_change(
            actor=actor_of(request), transmitter=transmitter, **data
        ),
        title=f"Record a change to {transmitter}",
        intro=f"Today: {standing.power}.",
        button="Record",
        done="Change recorded.",
        back=transmitter,
        template=FORM,
        foresee=True,
    )


def power_edit(request: HttpRequest, pk: int) -> HttpResponse:
    change = _entry(request, pk)
    service = change.transmitter.radio
    initial = {name: getattr(change, name) for name in ("effective_date", "event", "version")}
    initial["watts"] = service.from_watts(change.watts)
    form = PowerForm(posted(request), service=service, initial=initial)
    form.fields["effective_date"].required = change.effective_date is not None
    return form_page(
        request,
        form,
        lambda data: _correct(request, change, data),
        title=f"Correct an entry of {change.transmitter}",
        intro=f"On file: {change}. Cases that this touches are reassessed.",
        done="Entry corrected.",
        back=change,
        template=FORM,
        foresee=True,
    )


def power_date(request: HttpRequest, pk: int) -> HttpResponse:
    change = _entry(request, pk)
    return form_page(
        request,
        OnAirDateForm(posted(request), initial={"version": change.version}),
        lambda data: _correct(request, change, data),
        title=f"When did {change.transmitter} go on the air?",
        intro="Give the first day with these facilities. Its one-year window opened then, and "
        "cases that were waiting for the date are reassessed.",
        done="Date recorded.",
        back=change,
        foresee=True,
    )


def power_remove(request: HttpRequest, pk: int) -> HttpResponse:
    change = _entry(request, pk)

    def submit(data: dict[str, Any]) -> str:
        services.remove_power_change(actor=actor_of(request), change=change, **data)
        return change.get_absolute_url()

    return form_page(
        request,
        ReasonForm(posted(request)),
        submit,
        title=f"Remove an entry of {change.transmitter}",
        intro=f"On file: {change}. Remove it only if it never happened.",
        button="Remove",
        done="Entry removed.",
        back=change,
        foresee=True,
    )


@require_POST
def power_review(request: HttpRequest, pk: int) -> HttpResponse:
    change = _entry(request, pk, flag_reason__gt="")
    return redirect(services.review_flag(actor=actor_of(request), change=change))
