"""A Redis on loopback that keeps nothing, so that stopping it also wipes it."""

import tempfile

from tests.support.processes import Process, free_port


class RedisServer:
    def __init__(self):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        self._folder = tempfile.TemporaryDirectory(prefix="rfdocket-redis-")
        options = ("--bind", "127.0.0.1", "--port", self.port, "--save", "")
        self._process = Process("redis-server", *options, cwd=self._folder.name)
        self._process.wait_to_say("Ready to accept connections")
        return self

    def stop(self):
        self._process.kill()
        self._folder.cleanup()
