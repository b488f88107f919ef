"""Reading an answer to a notice, and saying what it shows."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from core.access import Role, actor_of, has_role, require_role
from core.views import form_page, posted
from notifications import selectors as mail
from plans.forms.decisions import AnswerForm
from plans.selectors.answers import same_mail, unread_answer
from plans.selectors.notices import visible_notices
from plans.services.answers import review_answer, why_no_receipt


def notice_answer(request: HttpRequest, pk: int, incoming_id: int) -> HttpResponse:
    actor = actor_of(request)
    notice = get_object_or_404(visible_notices(actor), pk=pk)
    if request.method == "POST":
        require_role(actor, Role.STAFF, notice.licensee_id)
    answer = unread_answer(notice, incoming_id)
    if answer is None:
        if not (review := notice.reviews.filter(incoming=incoming_id).first()):
            raise Http404("This notice has no such answer.")
        messages.info(request, f"{review.reviewed_by} has already read that answer. {review}.")
        return redirect(notice)
    obstacle = why_no_receipt(actor, answer)
    return form_page(
        request,
        AnswerForm(posted(request), may_be_receipt=not obstacle, others=same_mail(answer)),
        lambda data: review_answer(actor=actor, notice=notice, incoming_id=incoming_id, **data),
        title=f"An answer to {notice}",
        button="Record it",
        done="The answer is marked as read.",
        back=notice,
        template="plans/answer.html",
        context={
            "answer": answer,
            "notice": notice,
            "mail": mail.incoming(actor).filter(pk=incoming_id).first(),
            "obstacle": obstacle,
            "may_work": has_role(actor, Role.STAFF, notice.licensee_id),
        },
    )
