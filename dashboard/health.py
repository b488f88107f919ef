"""Whether the work between requests is getting done, for monitors and for Today."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Count, Max, Min
from django.urls import reverse
from django.utils import timezone
from django.utils.timesince import timesince

from core.access import Actor
from core.agenda import Item, Urgency
from core.models import Event
from dashboard.models.health import Heartbeat
from notifications import pauses
from notifications.models import Message

PATIENCE = timedelta(minutes=15)


@dataclass(frozen=True)
class Fault:
    title: str
    detail: str  # for anyone who is signed in
    remedy: str  # for administrators, since it may quote a server or another licensee's record


def _stalled_sweep() -> Fault | None:
    last: datetime | None = Heartbeat.objects.aggregate(at=Max("at"))["at"]
    # A new install is given time for its first sweep.
    since = last or MigrationRecorder.Migration.objects.aggregate(at=Max("applied"))["at"]
    allowed = max(PATIENCE, timedelta(seconds=3 * settings.RFDOCKET_SWEEP_SECONDS))
    if since is None or timezone.now() - since < allowed:
        return None
    when = f"It last ran {timesince(last)} ago" if last else "It has never run"
    runner = "Redis, the Celery worker and beat are" if settings.REDIS_URL else "rfdocket serve is"
    return Fault(
        "The sweep has stalled",
        f"{when}, so reminders are not raised and mail may wait.",
        f"Check that {runner} running.",
    )


def _failing_steps() -> Fault | None:
    if not (beats := list(Heartbeat.objects.exclude(failure="").order_by("step"))):
        return None
    return Fault(
        "Part of the sweep is failing",
        f"{'; '.join(beat.step for beat in beats)}. Each sweep tries again.",
        " ".join(beat.failure for beat in beats),
    )


def _mail_backlog() -> Fault | None:
    if not settings.EMAIL_URL:
        return None  # mail is held on purpose
    old = Message.objects.filter(due_at__isnull=False, queued_at__lt=timezone.now() - PATIENCE)
    found = old.aggregate(count=Count("id"), since=Min("queued_at"))
    if not found["count"]:
        return None
    waiting = "1 message is" if found["count"] == 1 else f"{found['count']:,} messages are"
    return Fault(
        "Mail is backing up",
        f"Some has been waiting for {timesince(found['since'])}.",
        f"{waiting} still unsent. The outbox has the mail server's answers.",
    )


def _failing_events() -> Fault | None:
    event = Event.objects.filter(pending=True).exclude(failure="").order_by("id").first()
    if not event:
        return None
    return Fault(
        "A change could not be followed up",
        "A case or plan may be out of date until it is. Each sweep tries again.",
        f"{event.summary} (event {event.pk}): {event.failure[:300]}",
    )


@dataclass(frozen=True)
class Check:
    label: str
    find_fault: Callable[[], Fault | None]


CHECKS = {
    "sweep": Check("The sweep runs", _stalled_sweep),
    "steps": Check("Every step of the sweep succeeds", _failing_steps),
    "mail": Check("Mail goes out", _mail_backlog),
    "events": Check("Changes are followed up", _failing_events),
}


def needs_attention(actor: Actor) -> list[Item]:
    # A pause has a line of its own, which names the cause of the backlog.
    explained = "mail" if pauses.current(pauses.SENDING) else ""
    faults = filter(None, (one.find_fault() for name, one in CHECKS.items() if name != explained))
    return [
        Item(Urgency.NOW, fault.title, fault.detail, "See why", reverse("health"))
        for fault in faults
    ]
