"""How much may be sent now, given the limit per minute and any fault of our own account.

A reply cannot always tell a fault of the account from one of the message, so it takes several
messages in a row to stop the rest. Those that were turned away wait behind those not yet tried.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core.background import Job, wake_at
from notifications import pauses
from notifications.models import Attempt, Cause, Message, Outcome, Pause
from notifications.outgoing import claims
from notifications.outgoing.replies import without_addresses
from notifications.outgoing.smtp import Result

STRIKES = 3
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Turn:
    batch: list[Attempt]
    is_probe: bool = False  # a few messages, out of order, to learn whether a pause can end


def take_turn(*, after_id: int) -> Turn | None:
    """Claim what may go now. It looks first, so that an idle pass takes no write lock."""
    pause = pauses.current(pauses.SENDING)
    if not _candidates(pause, after_id).exists():
        return None
    if not pause and not settings.RFDOCKET_MAIL_PER_MINUTE:
        batch = claims.claim_batch(after_id=after_id)
        return Turn(batch) if batch else None
    with transaction.atomic():
        # Senders go one at a time here, so that together they make one try and keep one limit.
        pauses.lock(pauses.SENDING)
        if Message.objects.filter(claim__isnull=False).exists():
            return None
        pause = pauses.current(pauses.SENDING)
        size = min(_allowance(), STRIKES if pause else claims.BATCH_SIZE)
        batch = claims.claim_first(_candidates(pause, after_id), size) if size else []
    return Turn(batch, is_probe=bool(pause)) if batch else None


def _candidates(pause: Pause | None, after_id: int) -> QuerySet[Message]:
    due = claims.due()
    if not pause:
        return due.filter(id__gt=after_id).order_by("id")
    if not pause.is_over:
        due = due.none() if pause.holds_all else due.filter(failures=0)
    # From each end in turn, so that a run of bad messages does not hide the good ones behind it.
    return due.order_by("failures", "id" if pause.failures % 2 else "-id")


def _allowance() -> int:
    if not (limit := settings.RFDOCKET_MAIL_PER_MINUTE):
        return claims.BATCH_SIZE
    latest: list[datetime] = list(
        Attempt.objects.order_by("-id").values_list("at", flat=True)[:limit]
    )
    start = timezone.now() - _MINUTE
    left: int = limit - sum(at > start for at in latest)
    if not left:
        wake_at(Job.MAIL, max(latest) + _MINUTE)
    return left


class Tally:
    """Follows one sender's results, and starts or ends the pause as they call for."""

    def __init__(self) -> None:
        self._strikes = self._first_tries = 0
        self._fault: Result | None = None
        self._is_cleared = False

    def note(self, attempt: Attempt, result: Result) -> bool:
        """Whether to go on with the batch."""
        if result.outcome in (Outcome.ACCEPTED, Outcome.UNREACHABLE):
            # A server that is down is tried at each sweep, which costs no sign-in.
            self._strikes = self._first_tries = 0
            self._fault, self._is_cleared = None, True
        elif result.cause:
            # To try more at once would only draw more of these.
            weight = STRIKES if result.cause in (Cause.RATE, Cause.BUSY) else 1
            if result.is_general:
                self._strikes = self._first_tries = STRIKES
            elif not attempt.message.failures:
                self._first_tries += weight
            self._strikes += weight
            self._fault = result
            return self._strikes < STRIKES
        return True

    def save(self) -> None:
        if self._is_cleared:
            pauses.end(pauses.SENDING)
        if self._fault and self._fault.cause:
            pause = pauses.begin(
                pauses.SENDING,
                self._fault.cause,
                without_addresses(self._fault.reply),  # which an erasure would not find here
                holds_all=self._first_tries >= STRIKES,
            )
            wake_at(Job.MAIL, pause.until)
        self._fault, self._is_cleared = None, False
