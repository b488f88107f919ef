"""The product as an operator meets it: commands in processes of their own."""

import os
import subprocess
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

from django.db import connection

from tests.support.pinned_clock import child_environment
from tests.support.processes import PATIENCE_SECONDS, Process, free_port

CHECKOUT = Path(__file__).resolve().parents[2]


def suite_database_url():
    """Lets other processes use the database that a `transactional_db` test sees."""
    database = connection.settings_dict
    if connection.vendor == "sqlite":
        return f"sqlite:///{database['NAME']}"
    return "postgres://{USER}@{HOST}:{PORT}/{NAME}".format(**database)


def fetch(url):
    """The status and the text."""
    try:
        with build_opener(ProxyHandler({})).open(url, timeout=PATIENCE_SECONDS) as response:
            return response.status, response.read().decode(errors="replace")
    except HTTPError as error:
        with error:
            return error.code, error.read().decode()


class Install:
    """A data folder and an environment. Whatever it starts is killed when the test ends."""

    def __init__(self, home, **environment):
        self.home = home
        self.command = [sys.executable, "-c", "from rfdocket.cli import main; main()"]
        self.environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "rfdocket.settings",
            "PYTHONDONTWRITEBYTECODE": "",  # each command would compile the product afresh
            **child_environment(CHECKOUT),
            "PYTHONUNBUFFERED": "1",
            "RFDOCKET_HOME": str(home),
            **environment,
        }
        self._processes = []
        home.mkdir(parents=True, exist_ok=True)

    def run(self, *arguments, succeeds=True, **environment):
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.environment | environment,
            cwd=self.home,
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert (done.returncode == 0) == succeeds, done.stderr
        return done

    def refusal(self, *arguments, **environment):
        return self.run(*arguments, succeeds=False, **environment).stderr

    def python(self, code):
        return self.run("shell", "--no-imports", "--command", code).stdout

    def start_program(self, *command, **environment):
        process = Process(*command, env=self.environment | environment, cwd=self.home)
        self._processes.append(process)
        return process

    def start(self, *arguments, **environment):
        return self.start_program(*self.command, *arguments, **environment)

    def celery(self, *arguments):
        return self.start_program(sys.executable, "-m", "celery", "--app", "rfdocket", *arguments)

    def serve(self, *options, **environment):
        """The running server, with its address as `url`."""
        port = free_port()
        server = self.start("serve", "--port", port, *options, **environment)
        server.url = f"http://127.0.0.1:{port}"
        return server.wait_to_say("Press Ctrl+C")

    def close(self):
        for process in self._processes:
            process.kill()
