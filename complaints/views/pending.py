"""Answering what is pending, signed in or by link."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.models import Licensee, Link
from accounts.vouching import link_is_confirmed
from complaints.forms.pending import (
    DisputeReplyForm,
    LinkPendingAnswerForm,
    PendingAnswerForm,
    RemovedClaimsForm,
)
from complaints.models.costs import CENT
from complaints.selectors import pending
from complaints.selectors.cases import visible_cases
from complaints.selectors.party_links import holder_id
from complaints.selectors.statements import Period, Statement, get_statement
from complaints.services import pending_answers
from complaints.views.party_link import link_agent
from complaints.views.statements import asked_statement, statement_url
from core.access import Actor, Role, actor_of, has_role, require_role
from core.templatetags.figures import money
from core.views import form_page, posted
from rulebook.phrases import spell_list

MOST_LISTED = 200


def _answer_page(
    request: HttpRequest,
    statement: Statement,
    form_class: type[PendingAnswerForm],
    who: Callable[[dict[str, Any]], Actor],
    context: dict[str, Any],
) -> HttpResponse:
    ours, other = statement.licensee, statement.other
    awaiting = pending.awaiting(ours.pk, other.pk)
    total = pending.total_of(awaiting)
    form = form_class(posted(request))

    def submit(data: dict[str, Any]) -> str:
        sides: dict[str, Any] = {"actor": who(data), "licensee": ours, "other": other}
        if data["answer"] == "dispute":
            pending_answers.dispute_pending(**sides, chosen=data["chosen"], comment=data["comment"])
        elif data["answer"] == "accept":
            pending_answers.accept_pending(**sides, chosen=data["chosen"])
        else:
            pending_answers.accept_pending(**sides, amount=(data["version"] or 0) * CENT)
        return request.get_full_path()

    lists = {
        "awaiting": pending.with_costs(awaiting[:MOST_LISTED], ours.pk),
        "awaiting_count": awaiting.count(),
        "claims": pending.awaiting(other.pk, ours.pk)[:MOST_LISTED],
        "removed": pending.removed_claims(ours.pk).filter(licensee=other)[:MOST_LISTED],
        "owes_a_reply": pending.disputed_claims(ours.pk).filter(licensee=other).exists(),
    }
    return form_page(
        request,
        form,
        submit,
        title=f"Pending with {other}",
        done="Your answer is recorded.",
        template="complaints/statements/pending.html",
        context={"statement": statement, "total": total, **lists, **context},
    )


def pending_page(request: HttpRequest, other_id: int) -> HttpResponse:
    """Everyone at the licensee reads it, and a manager answers."""
    actor, statement = actor_of(request), asked_statement(request, other_id)
    ours = statement.licensee
    if request.method == "POST":
        require_role(actor, Role.MANAGER)
    about = pending.pending_on(statement.period.last, ours.pk, other_id).values("complaint")
    context = {
        "base": "base.html",
        "may_answer": has_role(actor, Role.MANAGER),
        "statement_url": statement_url(request, ours, statement.other),
        "case_ids": set(visible_cases(actor).filter(pk__in=about).values_list("pk", flat=True)),
    }
    return _answer_page(request, statement, PendingAnswerForm, lambda data: actor, context)


@pending.STATEMENT_LINK.view
def pending_link_page(request: HttpRequest, link: Link) -> HttpResponse:
    ours = get_object_or_404(Licensee, pk=holder_id(link))
    statement = get_statement(ours, link.topic_id, Period.between(licensee=ours))
    # The other side could have entered the address itself, so each case's receiver must know it.
    awaiting = pending.awaiting(ours.pk, link.topic_id)
    relying = Q(pk=link.topic_id) | Q(pk__in=awaiting.order_by().values("complaint__licensee"))
    doubters = [
        one.name
        for one in Licensee.objects.filter(relying)
        if not link_is_confirmed(link, by=one.pk)
    ]
    if doubters:
        context = {
            "title": "This address is not yet confirmed",
            "licensee": ours,
            "doubters": spell_list(doubters),
        }
        status = 403 if request.method == "POST" else 200
        return render(request, "complaints/statements/unconfirmed.html", context, status=status)
    return _answer_page(
        request,
        statement,
        LinkPendingAnswerForm,
        lambda data: link_agent(ours, data["name"]),
        {"base": "public.html", "may_answer": True, "link": link},
    )


def _back(request: HttpRequest, statement: Statement) -> str:
    return statement_url(request, statement.licensee, statement.other, "statement-pending")


def reply_to_disputes(request: HttpRequest, other_id: int) -> HttpResponse:
    actor, statement = actor_of(request), asked_statement(request, other_id)
    require_role(actor, Role.STAFF)
    ours, other = statement.licensee, statement.other
    disputed = pending.disputed_claims(ours.pk).filter(licensee=other)
    said = " ".join(dict.fromkeys(change.dispute for change in disputed[:MOST_LISTED]))

    def submit(data: dict[str, Any]) -> str:
        pending_answers.reply_to_disputes(actor=actor, licensee=ours, other=other, **data)
        return _back(request, statement)

    return form_page(
        request,
        DisputeReplyForm(posted(request)),
        submit,
        title=f"Reply to {other}",
        intro=f"About {money(pending.total_of(disputed))}, it wrote: {said}" if said else "",
        button="Send the reply",
        done="The reply is on its way.",
        back=_back(request, statement),
    )


def note_removed_claims(request: HttpRequest, other_id: int) -> HttpResponse:
    actor, statement = actor_of(request), asked_statement(request, other_id)
    require_role(actor, Role.MANAGER)
    ours, other = statement.licensee, statement.other
    removed = pending.removed_claims(ours.pk).filter(licensee=other)
    total = pending.total_of(removed, "removed")

    def submit(data: dict[str, Any]) -> str:
        amount = (data["version"] or 0) * CENT
        pending_answers.note_removed_claims(actor=actor, licensee=ours, other=other, amount=amount)
        return _back(request, statement)

    return form_page(
        request,
        RemovedClaimsForm(posted(request), initial={"version": int(total * 100)}),
        submit,
        title=f"Let go of {money(total)} that you claimed from {other}?",
        intro=(
            "This takes it off Today and changes no figure. If the change was wrong, have the fact "
            "corrected or overrule the determination, and the claim returns."
        ),
        button="Take it off Today",
        done="It is off Today.",
        back=_back(request, statement),
    )
