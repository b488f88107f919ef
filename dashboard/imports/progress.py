"""How far a background run has come, kept in a file beside its upload.

The database cannot carry this: on SQLite the run holds the only write lock until it ends. The
file is rewritten every second, so its age also shows whether the run is still alive.
"""

import json
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import astuple, dataclass
from pathlib import Path

from core.tables.run import Progress

BEAT_S = 1.0


@dataclass(frozen=True)
class Step:
    name: str = "Waiting to start"
    done: int = 0
    total: int = 0  # 0 while it is not known

    def __str__(self) -> str:
        if self.total:
            return f"{self.name}: {self.done:,} of {self.total:,}"
        return f"{self.name}: {self.done:,} so far" if self.done else self.name


def read_step(path: Path) -> Step:
    try:
        return Step(*json.loads(path.read_text()))
    except (OSError, ValueError):
        return Step()


def seconds_since_beat(path: Path) -> float:
    try:
        return time.time() - path.stat().st_mtime
    except OSError:
        return float("inf")


@contextmanager
def reporting_to(path: Path) -> Iterator[Progress]:
    step = Step("Starting")
    ended = threading.Event()

    def note(name: str, done: int, total: int) -> None:
        nonlocal step
        step = Step(name, done, total)

    def beat() -> None:
        while not ended.is_set():
            with suppress(OSError):  # the upload was discarded, and its folder with it
                fresh = path.with_suffix(".new")
                fresh.write_text(json.dumps(astuple(step)))
                fresh.replace(path)
            ended.wait(BEAT_S)

    heart = threading.Thread(target=beat, name="import-progress", daemon=True)
    heart.start()
    try:
        yield note
    finally:
        ended.set()
        heart.join()
