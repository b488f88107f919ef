"""A second look at stored mail: that of an older classifier, and that which came too early."""

from collections.abc import Callable
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core import audit, background
from notifications import news
from notifications.inbox import guesses, matching
from notifications.inbox.classify import VERSION
from notifications.inbox.clues import clues_in_text
from notifications.inbox.filing import NOT_HARMLESS, doubt_report_on_another, file_under_named
from notifications.inbox.reading import Reading, read
from notifications.models import Incoming, IncomingKind, Message

BATCH_SIZE = 200
_LONGEST_WAIT_FOR_AN_ID = timedelta(days=1)


def run() -> None:
    _each(Incoming.objects.filter(awaits_server_id=True), _match_again)
    old = Incoming.objects.filter(classifier_version__lt=VERSION, erased=False)
    # What passed for harmless goes first, since a clearance may rest on it.
    done = _each(old.exclude(kind__in=NOT_HARMLESS), _look_again)
    _each(old, _look_again, BATCH_SIZE - done)


def _each(
    rows: QuerySet[Incoming], act: Callable[[Incoming], None], most: int | None = None
) -> int:
    ids = list(rows.order_by().values_list("pk", flat=True)[: BATCH_SIZE if most is None else most])
    for pk in ids:
        if background.stopping.is_set():
            break
        with transaction.atomic():
            # Another sweep, an erasure or an administrator may have come first.
            if incoming := rows.select_for_update(no_key=True).filter(pk=pk).first():
                act(incoming)
    return len(ids)


def _match_again(incoming: Incoming) -> None:
    """The id in a 250 reply is stored when its batch is settled, and a bounce can beat that."""
    is_sending = Message.objects.filter(claim__isnull=False).exists()
    raw = bytes(incoming.raw)
    reading = read(raw)
    ids = [*reading.clues.ids, *clues_in_text(raw.decode("latin-1")).ids]  # a provider's is JSON
    named = [] if incoming.erased else matching.named_by(ids)
    is_stale = incoming.received_at < timezone.now() - _LONGEST_WAIT_FOR_AN_ID
    if named or is_stale or not is_sending:
        incoming.awaits_server_id = False
        incoming.save(update_fields=["awaits_server_id"])
    if named:
        file_under_named(incoming, named, reading.about)


def _look_again(incoming: Incoming) -> None:
    """It can only raise doubt: no state changes on evidence that nobody has seen."""
    reading, message = read(bytes(incoming.raw)), incoming.message
    was_harmless = incoming.kind not in NOT_HARMLESS
    _refresh_text(incoming, reading.incoming)
    if was_harmless:
        _reconsider(incoming, reading)
    incoming.classifier_version = VERSION
    incoming.save()
    if incoming.kind not in NOT_HARMLESS or incoming.dismissed:
        return
    if message:
        if was_harmless:
            summary = f"{incoming}, which had been filed as harmless, needs reading"
            audit.record(news.about(message, "incoming.reconsidered", summary, subject=incoming))
    elif named := matching.named_by(reading.clues.ids):
        guesses.guess_by_id(incoming, named)
    else:
        guesses.guess_by_address(incoming, matching.by_address(reading, incoming))


def _refresh_text(incoming: Incoming, anew: Incoming) -> None:
    if anew.kind == IncomingKind.UNREADABLE:
        return
    incoming.sender, incoming.sender_name = anew.sender, anew.sender_name
    incoming.subject = anew.subject
    if not (incoming.message and incoming.message.secret):
        incoming.body, incoming.attachments = anew.body, anew.attachments


def _reconsider(incoming: Incoming, reading: Reading) -> None:
    anew = reading.incoming
    if anew.report not in incoming.report:
        has_it_all = incoming.report in anew.report
        incoming.report = anew.report if has_it_all else f"{anew.report} {incoming.report}"
    if incoming.message and matching.is_about_another(incoming.message, reading.about):
        doubt_report_on_another(incoming, reading.about)
    elif anew.kind in NOT_HARMLESS:
        is_personal = anew.kind == IncomingKind.REPLY
        incoming.kind = IncomingKind.REPLY if is_personal else IncomingKind.UNCLEAR
