"""What the benchmarks share. Each runs in a process of its own and prints one JSON object."""

import csv
import gc
import json
import os
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import django

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("RFDOCKET_SHARED", ROOT.parent / "shared"))


def towers() -> list[tuple[float, float]]:
    """The positions of 30,000 registered antenna structures."""
    with (SHARED / "data" / "towers-2018.csv").open() as file:
        return [(float(row["latitude"]), float(row["longitude"])) for row in csv.DictReader(file)]


def start_django() -> None:
    """`python -m benchmarks` gives each benchmark a scratch folder with a migrated database."""
    if "RFDOCKET_HOME" not in os.environ:
        raise SystemExit("Set RFDOCKET_HOME to a scratch folder, or run: python -m benchmarks")
    os.environ["DJANGO_SETTINGS_MODULE"] = "rfdocket.settings"
    django.setup()


def seconds(work: Callable[[], object]) -> float:
    gc.collect()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_seconds(work: Callable[[], object], runs: int) -> float:
    return statistics.median(seconds(work) for _ in range(runs))


def report(**figures: object) -> None:
    print(json.dumps(figures))
