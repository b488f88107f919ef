"""Child processes that a test starts, waits for and always ends. Nothing here needs Django."""

import os
import pwd
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

PATIENCE_SECONDS = 180


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, explain=str):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Waited in vain. {explain()}"
        time.sleep(0.05)
    return result


def find_program(name, *folders):
    return shutil.which(name, path=os.pathsep.join([*map(str, folders), os.environ["PATH"]]))


def ordinary_account():
    """Servers that refuse to run as root run as nobody there."""
    return pwd.getpwnam("nobody") if os.geteuid() == 0 else pwd.getpwuid(os.geteuid())


def as_ordinary_user():
    """Options for starting such a server."""
    account = ordinary_account()
    return {"user": account.pw_uid, "group": account.pw_gid} if os.geteuid() == 0 else {}


def server_folder():
    """Not under pytest's own folder, which only its owner may enter."""
    folder, account = Path(tempfile.mkdtemp(prefix="rfdocket-server-")), ordinary_account()
    os.chown(folder, account.pw_uid, account.pw_gid)
    folder.chmod(0o755)
    return folder


class Process:
    """A program in a process group of its own, with its output kept for failure messages."""

    def __init__(self, *command, **options):
        descriptor, name = tempfile.mkstemp(prefix="rfdocket-log-")
        self._log = Path(name)
        self._child = subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=descriptor,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            **options,
        )
        os.close(descriptor)
        self._last_words = None

    @property
    def output(self):
        return self._log.read_text() if self._last_words is None else self._last_words

    @property
    def is_running(self):
        return self._child.poll() is None

    def wait_until(self, condition):
        def met():
            was_running = self.is_running
            result = condition()
            assert result or was_running, f"It ended early:\n{self.output}"
            return result

        return wait_for(met, lambda: self.output)

    def wait_to_say(self, words):
        self.wait_until(lambda: words in self.output)
        return self

    def wait(self):
        return self._child.wait(PATIENCE_SECONDS)

    def stop(self, how=signal.SIGTERM):
        """Ask it to end, and give its exit code."""
        self._child.send_signal(how)
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(60)
        self.kill()
        return self._child.returncode

    def kill(self):
        if self._last_words is None:
            with suppress(ProcessLookupError):
                os.killpg(self._child.pid, signal.SIGKILL)
            self._child.wait()
            self._last_words = self._log.read_text()
            self._log.unlink()
