"""The one-screen form, for a new complaint or a correction, and its live determination."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST

from accounts.models import Licensee
from complaints.access import require_receiver
from complaints.assessing import Assessor, rules_for
from complaints.forms.cases import DECIDING_FACTS, CorrectionForm, FactsForm, IntakeForm
from complaints.models.cases import Complaint
from complaints.selectors.cases import get_case
from complaints.selectors.duplicates import likely_duplicates
from complaints.services import intake
from complaints.validation import check_facts
from core.access import Role, actor_of, require_role
from core.maps import Map
from core.views import form_page, posted
from rulebook.registry import ComplaintRule
from stations.models.sites import Transmitter
from stations.selectors import network

_MOST_CONTOURS = 40
_WHO_AND_WHERE = ("complainant", "email", "phone", "address", "latitude", "longitude")


def log(request: HttpRequest) -> HttpResponse:
    actor, (licensee, rule) = actor_of(request), _receiver_and_rule(request)
    initial = {"received_date": licensee.today, "assignee": actor.pk}
    form = IntakeForm(posted(request), rule=rule, licensee=licensee, initial=initial)
    return form_page(
        request,
        form,
        lambda data: intake.log_complaint(
            actor=actor, licensee=licensee, rule=rule.citation, **data
        ),
        title="Log a complaint",
        button="Log the complaint",
        done="The complaint is logged.",
        template="complaints/intake.html",
        context={
            "rules": rules_for(licensee),
            "pin_map": lambda: _pin_map(licensee, rule),
            "preview_url": f"{reverse('complaint-preview')}?rule={rule.citation}",
        },
    )


def correct(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    case = get_case(actor, pk)
    require_receiver(actor, case)
    return form_page(
        request,
        CorrectionForm(posted(request), case=case),
        lambda data: intake.correct_facts(actor=actor, case=case, **data),
        title=f"Correct the facts of {case}",
        done="The facts are saved.",
        back=case,
        template="complaints/intake.html",
        context={
            "case": case,
            "pin_map": lambda: _pin_map(case.licensee, case.law),
            "preview_url": reverse("complaint-edit-preview", args=[pk]),
        },
    )


@require_POST
def preview(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """What the rule says of the form so far. Saves nothing."""
    actor = actor_of(request)
    if pk is None:
        licensee, rule = _receiver_and_rule(request)
        draft = Complaint(licensee=licensee, rule=rule.citation)
    else:
        draft = get_case(actor, pk)
        require_receiver(actor, draft)
    form = FactsForm(request.POST, rule=draft.law)
    form.is_valid()
    context: dict[str, Any] = {"rule": draft.law}
    if not _faults(form):
        for name in form.fields.keys() & DECIDING_FACTS:
            setattr(draft, name, form.cleaned_data[name])
        try:
            check_facts(draft)
            context["finding"] = Assessor().finding(draft)
        except ValidationError as refusal:
            context["refusals"] = refusal.messages
    context["faults"] = _faults(form)
    if pk is None:
        known = {
            name: form.cleaned_data[name] for name in form.cleaned_data.keys() & _WHO_AND_WHERE
        }
        context["duplicates"] = likely_duplicates(actor, **known)
    return render(request, "complaints/_preview.html", context)


def _faults(form: FactsForm) -> list[Any]:
    return [form[name] for name in DECIDING_FACTS if name in form.errors]


def _receiver_and_rule(request: HttpRequest) -> tuple[Licensee, ComplaintRule]:
    require_role(actor_of(request), Role.STAFF)
    licensee: Licensee = request.user.licensee  # type: ignore[union-attr]
    rules = rules_for(licensee)
    return licensee, next(
        (one for one in rules if one.citation == request.GET.get("rule")), rules[0]
    )


def _pin_map(licensee: Licensee, rule: ComplaintRule) -> Map:
    drawing = Map("Where the receiver is")
    own = Transmitter.objects.filter(licensee=licensee, service=rule.service).order_by("id")
    ids = list(own.values_list("id", flat=True)[: _MOST_CONTOURS + 1])
    is_small = 0 < len(ids) <= _MOST_CONTOURS
    if is_small:
        today = licensee.today
        for station in network.with_ids(ids):
            if station.service == rule.service and (contour := rule.contour(station, today)):
                drawing.contour(contour, station.name, legend=f"{rule.contour_name} today")
    drawing.points_from(reverse("tower-points"), legend="Tower", fit=not is_small)
    drawing.pin()
    return drawing
