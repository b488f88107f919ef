"""Doubts about a write that is allowed but may be a slip.

A service or a view's `submit` calls `ask`, and need not know who listens. `form_page` undoes the
write, shows all its questions at once, and saves when the user confirms them. The API goes ahead
and puts them in its `Warning` header. With no listener, as in a test or a task, nothing happens.
"""

import hashlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Question:
    """A whole sentence that is true both before and after saving, and perhaps a page to look at."""

    text: str
    url: str = ""
    link: str = ""
    about: str = ""  # what a confirmation covers, where the words are costly to work out again

    @property
    def key(self) -> str:
        """A confirmation covers these very words, so another doubtful value is asked about anew."""
        covered = self.about or self.text
        return hashlib.sha256(covered.encode(errors="replace")).hexdigest()[:16]


class Unconfirmed(Exception):
    def __init__(self, questions: list[Question]) -> None:
        super().__init__(*(question.text for question in questions))
        self.questions = questions


@dataclass
class Listener:
    # None where nobody can be asked.
    confirmed: Collection[str] | None = None
    heard: list[Question] = field(default_factory=list)


_listener = ContextVar[Listener | None]("listener", default=None)


def ask(text: str, *, url: str = "", link: str = "", about: str = "") -> None:
    listener, question = _listener.get(), Question(text, url, link, about)
    if listener and question not in listener.heard:
        listener.heard.append(question)


def ask_each(texts: Iterable[str]) -> None:
    for text in texts:
        ask(text)


def warn(text: str) -> None:
    """Tell a program something that is not worth stopping a person for."""
    if not can_confirm():
        ask(text)


def can_confirm() -> bool:
    """Whether a person will be asked first. A question that is costly to work out may check."""
    listener = _listener.get()
    return listener is not None and listener.confirmed is not None


def is_confirmed(about: str) -> bool:
    listener = _listener.get()
    return listener is not None and Question("", about=about).key in (listener.confirmed or ())


def stop_if_unconfirmed() -> None:
    """Call before a step that is slow, or that a rollback would not undo."""
    listener = _listener.get()
    if listener is None or listener.confirmed is None:
        return
    if any(question.key not in listener.confirmed for question in listener.heard):
        raise Unconfirmed(listener.heard)


@contextmanager
def listening(confirmed: Collection[str] | None = None) -> Iterator[list[Question]]:
    """Gather the questions asked inside. Given the keys `confirmed`, raise if there is another."""
    listener = Listener(confirmed)
    token = _listener.set(listener)
    try:
        yield listener.heard
        stop_if_unconfirmed()
    finally:
        _listener.reset(token)
