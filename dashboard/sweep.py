"""One pass over all the work that is due. Any number of passes may run at once."""

import logging
from collections.abc import Callable
from datetime import timedelta

from django.db import DatabaseError, connection
from django.db.models import Model, QuerySet
from django.utils import timezone

from accounts import sweep as accounts
from complaints.letters import post_leftovers
from complaints.services.target_reminders import send_reminders
from core import background, events, shredding
from core.actions import action
from core.models import Submission
from dashboard.digest import send_digests
from dashboard.imports import sweep as imports
from dashboard.models.health import Heartbeat
from notifications.inbox import review
from notifications.inbox.mailbox import fetch_new
from notifications.outgoing.delivery import deliver_due
from notifications.text import one_line
from plans import sweep as plans
from stations.services.window_reminders import send_window_reminders

logger = logging.getLogger(__name__)
READING_STEP = "Reading the mailbox"
KEEP_SUBMISSIONS = timedelta(days=7)


@action()
def _handle_events() -> None:
    events.run_pending(retry_failed=True)
    post_leftovers()


def _prune_submissions() -> None:
    _forget(Submission.objects.filter(at__lt=timezone.now() - KEEP_SUBMISSIONS))


def _forget(rows: QuerySet[Model]) -> None:
    if rows.exists():  # so that an idle sweep need not ask for the write lock here
        rows.delete()


# Mail is read first, so that reminders know of bounces, and sent once all of it is queued.
STEPS: dict[str, Callable[[], object]] = {
    "Following up changes": _handle_events,
    READING_STEP: fetch_new,
    "Looking again at received mail": review.run,
    "Checking plans": plans.run,
    "Raising reminders": send_reminders,
    "Watching windows": send_window_reminders,
    "Writing digests": send_digests,
    "Sending mail": deliver_due,
    "Clearing old sign-ins": accounts.run,
    "Clearing old forms": _prune_submissions,
    "Clearing erased details": shredding.finish,
    "Running imports": imports.run,  # last, since one may take minutes
}


def run() -> dict[str, str]:
    """Run every step, whatever becomes of the others. Returns the failures, by step."""
    failures = {}
    _forget(Heartbeat.objects.exclude(step__in=list(STEPS)))  # of an earlier release's steps
    for name, step in STEPS.items():
        if background.stopping.is_set():
            break
        failure = _attempt(name, step)
        _beat(name, failure)
        if failure:
            failures[name] = failure
    return failures


def _attempt(name: str, step: Callable[[], object]) -> str:
    try:
        step()
    except (OSError, DatabaseError) as error:
        logger.warning("%s failed: %s", name, error)
        if not connection.in_atomic_block:
            connection.close_if_unusable_or_obsolete()
        return one_line(str(error), 500)
    except Exception as error:
        logger.exception("%s failed", name)
        return one_line(repr(error), 500)
    return ""


def _beat(step: str, failure: str) -> None:
    Heartbeat.objects.bulk_create(
        [Heartbeat(step=step, at=timezone.now(), failure=failure)],
        update_conflicts=True,
        unique_fields=["step"],
        update_fields=["at", "failure"],
    )
