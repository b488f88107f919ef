"""Says how far an edit reaches: a page asks before it saves, and the API and commands warn."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Protocol

from django.conf import settings
from django.db import transaction
from django.utils.module_loading import import_string

from core import actions, events, questions
from core.access import Actor
from core.actions import Action


class Reach(Protocol):
    """Puts an action's effects into words. For a rehearsal it is made before the edit."""

    def __init__(self, actor: Actor, *, is_rehearsal: bool) -> None: ...
    def describe(self, action: Action) -> str: ...


@cache
def _reach() -> type[Reach]:
    reach: type[Reach] = import_string(settings.RFDOCKET_REACH)
    return reach


@contextmanager
def foreseeing(actor: Actor, edit: str) -> Iterator[None]:
    """Ask about what the edit inside would lead to, if anything. Use it within a transaction.

    The edit's handlers are run and then undone, so the numbers are those that saving would give.
    `edit` names what was typed: once that is confirmed, it is not rehearsed again.
    """
    if questions.is_confirmed(edit):
        yield
        return
    reach = _reach()(actor, is_rehearsal=True)
    with actions.action() as action:
        yield
        with transaction.atomic():
            events.run_those_of(action)
            words = reach.describe(action)
            transaction.set_rollback(True)
    if words:
        questions.ask(words, about=edit)


def so_far(actor: Actor, action: Action) -> str:
    """What an edit has led to, if anything. Ask before the action ends and its letters go."""
    return _reach()(actor, is_rehearsal=False).describe(action) if action.written else ""
