"""Today's lines for shutdowns, and for what complainants and others have written back."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from django.db.models import QuerySet
from django.urls import reverse

from complaints.models.work import PRESSING, Activity, ActivityKind, Reply, Shutdown, ShutdownState
from complaints.privacy.screens import on_trusted_cases
from complaints.privacy.veil import Veil
from complaints.selectors.cases import on_visible_cases
from complaints.selectors.shutdowns import can_decide, headline, is_answerable, visible_shutdowns
from core.access import Actor, Role, has_role
from core.agenda import FEW, LINES_OF_A_KIND, Item, Urgency, first_few, grouped


def needs_attention(actor: Actor) -> list[Item]:
    """Every facility with a shutdown on an open case has its line, however many there are."""
    live = visible_shutdowns(actor).filter(
        state__in=[*PRESSING, ShutdownState.STOPPED], complaint__closed_date=None
    )
    lines = [_facility_line(actor, alike) for alike in grouped(live, _facility_and_state)]
    if not has_role(actor, Role.STAFF):
        return lines
    ours = {"unread": True, "licensee": actor.licensee_id}
    answers = Activity.objects.filter(**ours).select_related("complaint").order_by("id")
    replies = Reply.objects.filter(**ours).select_related("complaint", "mail").defer("mail__raw")
    first_replies = _readable(actor, replies.order_by("id"))
    has_more = len(first_replies) > LINES_OF_A_KIND
    return [
        *lines,
        *first_few(
            answers[FEW],
            _answer_line,
            more="More complainants have answered",
            more_url=reverse("reply-list"),
        ),
        *first_few(
            first_replies,
            _reply_line,
            more="More replies are unread",
            more_url=reverse("reply-list"),
            among=on_trusted_cases(actor, replies) if has_more else None,
        ),
    ]


def _readable(actor: Actor, replies: QuerySet[Reply]) -> list[Reply]:
    """The first few. Trust is dearer to put in a query, so that is done only where it matters."""
    first = list(on_visible_cases(actor, replies)[FEW])
    if Veil.of(actor).hidden(reply.complaint_id for reply in first):
        return list(on_trusted_cases(actor, replies)[FEW])
    return first


def _facility_and_state(shutdown: Shutdown) -> Hashable:
    return (shutdown.transmitter_id, shutdown.state) if shutdown.transmitter_id else shutdown.pk


def _facility_line(actor: Actor, alike: Sequence[Shutdown]) -> Item:
    line = _shutdown_line(actor, alike[0])
    if len(alike) == 1:
        return line
    return replace(line, detail=f"{line.detail} It is the same in {len(alike):,} cases in all.")


def _shutdown_line(actor: Actor, shutdown: Shutdown) -> Item:
    case = shutdown.complaint
    url = case.get_absolute_url()
    if shutdown.state == ShutdownState.STOPPED:
        detail = f"{case}: it may go back on the air once a fix is recorded."
        return Item(Urgency.WAITING, headline(shutdown), detail, "Open the case", url)
    if not is_answerable(actor, shutdown):
        names = " and ".join(sorted(map(str, shutdown.answerable.all())))
        detail = f"{case}: waiting for {names}."
        return Item(Urgency.WAITING, headline(shutdown), detail, "Open the case", url)
    action = "Open the case"
    if shutdown.state == ShutdownState.QUESTION:
        detail = f"{case}: the rule does not bind here, so a manager decides."
        if can_decide(actor, shutdown):
            action, url = "Decide", reverse("shutdown-decide", args=[case.pk, shutdown.pk])
    elif shutdown.transmitter is None:
        detail = f"{case}: remedies have failed, and the offender has yet to be named."
    else:
        detail = f"{case}: remedies have failed."
        if has_role(actor, Role.STAFF, shutdown.transmitter.licensee_id):
            action, url = "Record the stop", reverse("shutdown-stop", args=[case.pk, shutdown.pk])
    return Item(Urgency.STOP, headline(shutdown), detail, action, url)


def _answer_line(answer: Activity) -> Item:
    case = answer.complaint
    fixed = answer.kind == ActivityKind.CONFIRMED
    return Item(
        Urgency.WAITING if fixed else Urgency.NOW,
        f"{case.complainant} {'confirms the fix' if fixed else 'says that it is not fixed'}",
        str(case) if case.is_open else f"{case}, which is closed",
        "Read it",
        f"{case.get_absolute_url()}#unread",
    )


def _reply_line(reply: Reply) -> Item:
    mail = reply.mail
    return Item(
        Urgency.WAITING,
        f"{mail.sender_name or mail.sender} replied about {reply.complaint}",
        mail.subject,
        "Read it",
        f"{reply.complaint.get_absolute_url()}#unread",
    )
