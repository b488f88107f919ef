"""No open case stays with someone who cannot work on it. This is `accounts.handover.caseload`."""

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from accounts.handover import can_work
from accounts.models import User
from complaints.models.cases import Complaint, Step
from complaints.services.cases import change_case
from core import writes
from core.access import PRODUCT, Actor
from core.audit import topic_of
from core.text import absolute_url
from notifications.services import queue_message, render_text
from rulebook.phrases import spell_count

_MOST_LISTED = 50


def count_open(user: User) -> int:
    return _open_cases(user).count()


@transaction.atomic
def hand_over(*, actor: Actor, user: User, successor: User | None) -> int:
    """Closed cases keep the name of whoever had them."""
    cases = list(_open_cases(user).select_for_update(no_key=True).order_by("id"))
    for case in cases:
        _reassign(actor, case, user, successor)
    if cases and successor and successor.pk != actor.pk:
        _tell(actor, user, successor, cases)
    return len(cases)


def free_reopened(cases: QuerySet[Complaint]) -> None:
    for case in cases.exclude(assignee=None).exclude(step=Step.CLOSED).order_by("id"):
        current = writes.lock(case)
        if current.assignee and not can_work(current.assignee):
            _reassign(PRODUCT, current, current.assignee, None)


def _open_cases(user: User) -> QuerySet[Complaint]:
    return Complaint.objects.filter(assignee=user).exclude(step=Step.CLOSED)


def _reassign(actor: Actor, case: Complaint, user: User, successor: User | None) -> None:
    summary = f"Handed over from {user} to {successor or 'nobody'}."
    change_case(actor, case, {"assignee": successor}, action="complaint.assigned", summary=summary)


def _tell(actor: Actor, user: User, successor: User, cases: list[Complaint]) -> None:
    subject = f"You now have {spell_count(len(cases), 'open case')} from {user}"
    context = {
        "actor": actor,
        "user": user,
        "references": [case.reference for case in cases[:_MOST_LISTED]],
        "more": max(len(cases) - _MOST_LISTED, 0),
        "url": absolute_url(f"{reverse('complaint-list')}?state=open&assigned=me"),
    }
    queue_message(
        key=f"handover:{user.pk}:{user.version}",
        kind="handover",
        to=successor.email,
        to_name=successor.name,
        subject=subject,
        body=render_text("complaints/mail/handover.txt", context),
        topic=topic_of(successor),
        licensee_id=successor.licensee_id,
    )
