"""Messages through the outbox to a loopback server, against bare smtplib.

The server is aiosmtpd, in a process of its own. The baseline sends the same bytes, already in
memory, over one connection. The outbox also claims each message, commits each answer to disk and
writes an audit event. Queueing, which composes and stores the messages, is timed apart.
"""

import multiprocessing
import smtplib
import socket
import sys
from importlib import import_module
from multiprocessing.connection import Connection

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, Envelope, Session
from django.conf import settings

from benchmarks import harness

BODY = "The transmitter at Mill Hill reaches your service area from 1 July.\n" * 20


class Counter:
    received = 0

    async def handle_DATA(self, server: SMTP, session: Session, envelope: Envelope) -> str:  # noqa: N802
        self.received += 1
        return "250 OK"


def serve(port: int, pipe: Connection) -> None:
    counter = Counter()
    Controller(counter, "127.0.0.1", port, server_hostname="localhost", ready_timeout=60).start()
    while pipe.recv():
        pipe.send(counter.received)


def measure(count: int, port: int, pipe: Connection) -> None:
    from notifications.models import Message, Source, State
    from notifications.outgoing.delivery import deliver_due
    from notifications.services import Draft, queue_messages

    def received() -> int:
        pipe.send(True)
        return int(pipe.recv())

    def send_bare() -> None:
        with smtplib.SMTP("127.0.0.1", port, "localhost") as smtp:
            for recipient, raw in contents:
                smtp.sendmail("rfdocket@localhost", recipient, raw)

    drafts = [
        Draft(
            key=f"benchmark:{number}",
            to=f"licensee{number}@example.org",
            subject=f"Advance notice {number}",
            body=BODY,
            topic=f"benchmark:{number}",
            licensee_id=1,
        )
        for number in range(count)
    ]
    import_module("rfdocket.events")  # which a running product has loaded already
    received()  # which waits for the server to start
    queueing = harness.seconds(lambda: queue_messages(drafts))
    contents = [(to, bytes(raw)) for to, raw in Source.objects.values_list("message__to", "raw")]
    baseline = harness.seconds(send_bare)
    ours = harness.seconds(deliver_due)
    accepted = Message.objects.filter(state=State.ACCEPTED).count()
    if (accepted, received()) != (count, 2 * count):
        raise SystemExit(f"Only {accepted:,} of {count:,} messages were sent exactly once.")
    harness.report(seconds=ours, baseline_seconds=baseline, queue_seconds=queueing)


def main() -> None:
    harness.start_django()
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    settings.EMAIL_URL, settings.REDIS_URL = f"smtp://127.0.0.1:{port}", ""
    ours, theirs = multiprocessing.Pipe()
    multiprocessing.Process(target=serve, args=[port, theirs], daemon=True).start()
    measure(int(sys.argv[1]) if sys.argv[1:] else 10_000, port, ours)


if __name__ == "__main__":
    main()
