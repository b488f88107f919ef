"""Mail to a licensee's own people about its plans."""

from collections.abc import Collection, Sequence
from datetime import timedelta

from django.db import transaction

from accounts.selectors import colleagues
from core import audit
from core.access import PRODUCT, Role
from core.days import latest_today
from core.text import absolute_url
from notifications.services import Draft, queue_messages, render_text
from plans.models.notices import Concern
from plans.models.plans import Plan
from plans.selectors.clearance import clearances
from plans.selectors.standing import outstanding_notice
from plans.services.batches import Updates, grouped, lock_plans
from rulebook.notices.clearance import Cause, Clearance

# Days before the last day to send. The last is the day after it.
REMINDER_DAYS = (14, 7, 1, -1)
PLANS_NAMED = 25


def alert_of_concern(concern: Concern) -> None:
    notice = concern.notice
    context = {"concern": concern, "url": absolute_url(notice.get_absolute_url())}
    _tell(
        notice.licensee_id,
        key=audit.topic_of(concern),
        topic=audit.topic_of(concern),
        kind="concern",
        subject=f"{notice.addressee} raised a concern about notice {notice.number}",
        body=render_text("plans/mail/concern.txt", context),
    )


def send_reminders() -> None:
    """One mail for all of a licensee's plans. After downtime only the latest stage is sent."""
    horizon = latest_today() + timedelta(days=max(REMINDER_DAYS) + 1)
    waiting = Plan.objects.filter(gets_reminders=True, send_by__lte=horizon)
    due = [plan.pk for plan in waiting if _is_due(plan)]
    if due:
        _remind(due)


def restart_reminders(plan_ids: Collection[int]) -> None:
    """A manager who has just sent the notices needs no reminder until the next stage."""
    updates = Updates()
    for plan in lock_plans(plan_ids):
        updates.set(plan, gets_reminders=True, last_reminder=_stage(plan))
    updates.save()


def _stage(plan: Plan) -> str:
    """Names the last day too, so that reminders begin again when it moves."""
    if plan.send_by is None:
        return ""
    reached = [days for days in REMINDER_DAYS if (plan.send_by - plan.today).days <= days]
    return f"{plan.send_by}/{min(reached)}" if reached else ""


def _is_due(plan: Plan) -> bool:
    return _stage(plan) not in ("", plan.last_reminder)


@transaction.atomic
def _remind(plan_ids: Sequence[int]) -> None:
    # Asked again under the lock, since another sweep may have got here first.
    plans = [plan for plan in lock_plans(plan_ids) if _is_due(plan)]
    updates = Updates()
    for licensee_id, theirs in grouped(plans, lambda plan: plan.licensee_id).items():
        theirs.sort(key=lambda plan: (plan.send_by, plan.pk))
        summary = "Raised a reminder of the last day for notice."
        events = audit.record(*(audit.draft(PRODUCT, "plan.reminded", p, summary) for p in theirs))
        for plan in theirs:
            updates.set(plan, last_reminder=_stage(plan))
        first, more = theirs[0], len(theirs) - 1
        is_late = first.send_by is not None and first.send_by < first.today
        cleared = clearances(theirs[:PLANS_NAMED])
        context = {
            "plans": [_line(plan, cleared[plan.pk]) for plan in theirs[:PLANS_NAMED]],
            "more": len(theirs[PLANS_NAMED:]),
        }
        _tell(
            licensee_id,
            key=f"plan-reminder:{events[0].pk}",
            topic=audit.topic_of(first),
            kind="reminder",
            subject=f"Notices are {'overdue' if is_late else 'due'} for {first}"
            + (f" and {more:,} more" if more else ""),
            body=render_text("plans/mail/reminder.txt", context),
        )
    updates.save()


def _line(plan: Plan, clearance: Clearance) -> dict[str, object]:
    notices = [outstanding_notice(each) for each in plan.obligations.filter(outstanding__gt=0)]
    others = [each.sentence for each in clearance.reasons if each.cause is not Cause.APPROVAL]
    return {
        "plan": plan,
        "waiting": list(dict.fromkeys(notices + others)),
        "url": absolute_url(plan.get_absolute_url()),
    }


def _tell(licensee_id: int, *, key: str, topic: str, kind: str, subject: str, body: str) -> None:
    """To those who can act on it. Contacts are left out, since they may be outsiders."""
    queue_messages(
        Draft(
            key=f"{key}:user:{user.pk}",
            to=user.email,
            to_name=user.name,
            topic=topic,
            licensee_id=licensee_id,
            kind=kind,
            subject=subject,
            body=body,
        )
        for user in colleagues(licensee_id).exclude(role=Role.VIEWER, is_admin=False)
    )
