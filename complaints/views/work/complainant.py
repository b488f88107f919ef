"""The page behind the complainant's signed link."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from accounts.models import Link
from complaints.forms.work import AnswerForm
from complaints.models.cases import Complaint
from complaints.models.work import ActivityKind
from complaints.selectors.status import status_of
from complaints.selectors.work import Work, answers_open_to
from complaints.services.work.answers import answer_as_complainant
from complaints.services.work.letters import STATUS_LINK, holder_of
from core.merged import survivor_of
from core.views import form_page, posted


@STATUS_LINK.view
def status(request: HttpRequest, link: Link) -> HttpResponse:
    case = Complaint.objects.select_related("licensee").get(pk=link.topic_id)
    if link.holder != holder_of(case):
        return STATUS_LINK.dead_end(request, None)
    case = survivor_of(case)

    def submit(data: dict[str, Any]) -> str:
        fixed = data["answer"] == ActivityKind.CONFIRMED
        answer_as_complainant(case=case, fixed=fixed, text=data["text"])
        # No address: the one to come back to is a key, and this answer is kept in the database.
        return "./"

    return form_page(
        request,
        AnswerForm(posted(request)),
        submit,
        title=f"Your complaint to {case.licensee}",
        done=f"Thank you. {case.licensee} has your answer.",
        template="complaints/work/status.html",
        context={"case": case, "answers": answers_open_to(case), **status_of(Work(case))},
    )
