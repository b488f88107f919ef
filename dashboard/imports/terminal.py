"""Progress on standard error: a bar in a terminal, and a line now and then in a log."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from core.chunks import chunks
from core.tables.run import Progress
from dashboard.imports.progress import Step

T = TypeVar("T")
SECONDS_BETWEEN_LINES = 5


@contextmanager
def progress_bar() -> Iterator[Progress]:
    console = Console(stderr=True)
    if not console.is_terminal:
        yield _in_lines(console)
        return
    parts = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Bar(*parts, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=None)

        def show(name: str, done: int, total: int) -> None:
            told = str(Step(name, done, total))
            bar.update(task, description=told, completed=done, total=total or None)

        yield show


def counted(items: Iterable[T], name: str) -> Iterator[T]:
    with progress_bar() as show:
        done = 0
        for chunk in chunks(items):
            yield from chunk
            done += len(chunk)
            show(name, done, 0)


def _in_lines(console: Console) -> Progress:
    last = time.monotonic()

    def show(name: str, done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last >= SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            console.out(Step(name, done, total))

    return show
