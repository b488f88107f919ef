"""Runs the handlers of audit events: after the commit, and in the sweep for any that were missed.

A handler takes a list of events, so that an import of thousands costs it one pass. It runs in
the transaction that marks them as handled, so its writes happen exactly once.
"""

import logging
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from functools import cache

from django.conf import settings
from django.db import transaction
from django.utils.module_loading import import_string

from core import actions
from core.chunks import chunks
from core.models import Event

Handler = Callable[[Sequence[Event]], None]
# Large, since a handler may go through every case for each batch; within SQLite's 32,766 variables.
BATCH_SIZE = 20_000

logger = logging.getLogger(__name__)
_running = ContextVar("running_handlers", default=False)


def merge(*tables: Mapping[str, Handler]) -> dict[str, list[Handler]]:
    merged = defaultdict(list)
    for table in tables:
        for action, handler in table.items():
            merged[action].append(handler)
    return dict(merged)


@cache
def _handlers() -> Mapping[str, Sequence[Handler]]:
    return dict(import_string(settings.RFDOCKET_EVENT_HANDLERS))


def is_handled(action: str) -> bool:
    return action in _handlers()


def has_work() -> bool:
    """Whether any event waits for its first try, here or in another process."""
    return Event.objects.filter(pending=True, failure="").exists()


def run_after_commit() -> None:
    transaction.on_commit(run_pending, robust=True)


@actions.action()
def run_pending(*, retry_failed: bool = False) -> None:
    """Handle all waiting events, and those that their handlers write in turn."""
    if _running.get():
        return
    waiting = Event.objects.filter(pending=True).order_by("id").values_list("id", flat=True)
    if not retry_failed:
        waiting = waiting.filter(failure="")
    token = _running.set(True)
    try:
        last = 0
        while ids := list(waiting.filter(id__gt=last)[:BATCH_SIZE]):
            _handle_or_isolate(ids)
            last = ids[-1]
    finally:
        _running.reset(token)


def run_those_of(action: actions.Action) -> None:
    """Handle one action's events and nobody else's, in the caller's transaction."""
    tried: set[int] = set()
    while ids := sorted(_handled_ids(action) - tried):
        tried.update(ids)
        for batch in chunks(ids, BATCH_SIZE):
            _handle_or_isolate(batch)


def _handled_ids(action: actions.Action) -> set[int]:
    return {pk for name, ids in action.written.items() if is_handled(name) for pk in ids}


def _handle_or_isolate(ids: Sequence[int]) -> None:
    """Halve a failing batch until the event at fault stands alone and blocks no other."""
    try:
        _handle(ids)
    except Exception as error:
        if len(ids) > 1:
            _handle_or_isolate(ids[: len(ids) // 2])
            _handle_or_isolate(ids[len(ids) // 2 :])
            return
        logger.exception("Event %s could not be handled; the sweep will try again", ids[0])
        Event.objects.filter(id=ids[0]).update(failure=repr(error))


@transaction.atomic
def _handle(ids: Sequence[int]) -> None:
    claimed = list(
        Event.objects.filter(id__in=ids, pending=True)
        .select_for_update(skip_locked=True)
        .order_by("id")
    )
    batches = defaultdict(list)
    for event in claimed:
        for handler in _handlers().get(event.action, ()):
            batches[handler].append(event)
    for handler, batch in batches.items():
        handler(batch)
    Event.objects.filter(id__in=[event.id for event in claimed]).update(pending=False, failure="")
