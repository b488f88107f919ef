"""An action is one request or command, together with the event handlers that follow it."""

import logging
from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from uuid import UUID, uuid4

from core.models import Event

logger = logging.getLogger(__name__)


@dataclass
class Action:
    id: UUID = field(default_factory=uuid4)
    # Each is called once, with the id. What one leaves undone must be there for the sweep to find.
    at_end: set[Callable[[UUID], object]] = field(default_factory=set)
    # The ids of its audit events, by their action. Some may have been rolled back since.
    written: "dict[str, array[int]]" = field(default_factory=dict)


_current: ContextVar[Action | None] = ContextVar("action", default=None)


def note(events: Iterable[Event]) -> None:
    if under_way := _current.get():
        for event in events:
            under_way.written.setdefault(event.action, array("q")).append(event.pk)


@contextmanager
def action() -> Iterator[Action]:
    """The action that is under way, or else a new one that ends with this block."""
    if under_way := _current.get():
        yield under_way
        return
    new = Action()
    token = _current.set(new)
    try:
        yield new
    finally:
        _current.reset(token)
        # Even after a failure, since an earlier transaction may have committed.
        for finish in new.at_end:
            try:
                finish(new.id)
            except Exception:
                logger.exception("An action could not be finished; the sweep will try again")
