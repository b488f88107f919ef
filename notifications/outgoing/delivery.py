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
from notifications import endpoints
from notifications.compose import wire_address
from notifications.models import Attempt, Message, Outcome, Source, State
from notifications.outgoing import claims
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
    with closing(Connection(endpoints.parse("EMAIL_URL", settings.EMAIL_URL))) as server:
        stranded = unsent.filter(awaits_server=True, claim=None)
        if stranded.exists() and server.open():
            _update_any(stranded, due_at=timezone.now(), awaits_server=False)
        last_id = 0
        while not background.stopping.is_set() and claims.due().filter(id__gt=last_id).exists():
            server.open()  # before claiming, so that a slow greeting uses none of the claim
            if not (batch := claims.claim_batch(after_id=last_id)):
                break
            last_id = _send_batch(server, batch, outcomes)
    return outcomes


def make_all_due() -> None:
    """End every back-off, for when the cause is known to be mended."""
    now = timezone.now()
    _update_any(Message.objects.filter(due_at__isnull=False, due_at__gt=now), due_at=now)


def _update_any(rows: QuerySet[Message], **changes: object) -> None:
    """Look first, so that an idle pass takes no write lock, and skip rows that others hold."""
    if rows.exists():
        with transaction.atomic():
            free = rows.select_for_update(skip_locked=True).values("id")
            Message.objects.filter(id__in=free).update(**changes)


def _send_batch(server: Connection, batch: Sequence[Attempt], outcomes: Counter[Outcome]) -> int:
    """Returns the id of the last message tried. Any after it are released for the next claim."""
    # Stop early enough that the last message, too, has most of the claim's time to finish in.
    stop_at = time.monotonic() + settings.RFDOCKET_MAIL_CLAIM_SECONDS / 10
    cut_off = True
    try:
        contents = _read_ahead([attempt.message_id for attempt in batch])
        for attempt, (recipient, raw) in zip(batch, contents, strict=False):
            result = server.send(recipient, raw)
            outcomes[result.outcome] += 1
            is_ours = claims.record(attempt, result)
            if not is_ours or time.monotonic() > stop_at or background.stopping.is_set():
                break
        cut_off = False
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
