import errno
import signal
import socket
from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.core.management import CommandError, call_command
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connections
from waitress.server import create_server

from accounts.services.first_start import first_start_url
from core.background import Job, Runner
from core.commands import Command as BaseCommand
from core.commands import has_unapplied_migrations
from dashboard import demo, sweep
from notifications import endpoints
from notifications.outgoing.catcher import catching_mail
from notifications.outgoing.delivery import deliver_due

_THREADS = 8
_PATIENCE_SECONDS = 4


class Command(BaseCommand):
    help = "Brings the database up to date and serves the pages and the API."
    needs_current_database = False
    is_one_action = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="8000 by default")
        parser.add_argument(
            "--demo", action="store_true", help="serve invented data from a folder of its own"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["demo"] and not settings.RFDOCKET_DEMO:
            raise CommandError("Start the demo as: rfdocket serve --demo")
        # SIGINT too, since a script that starts us in the background leaves it ignored.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.default_int_handler)
        with ExitStack() as running:
            listener = running.enter_context(_listen(settings.RFDOCKET_HOST, options["port"]))
            if has_unapplied_migrations():
                self.stderr.write("Preparing the database...", str)
            call_command("migrate", verbosity=0, stderr=self.stderr)
            (settings.RFDOCKET_HOME / "local-address").write_text(
                f"http://127.0.0.1:{options['port']}"
            )
            notes = _start_demo(running) if options["demo"] else _notes()
            connections.close_all()
            server = create_server(
                get_internal_wsgi_application(),
                sockets=[listener],
                threads=_THREADS,
                ident="",
                # Django weighs the proxy's headers itself, as RFDOCKET_PROXIES says.
                clear_untrusted_proxy_headers=False,
            )
            if not settings.REDIS_URL:
                for runner in (Runner(Job.SWEEP, sweep.run), Runner(Job.MAIL, deliver_due)):
                    runner.start()
                    running.callback(runner.stop, _PATIENCE_SECONDS)
            self.stdout.write("\n".join([f"RF Docket is at {settings.RFDOCKET_BASE_URL}/", *notes]))
            self.stdout.write(f"Data is in {settings.RFDOCKET_HOME}. Press Ctrl+C to stop.")
            self.stdout.flush()
            server.run()


def _listen(host: str, port: int) -> socket.socket:
    """Done first, so that a second start leaves the first one's database alone."""
    if not 0 < port < 65536:
        raise CommandError("--port must be from 1 to 65535.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise CommandError(f"Port {port} is in use. Choose another with --port.") from error
        raise CommandError(f"Cannot listen on {host}, port {port}: {error}") from error


def _start_demo(running: ExitStack) -> list[str]:
    folder = settings.RFDOCKET_HOME / "caught-mail"
    port = endpoints.parse("EMAIL_URL", settings.EMAIL_URL).port
    running.enter_context(catching_mail(port, folder))
    lines = demo.prepare()
    return [*lines, f"Mail never leaves this machine: each message is saved in {folder}"]


def _notes() -> list[str]:
    notes = []
    if link := first_start_url():
        notes += ["Create the first administrator with this link, which works once:", f"  {link}"]
    if not settings.EMAIL_URL:
        notes.append("EMAIL_URL is not set, so mail is held in the outbox.")
    return notes
