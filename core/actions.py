"""An action is one request or command, together with the event handlers that follow it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from uuid import UUID, uuid4

logger = logging.getLogger(__name__)


@dataclass
class Action:
    id: UUID = field(default_factory=uuid4)
    # Each is called once, with the id. What one leaves undone must be there for the sweep to find.
    at_end: set[Callable[[UUID], object]] = field(default_factory=set)


_current: ContextVar[Action | None] = ContextVar("action", default=None)


@contextmanager
def action(*, apart: bool = False) -> Iterator[Action]:
    """The action that is under way, or else a new one that ends with this block."""
    if not apart and (under_way := _current.get()):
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
