"""What every form of case work shares."""

from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from complaints.access import require_party
from complaints.models.cases import Complaint
from complaints.selectors.cases import get_case
from core.access import Actor, Role, actor_of
from core.views import form_page


def case_to_work(request: HttpRequest, pk: int, role: Role = Role.STAFF) -> tuple[Actor, Complaint]:
    actor = actor_of(request)
    case = get_case(actor, pk)
    require_party(actor, case, role)
    return actor, case


def work_page(
    request: HttpRequest,
    case: Complaint,
    form: forms.BaseForm,
    service: Callable[..., object],
    *,
    template: str = "complaints/work/form.html",
    context: Mapping[str, Any] | None = None,
    **words: Any,
) -> HttpResponse:
    """Call the service with the actor and the form's fields, then go back to the case."""

    def submit(data: dict[str, Any]) -> Complaint:
        service(actor=actor_of(request), **data)
        return case

    page = {"case": case, **(context or {})}
    return form_page(request, form, submit, back=case, template=template, context=page, **words)
