"""What can be done about a start once it is on record."""

from django import forms
from django.http import HttpRequest, HttpResponse

from core.access import Role, actor_of, require_role
from core.forms import ReasonForm
from core.views import form_page, posted
from plans.services.starts import review_early_start
from plans.services.undoing import undo_start
from plans.views.editing import plan_to_work_on


def plan_review(request: HttpRequest, pk: int) -> HttpResponse:
    actor, plan = actor_of(request), plan_to_work_on(request, pk)
    require_role(actor, Role.MANAGER, plan.licensee_id)
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda data: review_early_start(actor=actor, plan=plan),
        title=f"Review the early start of {plan}",
        intro=f"{plan.flag} The reason given: “{plan.flag_reason}” Reviewing it takes it off "
        "Today. The flag stays on the plan and its certificate.",
        button="Mark as reviewed",
        done="The early start is reviewed.",
        back=plan,
    )


def plan_undo_start(request: HttpRequest, pk: int) -> HttpResponse:
    actor, plan = actor_of(request), plan_to_work_on(request, pk)
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda data: undo_start(actor=actor, plan=plan, **data),
        title=f"Undo the start of {plan}",
        intro="Use this only if the start was recorded by mistake. The plan opens again, and what "
        "the start wrote to the power history is taken out, which can change the determination "
        "of cases nearby. The start and your reason stay on the certificate of service. If the "
        "site did operate and has stopped, record a power of zero on its transmitter instead.",
        button="Undo the start",
        done="The start is undone.",
        back=plan,
    )
