"""Today's lines by e-mail, once on each of a user's own days."""

from datetime import date
from itertools import groupby
from operator import attrgetter

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from accounts.models import User
from core.agenda import Item, Urgency
from dashboard import agenda
from dashboard.models.calendar import DigestDay
from dashboard.views.today import SECTIONS
from notifications.services import queue_message, render_text

MORNING_HOUR = 6


def send_digests() -> None:
    """Days lost to downtime are not made up: the next digest holds all that is still true."""
    if not settings.EMAIL_URL:
        return
    seen_to = dict(DigestDay.objects.values_list("user", "day"))
    failures = []
    for user in User.objects.filter(is_active=True, wants_digest=True).select_related("licensee"):
        now = timezone.localtime(timezone=user.zone)
        if user.pk not in seen_to:
            # The first goes out on the morning after joining.
            DigestDay.objects.get_or_create(user=user, defaults={"day": now.date()})
        elif seen_to[user.pk] < now.date() and now.hour >= MORNING_HOUR and not user.is_invited:
            try:
                _send(user, now.date())
            except Exception as failure:  # one user's must not hold up the rest
                failures.append(failure)
    if failures:
        raise failures[0]


def _send(user: User, day: date) -> None:
    with timezone.override(user.zone):
        lines = agenda.needs_attention(user)
    with transaction.atomic():
        is_ours = DigestDay.objects.filter(user=user, day__lt=day).update(day=day)
        if is_ours and lines:
            _queue(user, day, lines)


def _queue(user: User, day: date, lines: list[Item]) -> None:
    by_urgency = groupby(lines, attrgetter("urgency"))
    context = {
        "day": day,
        "user": user,
        "site": settings.RFDOCKET_BASE_URL,
        "sections": [(SECTIONS[urgency][0], list(items)) for urgency, items in by_urgency],
    }
    gist = {Urgency.STOP: "a facility must stop", Urgency.NOW: "something needs you now"}
    subject = lines[0].gist or gist.get(lines[0].urgency, "what is ahead")
    queue_message(
        key=f"digest:{user.pk}:{day}",
        kind="digest",
        to=user.email,
        to_name=user.name,
        subject=f"RF Docket for {day:%b} {day.day}: {subject}",
        body=render_text("dashboard/calendar/digest.txt", context),
        topic=f"digest:{user.pk}",  # not the account's own, whose history it would swamp
        # An administrator's lines span every licensee, so colleagues must not read them.
        licensee_id=None if user.is_admin else user.licensee_id,
    )
