"""The suite's clock starts on a US evening, when it is already tomorrow in UTC."""

import os
import time
from datetime import UTC, datetime
from pathlib import Path

import time_machine

START = datetime(2026, 12, 9, 1, tzinfo=UTC)
_OFFSET = START.timestamp() - time.time()
time_machine.travel(START).start()
time.time()  # it starts to tick only when it is first read


def child_environment(*python_path):
    """What a process needs in order to keep the same time."""
    folders = [*python_path, Path(__file__).with_name("clock")]
    return {"PYTHONPATH": os.pathsep.join(map(str, folders)), "TEST_CLOCK_OFFSET": str(_OFFSET)}
