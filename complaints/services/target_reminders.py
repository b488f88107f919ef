"""A reminder before a target is due, and word to the managers once it is missed."""

from collections import defaultdict
from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from accounts.models import Licensee, User
from accounts.selectors import colleagues
from complaints.models.deadlines import Target
from complaints.services.targets import DAY
from core import audit
from core.access import PRODUCT, Role, has_role
from core.days import latest_today
from core.text import absolute_url
from notifications.services import Draft, queue_messages, render_text

TARGETS_NAMED = 25


def send_reminders() -> None:
    """A reminder is a date on a row, so one missed in downtime is found by the next sweep."""
    waiting = Target.objects.filter(remind_on__lte=latest_today() + DAY)
    for licensee in Licensee.objects.filter(pk__in=waiting.values("licensee")):
        if _due(licensee).exists():
            _remind(licensee)


def _due(licensee: Licensee) -> QuerySet[Target]:
    return Target.objects.filter(licensee=licensee, remind_on__lte=licensee.today)


@transaction.atomic
def _remind(licensee: Licensee) -> None:
    """One mail to each person for all their targets, each at the stage that it has reached."""
    # Read under the lock: of two sweeps at once, one finds nothing left.
    claimed = _due(licensee).select_for_update(of=["self"], skip_locked=True)
    targets = list(claimed.select_related("complaint", "licensee").order_by("due_on", "id"))
    workers = [user for user in colleagues(licensee.pk) if has_role(user, Role.STAFF)]
    theirs = defaultdict(list)
    drafts = []
    for target in targets:
        readers = _readers(target, workers)
        for user in readers:
            theirs[user].append(target)
        target.remind_on = None if target.days_left < 0 else target.due_on + DAY
        summary = f"{target.standing}. Reminded {', '.join(map(str, readers)) or 'nobody'}"
        drafts.append(audit.draft(PRODUCT, "target.reminded", target, summary))
    Target.objects.bulk_update(targets, ["remind_on"], batch_size=500)
    events = audit.record(*drafts)
    queue_messages(_letter(user, listed, events[0].pk) for user, listed in theirs.items())


def _readers(target: Target, workers: Sequence[User]) -> list[User]:
    """The assignee, or else all who could take the case; and the managers once it is overdue."""
    assigned = [user for user in workers if user.pk == target.complaint.assignee_id]
    if not assigned:
        return list(workers)
    is_late = target.days_left < 0
    return [one for one in workers if one in assigned or (is_late and has_role(one, Role.MANAGER))]


def _letter(user: User, targets: Sequence[Target], round_id: int) -> Draft:
    first, others = targets[0], len(targets) - 1
    is_one_case = len({target.complaint_id for target in targets}) == 1
    context = {
        "licensee": first.licensee,
        "lines": [(one, absolute_url(one.get_absolute_url())) for one in targets[:TARGETS_NAMED]],
        "more": len(targets[TARGETS_NAMED:]),
        "all_url": absolute_url(reverse("target-list")),
    }
    return Draft(
        key=f"target-reminder:{round_id}:user:{user.pk}",
        kind="escalation" if first.days_left < 0 else "reminder",
        to=user.email,
        to_name=user.name,
        subject=f"{first} is {first.standing.lower()}"
        + (f", and {others:,} more" if others else ""),
        body=render_text("complaints/deadlines/reminder.txt", context),
        topic=audit.topic_of(first.complaint if is_one_case else first),
        licensee_id=first.licensee_id,
    )
