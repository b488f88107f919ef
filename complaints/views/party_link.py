"""The page that another licensee reaches by its signed link."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.models import Licensee, Link
from accounts.vouching import link_is_confirmed
from complaints.forms.costs import JoinForm, LinkAnswerForm
from complaints.models.cases import Complaint
from complaints.models.costs import Answer
from complaints.privacy.veil import Veil
from complaints.selectors.merged import case_behind
from complaints.selectors.party_links import PARTY_LINK, holder_id
from complaints.selectors.pending import awaiting_on, total_of
from complaints.selectors.shares import Share, case_costs, invitable_ids
from complaints.selectors.splits import describe_split
from complaints.services.standings import answer_invitation, answer_share
from core.access import Agent, Role
from core.views import form_page, posted


def link_agent(licensee: Licensee, name: str) -> Agent:
    return Agent(f"{name} of {licensee}, by link", licensee_id=licensee.pk, role=Role.MANAGER)


def _require_confirmed(case: Complaint, context: dict[str, Any]) -> None:
    if not context["is_confirmed"]:
        raise ValidationError(
            f"Nothing was recorded. {case.licensee} must first confirm the address that this link "
            "was mailed to."
        )


@PARTY_LINK.view
def party_page(request: HttpRequest, link: Link) -> HttpResponse:
    case = case_behind(link)
    licensee = get_object_or_404(Licensee, pk=holder_id(link))
    case = Veil.of_link(licensee.pk, link, case).one(case)
    costs = case_costs(case)
    context = {
        "title": f"Case {case}",
        "case": case,
        "licensee": licensee,
        "link": link,
        "is_confirmed": link_is_confirmed(link, by=case.licensee_id),
        "costs": costs,
        "finding": case.determination.found,
    }
    share, standing = costs.share_of(licensee.pk), costs.standings.get(licensee.pk)
    if share and share.party.disclosed:
        return _share_page(request, case, share, context)
    if standing and standing.invitation and licensee.pk in invitable_ids(case):
        return _invitation_page(request, case, licensee, {**context, "standing": standing})
    context = {"title": "Nothing is asked of you", "case": case, "licensee": licensee}
    return render(request, "complaints/costs/link_over.html", context, status=410)


def _share_page(
    request: HttpRequest, case: Complaint, share: Share, context: dict[str, Any]
) -> HttpResponse:
    waiting = total_of(awaiting_on(case, share.licensee.pk))
    form = LinkAnswerForm.showing(posted(request), share.amount, waiting)

    def submit(data: dict[str, Any]) -> str:
        if data["answer"] == Answer.ACCEPTED:
            _require_confirmed(case, context)
        actor = link_agent(share.licensee, data["name"])
        answer_share(actor=actor, case=case, licensee=share.licensee, **form.answers())
        return request.path

    return form_page(
        request,
        form,
        submit,
        title=context["title"],
        button="Send the answer",
        done="Thank you. Your answer is recorded.",
        template="complaints/costs/link_share.html",
        context={**context, "share": share, "waiting": waiting, "split": describe_split(case)},
    )


def _invitation_page(
    request: HttpRequest, case: Complaint, licensee: Licensee, context: dict[str, Any]
) -> HttpResponse:
    def submit(data: dict[str, Any]) -> str:
        actor, join = link_agent(licensee, data["name"]), data["answer"] == "join"
        if join:
            _require_confirmed(case, context)
        answer_invitation(actor=actor, case=case, licensee=licensee, join=join)
        return request.path

    return form_page(
        request,
        JoinForm(posted(request)),
        submit,
        title=context["title"],
        button="Send the answer",
        done="Thank you. Your answer is recorded.",
        template="complaints/costs/link_invitation.html",
        context=context,
    )
