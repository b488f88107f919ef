"""The pages that cure all the like problems behind one line of Today."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts.selectors import case_addressees, licensees
from complaints.access import require_receiver
from complaints.assessing import Assessor
from complaints.forms.cases import ReviewForm
from complaints.models.cases import Complaint
from complaints.selectors.cases import get_case
from complaints.selectors.splits import determinations_in_force
from complaints.services import like_cases, untold
from core.access import Role, actor_of, require_role
from core.views import form_page, nothing_to_do, posted
from rulebook.facts import InvalidFacts
from rulebook.phrases import spell_count, spell_list

CASES_SHOWN = 100
_NONE_WAITS = "No case is waiting for this any more."


def disclose_all(request: HttpRequest, pk: int, licensee_pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_receiver(actor, like := get_case(actor, pk))
    to = get_object_or_404(licensees(actor), pk=licensee_pk)
    return _for_all(
        request,
        forms.Form(posted(request)),
        like_cases.awaiting_disclosure(like, to),
        lambda cases, data: like_cases.disclose_all(actor=actor, cases=cases, to=to),
        title=f"Disclose cases to {to}",
        intro=f"{to} will see these cases, and will get one mail that lists them. It sees the "
        "complainants' details if you trust it. Check first that the change behind this is right.",
        button="Disclose",
        done="The cases are disclosed.",
    )


def review_all(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    require_receiver(actor, like := get_case(actor, pk), Role.MANAGER)

    def review(cases: Sequence[Complaint], data: dict[str, Any]) -> None:
        if left := like_cases.review_all(actor=actor, cases=cases, **data):
            count = spell_count(len(left), "case")
            messages.warning(request, f"{count} could not be decided so. Review each by itself.")

    return _for_all(
        request,
        ReviewForm(posted(request)),
        like_cases.awaiting_review(like),
        review,
        compares=True,
        title="Review cases together",
        intro=f"{like.review_cause} Your decision and its reason go on each case below.",
        button="Record the decision for",
        done="The review is on record.",
    )


def send_waiting(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    licensee = get_object_or_404(licensees(actor), pk=pk)
    require_role(actor, Role.STAFF)
    count = len({one.topic for one in untold.missed_by(actor, licensee)})
    if not count and request.method != "POST":
        return nothing_to_do(request, f"No mail of yours is waiting for {licensee}.", licensee)
    addresses = spell_list(one.email for one in case_addressees(licensee.pk)) or "nobody"

    def submit(data: dict[str, Any]) -> str:
        untold.send_waiting(actor=actor, licensee=licensee)
        return reverse("today")

    return form_page(
        request,
        forms.Form(posted(request)),
        submit,
        title=f"Send {licensee} what it missed",
        intro=f"It has not been told of {spell_count(count, 'case')}. The mail goes to "
        f"{addresses}. Check that this is right: another licensee may have entered it.",
        button="Send it",
        done="The mail is in the outbox.",
        back=licensee,
    )


def _for_all(
    request: HttpRequest,
    form: forms.Form,
    waiting: QuerySet[Complaint],
    act: Callable[[Sequence[Complaint], dict[str, Any]], None],
    *,
    button: str,
    compares: bool = False,
    **words: Any,
) -> HttpResponse:
    cases = list(waiting)
    if not cases and request.method != "POST":
        return nothing_to_do(request, _NONE_WAITS, "today")
    # A decision covers the cases that the user saw, and none that has joined them since.
    listed = hashlib.sha256(repr([case.pk for case in cases]).encode()).hexdigest()[:16]
    form.fields["listed"] = forms.CharField(
        widget=forms.HiddenInput, required=False, initial=listed
    )

    def submit(data: dict[str, Any]) -> str:
        if not cases:
            raise ValidationError(_NONE_WAITS)
        if data.pop("listed") not in ("", listed):
            form.data = {**request.POST.dict(), "listed": listed}
            raise ValidationError("The list has changed since you saw it. Check it again.")
        act(cases, data)
        return reverse("today")

    shown = cases[:CASES_SHOWN]
    in_force = determinations_in_force([case.pk for case in shown])
    for case in shown:
        case.determination = in_force[case.pk]
    newer = _headlines_now(shown) if compares else [""] * len(shown)
    return form_page(
        request,
        form,
        submit,
        button=f"{button} {spell_count(len(cases), 'case')}",
        back=reverse("today"),
        template="complaints/like_cases.html",
        context={"rows": list(zip(shown, newer, strict=True)), "more": len(cases) - len(shown)},
        **words,
    )


def _headlines_now(cases: Sequence[Complaint]) -> list[str]:
    answers = Assessor().findings(cases)
    return [one.message if isinstance(one, InvalidFacts) else one.headline for one in answers]
