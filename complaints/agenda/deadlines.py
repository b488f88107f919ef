"""The licensee's own targets, on Today and on the calendar."""

from datetime import date, timedelta

from django.urls import reverse

from accounts.selectors import today_of
from complaints.models.deadlines import Target, TargetKind
from complaints.privacy.veil import Veil
from complaints.selectors.deadlines import open_targets
from core.access import Actor, Role, has_role
from core.agenda import FEW, CalendarEntry, Item, Urgency, first_few
from rulebook.phrases import spell_date

LOOK_AHEAD = timedelta(days=3)


def needs_attention(actor: Actor) -> list[Item]:
    today, targets, listing = today_of(actor), open_targets(actor), reverse("target-list")
    pressing = targets.filter(due_on__lte=today)
    coming = targets.filter(due_on__gt=today, due_on__lte=today + LOOK_AHEAD)
    return [
        *first_few(
            Veil.of(actor).over(pressing[FEW]),
            lambda target: _line(actor, target, Urgency.NOW),
            more="More of your own targets are due or overdue",
            more_url=listing,
            among=pressing,
        ),
        *first_few(
            Veil.of(actor).over(coming[FEW]),
            lambda target: _line(actor, target, Urgency.SOON),
            more="More of your own targets are due soon",
            more_url=listing,
            among=coming,
        ),
    ]


def calendar_entries(actor: Actor, first: date, last: date) -> list[CalendarEntry]:
    """No complainant is named, since a feed ends up on other people's servers."""
    return [
        CalendarEntry(
            f"target-{target.pk}",
            target.due_on,
            str(target),
            _origin(target),
            target.get_absolute_url(),
            is_legal=False,
        )
        for target in open_targets(actor).filter(due_on__range=(first, last))
    ]


def _origin(target: Target) -> str:
    if target.due_on == target.first_due_on:
        return f"Counted from {spell_date(target.counted_from)}."
    return f"Extended from {spell_date(target.first_due_on)}."


def _line(actor: Actor, target: Target, urgency: Urgency) -> Item:
    action, url = "Open the case", target.get_absolute_url()
    can_call = has_role(actor, Role.STAFF) and not target.complaint.veil
    if target.kind == TargetKind.RESPONSE and can_call:
        action, url = "Record the call", reverse("case-contact", args=[target.complaint_id])
    whose = "" if target.complaint.veil else f", for {target.complaint.complainant}"
    detail = f"Your own target of {spell_date(target.due_on)}{whose}."
    return Item(
        urgency, f"{target} is {target.standing.lower()}", detail, action, url, target.due_on
    )
