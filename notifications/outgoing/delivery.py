"""One pass over the outbox. Any number of these may run at once."""

import time
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from itertools import accumulate

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Length
from django.utils import timezone

from core import background
from notifications import endpoints, pauses
from notifications.compose import wire_address
from notifications.models import Attempt, Message, Outcome, Source, State
from notifications.outgoing import claims, pacing
from notifications.outgoing.smtp import Connection

_READ_AHEAD_BYTES = 20_000_000


def deliver_due() -> Counter[Outcome]:
    """Try each due message once, and count how the attempts ended."""
    outcomes: Counter[Outcome] = Counter()
    unsent = Message.objects.filter(due_at__isnull=False)
    claims.settle_expired()
    if not settings.EMAIL_URL:
        _update_any(unsent.filter(state=State.QUEUED, claim=None), state=State.HELD)
        return outcomes
    _update_any(unsent.filter(state=State.HELD), state=State.QUEUED, due_at=timezone.now())
    if pauses.end_if_outdated(pauses.SENDING):
        make_all_due()
    with closing(Connection(endpoints.parse("EMAIL_URL", settings.EMAIL_URL))) as server:
        stranded = unsent.filter(awaits_server=True, claim=None)
        if stranded.exists() and _answers(server):
            _update_any(stranded, due_at=timezone.now(), awaits_server=False)
        last_id, tally = 0, pacing.Tally()
        while not _must_end(outcomes) and (turn := pacing.take_turn(after_id=last_id)):
            tried_id = _send_batch(server, turn.batch, outcomes, tally)
            last_id = last_id if turn.is_probe else tried_id
    return outcomes


def make_all_due() -> None:
    """End every back-off, for when the cause is known to be mended."""
    now = timezone.now()
    pauses.cut_short(pauses.SENDING, pauses.READING)
    _update_any(Message.objects.filter(due_at__isnull=False, due_at__gt=now), due_at=now)


def _answers(server: Connection) -> bool:
    server.open()
    return not server.fault or server.fault.outcome != Outcome.UNREACHABLE


def _must_end(outcomes: Counter[Outcome]) -> bool:
    """A silent server takes ten minutes over each message, and the sweep has other work to do."""
    return background.stopping.is_set() or Outcome.UNKNOWN in outcomes


def _update_any(rows: QuerySet[Message], **changes: object) -> None:
    """Look first, so that an idle pass takes no write lock, and skip rows that others hold."""
    if rows.exists():
        with transaction.atomic():
            free = rows.select_for_update(skip_locked=True).values("id")
            Message.objects.filter(id__in=free).update(**changes)


def _send_batch(
    server: Connection, batch: Sequence[Attempt], outcomes: Counter[Outcome], tally: pacing.Tally
) -> int:
    """Returns the id of the last message tried. Any after it are released for the next claim."""
    # Results reach the messages only when the batch is settled, so a slow one is cut short.
    stop_at = time.monotonic() + settings.RFDOCKET_MAIL_CLAIM_SECONDS / 10
    cut_off = True
    try:
        with claims.kept_alive(batch[0].claim):
            contents = _read_ahead([attempt.message_id for attempt in batch])
            for attempt, (recipient, raw) in zip(batch, contents, strict=False):
                result = server.send(recipient, raw)
                outcomes[result.outcome] += 1
                may_go_on = claims.record(attempt, result) and tally.note(attempt, result)
                if not may_go_on or time.monotonic() > stop_at or _must_end(outcomes):
                    break
        cut_off = False
        tally.save()  # before the claim is given up, or another sender would go straight on
    finally:
        claims.settle(batch[0].claim, cut_off=cut_off)
    return attempt.message_id


def _read_ahead(ids: Sequence[int]) -> list[tuple[str, bytes]]:
    """The first messages' addresses and bytes: as many as fit in memory with ease."""
    sources = Source.objects.filter(message__in=ids).order_by("message_id")
    sizes = accumulate(sources.values_list(Length("raw"), flat=True))
    count = max(1, sum(size <= _READ_AHEAD_BYTES for size in sizes))
    rows = sources.values_list("message__to", "raw")[:count]
    return [(wire_address(to), bytes(raw)) for to, raw in rows]
