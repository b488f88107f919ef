"""What signed-in users do about shares, invitations and other licensees' links."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.models import Licensee
from complaints.access import require_receiver
from complaints.forms.costs import AnswerForm, ReplyForm
from complaints.privacy.veil import shown
from complaints.selectors.cases import get_case
from complaints.selectors.pending import awaiting_on, total_of
from complaints.selectors.shares import case_costs
from complaints.services import party_links, standings
from complaints.views.costs import costs_url
from core.access import Role, actor_of, require_role
from core.templatetags.figures import money
from core.views import form_page, posted


def answer_share(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    case = get_case(actor, pk)
    require_role(actor, Role.MANAGER)
    share = case_costs(case).share_of(actor.licensee_id)
    if share is None:
        raise Http404("Your licensee has no share in this case.")
    waiting = total_of(awaiting_on(case, share.licensee.pk))
    form = AnswerForm.showing(posted(request), share.amount, waiting)
    intro = f"The share of {share.licensee} is {money(share.amount)}."
    if waiting:
        intro += f" Accepting it also accepts the {money(waiting)} that is pending on this case."

    def submit(data: dict[str, Any]) -> str:
        standings.answer_share(actor=actor, case=case, licensee=share.licensee, **form.answers())
        return costs_url(case)

    return form_page(
        request,
        form,
        submit,
        title=f"Your share of {case}",
        intro=intro,
        button="Send the answer",
        done="Your answer is recorded.",
        back=costs_url(case),
    )


def reply_to_dispute(request: HttpRequest, pk: int, licensee_id: int) -> HttpResponse:
    actor = actor_of(request)
    case = get_case(actor, pk)
    standing = get_object_or_404(case.standings.select_related("licensee"), licensee=licensee_id)
    [standing] = shown(case, [standing])
    standings.require_may_reply(actor, case, standing.licensee)

    def submit(data: dict[str, Any]) -> str:
        standings.reply_to_dispute(actor=actor, case=case, licensee=standing.licensee, **data)
        return costs_url(case)

    return form_page(
        request,
        ReplyForm(posted(request)),
        submit,
        title=f"Reply to {standing.licensee} on {case}",
        intro=f"On its share of {money(standing.amount)}, it wrote: {standing.comment}",
        button="Send the reply",
        done="The reply is on its way.",
        back=costs_url(case),
    )


def cover_case(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    case = get_case(actor, pk)
    require_role(actor, Role.MANAGER)
    licensee = get_object_or_404(Licensee, pk=actor.licensee_id)

    def submit(data: dict[str, Any]) -> str:
        standings.answer_invitation(actor=actor, case=case, licensee=licensee, join=True)
        return costs_url(case)

    return form_page(
        request,
        forms.Form(posted(request)),
        submit,
        title=f"Cover {case} voluntarily?",
        intro=f"{licensee} will bear its cost as if responsible. This binds it on no other case.",
        button="Cover this case",
        done=f"{licensee} now covers this case.",
        back=costs_url(case),
    )


@dataclass(frozen=True)
class LinkStep:
    """A page on which the receiving licensee confirms one thing about another's link."""

    service: Callable[..., object]
    title: str
    intro: str
    button: str
    done: str

    def view(self, request: HttpRequest, pk: int, licensee_id: int) -> HttpResponse:
        actor = actor_of(request)
        case = get_case(actor, pk)
        require_receiver(actor, case)
        licensee = get_object_or_404(Licensee, pk=licensee_id)

        def submit(data: dict[str, Any]) -> str:
            self.service(actor=actor, case=case, licensee=licensee)
            return costs_url(case)

        return form_page(
            request,
            forms.Form(posted(request)),
            submit,
            title=self.title.format(licensee=licensee, case=case),
            intro=self.intro,
            button=self.button,
            done=self.done,
            back=costs_url(case),
        )


SEND_LINK = LinkStep(
    party_links.send_party_link,
    "Send {licensee} its link to {case}?",
    "The link shows the determination and the costs, and the complaint if you trust that licensee. "
    "It shows no notes or mail.",
    "Send the link",
    "The link is on its way.",
)
REVOKE_LINK = LinkStep(
    party_links.revoke_party_link,
    "Revoke the link of {licensee} to {case}?",
    "It stops working at once. You can send a new one later.",
    "Revoke the link",
    "The link is revoked.",
)
INVITE = LinkStep(
    standings.invite_to_cover,
    "Invite {licensee} to cover {case}?",
    "Its link shows the determination and the total cost, but not who complained.",
    "Send the invitation",
    "The invitation is on its way.",
)
