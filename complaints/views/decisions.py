"""The small forms that hang off a case page."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from complaints.access import acting_licensee_id, require_party, require_receiver
from complaints.assessing import Assessor
from complaints.forms.cases import AssignForm, NoteForm, OffenderForm, OverruleForm, ReviewForm
from complaints.models.cases import Complaint
from complaints.selectors.cases import get_case, visible_cases
from complaints.selectors.suspects import possible_offenders, possible_parties
from complaints.services import decisions, intake, notes
from core.access import Role, actor_of
from core.views import form_page, posted
from rulebook.phrases import spell_list


def assign(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_party(actor, case := get_case(actor, pk))
    initial = {"assignee": case.assignee_id}
    return form_page(
        request,
        AssignForm(posted(request), licensee_id=acting_licensee_id(actor, case), initial=initial),
        lambda data: intake.assign(actor=actor, case=case, **data),
        title=f"Assign {case}",
        back=case,
    )


def add_note(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_party(actor, case := get_case(actor, pk))

    def submit(data: dict[str, Any]) -> str:
        notes.add_note(actor=actor, case=case, **data)
        return f"{case.get_absolute_url()}#notes"

    return form_page(request, NoteForm(posted(request)), submit, title=f"Note on {case}", back=case)


def name_offender(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_party(actor, case := get_case(actor, pk))

    def submit(data: dict[str, Any]) -> Complaint | str:
        decisions.name_offender(actor=actor, case=case, **data)
        # Showing that another licensee is at fault can end one's own part in the case.
        return case if visible_cases(actor).filter(pk=pk).exists() else reverse("complaint-list")

    initial = {"transmitter": case.offending_transmitter_id}
    return form_page(
        request,
        OffenderForm(posted(request), choices=possible_offenders(case), initial=initial),
        submit,
        title=f"Identify the source in {case}",
        intro=f"Under {case.law.sharing_citation}, an identified offender bears the whole cost. "
        "Costs already shared move to it by adjusting entries.",
        done="The case now names its source as you entered it.",
        back=case,
    )


def disclose(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_receiver(actor, case := get_case(actor, pk))
    waiting = spell_list(
        [str(one) for one in case.parties.filter(disclosed=False)] or ["Nobody new"]
    )
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda data: decisions.disclose(actor=actor, case=case),
        title=f"Disclose {case}",
        intro=f"{waiting} will be sent the determination and will see the case, "
        "with the complainant's details if you trust them. "
        "Check first that the change behind this is right.",
        button="Disclose the case",
        done="The case is disclosed.",
        back=case,
    )


def send_determination(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_receiver(actor, case := get_case(actor, pk))
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda data: decisions.send_determination(actor=actor, case=case),
        title=f"Send the determination of {case}",
        intro="It goes to each address of the licensees with a duty that has not had it yet: "
        "for an imported case, or after you have added or corrected a contact.",
        button="Send it",
        done="The determination is in the outbox.",
        back=case,
    )


def review(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_receiver(actor, case := get_case(actor, pk), Role.MANAGER)
    context: dict[str, Any] = {"case": case}
    try:
        context["newer"] = Assessor().finding(case)
    except ValidationError as refusal:
        context["refusals"] = refusal.messages
    return form_page(
        request,
        ReviewForm(posted(request)),
        lambda data: decisions.review(actor=actor, case=case, **data),
        title=f"Review {case}",
        button="Record the decision",
        done="The review is on record.",
        back=case,
        template="complaints/review.html",
        context=context,
    )


def overrule(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_receiver(actor, case := get_case(actor, pk), Role.MANAGER)
    outcome, duties = case.determination.decision
    initial = {"outcome": outcome, "licensees": list(duties)}
    return form_page(
        request,
        OverruleForm(posted(request), case=case, choices=possible_parties(case), initial=initial),
        lambda data: decisions.overrule(actor=actor, case=case, **data),
        title=f"Overrule the determination of {case}",
        intro=f"It now says: {case.determination.headline} That stays on record beside your "
        "decision, and the licensees concerned are told.",
        button="Overrule",
        done="The determination is overruled.",
        back=case,
    )
