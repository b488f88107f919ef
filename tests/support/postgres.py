"""A PostgreSQL cluster of our own, in a folder that is thrown away."""

import shutil
import signal
import subprocess
from pathlib import Path
from uuid import uuid4

import psycopg

from tests.support.processes import (
    Process,
    as_ordinary_user,
    find_program,
    free_port,
    server_folder,
)


def find_initdb():
    """Debian keeps the server's programs off the path."""
    return find_program("initdb", *sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True))


class Postgres:
    def __init__(self, fsync="off"):
        initdb = Path(find_initdb()).resolve()
        self._folder, self.port = server_folder(), free_port()
        options = {"cwd": self._folder, **as_ordinary_user()}
        data = ["--pgdata=data", "--username=rfdocket", "--auth=trust", "--encoding=UTF8"]
        subprocess.run(
            [initdb, *data, "--no-locale", "--no-sync"], check=True, capture_output=True, **options
        )
        self._process = Process(
            initdb.with_name("postgres"),
            *("-D", "data", "-h", "127.0.0.1", "-p", self.port, "-k", "", "-c", f"fsync={fsync}"),
            **options,
        ).wait_to_say("ready to accept connections")

    def url(self, database="postgres"):
        return f"postgres://rfdocket@127.0.0.1:{self.port}/{database}"

    def new_database(self):
        name = f"install_{uuid4().hex}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def stop(self):
        self._process.stop(signal.SIGQUIT)
        shutil.rmtree(self._folder, ignore_errors=True)
