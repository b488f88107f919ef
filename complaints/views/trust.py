"""The pages on which a receiver says who gets its complainants' personal details."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from accounts.access import user_of
from accounts.models import Licensee
from complaints.access import require_receiver
from complaints.privacy.overview import lines_of
from complaints.selectors.cases import get_case
from complaints.services.trust import decide_trust
from core.access import Role, require_role
from core.views import form_page, posted


class TrustForm(forms.Form):
    def __init__(self, *args: Any, receiver: Licensee) -> None:
        super().__init__(*args)
        others = Licensee.objects.filter(merged_into=None).exclude(pk=receiver.pk)
        self.fields["licensee"] = forms.ModelChoiceField(others.order_by("name_key"))


@require_safe
def trust_list(request: HttpRequest) -> HttpResponse:
    context = {"title": "Trusted licensees", "lines": lines_of(user_of(request).licensee_id)}
    return render(request, "complaints/privacy/trust.html", context)


def add(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    require_role(user, Role.MANAGER)

    def submit(data: dict[str, Any]) -> str:
        decide_trust(actor=user, receiver=user.licensee, granted=True, **data)
        return reverse("trust-list")

    return form_page(
        request,
        TrustForm(posted(request), receiver=user.licensee),
        submit,
        title="Trust a licensee",
        intro="It will get the complainant's name, address, position and words in each of your "
        "cases in which it has a duty, past and future, until you end the trust.",
        button="Trust it",
        done="The licensee is trusted.",
        back=reverse("trust-list"),
    )


@require_POST
def decide(
    request: HttpRequest, licensee_id: int, *, granted: bool, pk: int | None = None
) -> HttpResponse:
    """From a case, it speaks for that case's receiver, as an administrator may need to."""
    user = user_of(request)
    case = None if pk is None else get_case(user, pk)
    if case:
        require_receiver(user, case, Role.MANAGER)
    receiver = case.licensee if case else user.licensee
    licensee = get_object_or_404(Licensee, pk=licensee_id)
    try:
        decide_trust(actor=user, receiver=receiver, licensee=licensee, granted=granted)
    except ValidationError as refusal:
        messages.warning(request, " ".join(refusal.messages))
    else:
        gets = "now gets" if granted else "no longer gets"
        messages.success(request, f"{licensee} {gets} the details of {receiver}'s complainants.")
    return redirect(case or "trust-list")
