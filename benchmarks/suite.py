"""Sets up each benchmark's install with the product's own commands, and runs it."""

import json
import os
import subprocess
import sys
import time
import venv
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import psycopg

from benchmarks import dataset, harness
from tests.support.postgres import Postgres

Figures = dict[str, Any]
PEER = "django-helpdesk==2.6.1"
_SETTINGS = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "IMAP_URL", "RFDOCKET_")


class Install:
    def __init__(self, home: Path, **settings: str) -> None:
        self.home = home
        inherited = {key: text for key, text in os.environ.items() if not key.startswith(_SETTINGS)}
        self.environment = inherited | settings
        self.environment |= {"RFDOCKET_HOME": str(home), "RFDOCKET_SHARED": str(harness.SHARED)}
        self.command("migrate")

    def command(self, *arguments: object) -> Figures:
        """Runs it to its end, and returns its time and peak memory."""
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "manage.py", *map(str, arguments)],
            cwd=harness.ROOT,
            env=self.environment,
            stdout=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"Failed: rfdocket {' '.join(map(str, arguments))}")
        return {"seconds": time.perf_counter() - start, "mb": usage.ru_maxrss / 1000}

    def module(self, name: str) -> Figures:
        command = [sys.executable, "-m", f"benchmarks.{name}"]
        return dict(
            json.loads(subprocess.check_output(command, cwd=harness.ROOT, env=self.environment))
        )

    def fill(self, cases: int) -> Figures:
        """Returns what the import of the complaints took."""
        dataset.write_transmitters(self.home / "transmitters.csv")
        dataset.write_complaints(self.home / "complaints.csv", cases)
        self.command("import", "transmitters", self.home / "transmitters.csv")
        return self.command("import", "complaints", self.home / "complaints.csv")

    def read(self) -> Figures:
        return self.module("pages") | {"export": self.command("export", "complaints")}


def peer(folder: Path) -> Figures:
    venv.create(folder, with_pip=True)
    python = folder / "bin" / "python"
    subprocess.run([python, "-m", "pip", "install", "--quiet", PEER], check=True, stdout=sys.stderr)
    script = harness.SHARED / "peer" / "bench_helpdesk.py"
    return dict(json.loads(subprocess.check_output([python, script, "100000"])))


def on_sqlite(folder: Path, cases: int) -> Figures:
    install = Install(folder)
    return {"import": install.fill(cases)} | install.read()


def on_postgresql(folder: Path, cases: int) -> Figures:
    server = Postgres(fsync="on")
    try:
        url = server.new_database()
        install = Install(folder, DATABASE_URL=url)
        imported = install.fill(cases)
        # What autovacuum would do within a minute or so.
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute("VACUUM ANALYZE")
        return {"import": imported} | install.read()
    finally:
        server.stop()


def alone(folder: Path, module: str) -> Figures:
    return Install(folder).module(module)


PARTS: dict[str, Callable[[Path], Figures]] = {
    "peer": peer,
    "sqlite-10k": partial(on_sqlite, cases=10_000),
    "sqlite-100k": partial(on_sqlite, cases=100_000),
    "postgresql-10k": partial(on_postgresql, cases=10_000),
    "postgresql-100k": partial(on_postgresql, cases=100_000),
    "postgresql-1m": partial(on_postgresql, cases=1_000_000),
    **{name: partial(alone, module=name) for name in ("outcomes", "recipients", "mail")},
}
