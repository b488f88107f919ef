"""Backing off from a mail server that has turned our account away. Every process shares this."""

from dataclasses import astuple
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from notifications.models import Cause, Message, Pause

SENDING = "sending"
READING = "reading"
FIRST_WAIT = timedelta(minutes=1)
LONGEST_WAIT = timedelta(minutes=15)


def mark_of(*values: object) -> str:
    """Tells whether settings have changed, and gives away no password among them."""
    return salted_hmac("mail-settings", repr(values), algorithm="sha256").hexdigest()


def wait_after(failures: int, longest: timedelta = LONGEST_WAIT) -> timedelta:
    """The wait that follows one more failure."""
    return min(FIRST_WAIT * (1 << min(failures, 9)), longest)


def current(name: str) -> Pause | None:
    """The fault that stands. One met under other settings says nothing about today's."""
    return Pause.objects.filter(name=name, mark=_mark(name)).exclude(cause="").first()


def holding(mail: QuerySet[Message]) -> Pause | None:
    """The pause in sending, if any of this mail is waiting."""
    pause = current(SENDING)
    return pause if pause and mail.filter(due_at__isnull=False).exists() else None


def lock(name: str) -> Pause:
    return Pause.objects.select_for_update().get_or_create(name=name)[0]


@transaction.atomic
def begin(name: str, cause: Cause, answer: str, *, holds_all: bool = True) -> Pause:
    """Start a pause, or lengthen one whose wait is over and whose cause is still there."""
    now, pause = timezone.now(), lock(name)
    if not pause.cause or pause.mark != _mark(name):
        pause = Pause(name=name, mark=_mark(name), since=now, until=now)
    if pause.is_over:
        pause.until = now + wait_after(pause.failures)
        pause.failures += 1
    pause.cause, pause.answer, pause.holds_all = cause, answer, holds_all
    pause.save()
    return pause


def end(name: str) -> None:
    clear = {"mark": _mark(name), "cause": "", "answer": ""}
    if not Pause.objects.filter(name=name, **clear).exists():
        Pause.objects.update_or_create(clear, name=name)


def has_been_tried(name: str) -> bool:
    """Under today's settings. What worked under others proves nothing about these."""
    return Pause.objects.filter(name=name, mark=_mark(name)).exists()


def end_if_outdated(name: str) -> bool:
    """Whether there was a pause, and the settings have changed since it began."""
    outdated = Pause.objects.filter(name=name).exclude(cause="").exclude(mark=_mark(name))
    return outdated.exists() and bool(outdated.update(cause="", answer=""))


def cut_short(*names: str) -> None:
    """Allow a try now. The pause itself ends only when a try succeeds."""
    now = timezone.now()
    Pause.objects.filter(name__in=names, until__gt=now).update(until=now)


def _mark(name: str) -> str:
    url = settings.EMAIL_URL if name == SENDING else settings.IMAP_URL
    grant = settings.RFDOCKET_OAUTH
    return mark_of(url, settings.DEFAULT_FROM_EMAIL, grant and astuple(grant))
