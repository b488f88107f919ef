from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from core.access import Role, actor_of, has_role, require_role
from core.forms import ReasonForm
from core.views import form_page, posted
from plans.documents.letters import letters_to
from plans.downloads import preview_response
from plans.forms.notices import EarlierNoticeForm, RecipientForm
from plans.models.notices import Recipient
from plans.selectors.notices import visible_notices, visible_recipients
from plans.services.evidence import record_earlier_notice
from plans.services.recipients import add_recipient, remove_recipient
from plans.views.editing import plan_to_work_on
from stations.selectors.provenance import entered_by_others


def _recipient(request: HttpRequest, pk: int) -> Recipient:
    return get_object_or_404(visible_recipients(actor_of(request)), pk=pk)


@require_safe
def recipient_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor, recipient = actor_of(request), _recipient(request, pk)
    context = {
        "title": recipient.holder.name,
        "recipient": recipient,
        "plan": recipient.plan,
        "by_others": entered_by_others(recipient.plan.licensee_id, [recipient.holder_id]).get(
            recipient.holder_id
        ),
        "letter": None if recipient.notice else letters_to([recipient])[0],
        "notices": visible_notices(actor).filter(
            sites__plan=recipient.plan, citation=recipient.citation, holder=recipient.holder
        ),
        "may_work": has_role(actor, Role.STAFF, recipient.plan.licensee_id),
        "may_vouch": has_role(actor, Role.MANAGER, recipient.plan.licensee_id),
    }
    return render(request, "plans/recipient.html", context)


@require_safe
def recipient_preview(request: HttpRequest, pk: int) -> HttpResponseBase:
    return preview_response(_recipient(request, pk))


def recipient_add(request: HttpRequest, pk: int) -> HttpResponse:
    actor, plan = actor_of(request), plan_to_work_on(request, pk)
    return form_page(
        request,
        RecipientForm(posted(request), plan=plan, initial=request.GET.dict()),
        lambda data: add_recipient(actor=actor, plan=plan, **data).plan,
        title=f"Add a recipient to {plan}",
        intro="The plan then waits for this notice too. A holder that is not listed is added "
        "under Service areas.",
        button="Add the recipient",
        done="The recipient is added. Its notice goes when a manager approves.",
        back=plan,
    )


def recipient_remove(request: HttpRequest, pk: int) -> HttpResponse:
    actor, recipient = actor_of(request), _recipient(request, pk)
    require_role(actor, Role.STAFF, recipient.plan.licensee_id)
    intro = f"{recipient.reason} Your name and reason will be on the certificate of service."
    if recipient.plan.approved_at and not has_role(actor, Role.MANAGER):
        intro += " The plan is approved, so it still waits until a manager releases the recipient."
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda data: remove_recipient(actor=actor, recipient=recipient, **data).plan,
        title=f"Remove {recipient} from {recipient.plan}",
        intro=intro,
        button="Remove the recipient",
        done="The recipient is removed.",
        back=recipient.plan,
    )


def recipient_earlier_notice(request: HttpRequest, pk: int) -> HttpResponse:
    actor, recipient = actor_of(request), _recipient(request, pk)
    require_role(actor, Role.MANAGER, recipient.plan.licensee_id)
    return form_page(
        request,
        EarlierNoticeForm(posted(request)),
        lambda data: record_earlier_notice(actor=actor, recipient=recipient, **data),
        title=f"Record an earlier notice to {recipient}",
        intro=f"For a notice under {recipient.citation} that was posted, faxed or handed over "
        f"outside RF Docket. You vouch that it gave the technical parameters of {recipient.plan} "
        "as they now stand. Your name will be on the certificate of service.",
        button="Record the notice",
        done="The notice is recorded.",
        back=recipient,
    )
