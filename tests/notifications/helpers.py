import threading
from itertools import count
from pathlib import Path

from django.db import connection
from django.utils import timezone

from notifications.compose import Draft
from notifications.models import Message, State
from notifications.services import queue_messages

_numbers = count(1)


def draft(**fields):
    usual = {
        "key": f"test:{next(_numbers)}",
        "to": "pat@home.example",
        "subject": "We have your complaint",
        "body": "Thank you.\n",
        "topic": "sample:1",
        "licensee_id": 1,
    }
    return Draft(**usual | fields)


def queue(**fields):
    return queue_messages([draft(**fields)])[0]


def accepted(*, at=None, server_id="", **fields):
    """A notice that the mail server has taken."""
    message, at = queue(**{"kind": "notice"} | fields), at or timezone.now()
    Message.objects.filter(pk=message.pk).update(
        state=State.ACCEPTED, queued_at=at, accepted_at=at, due_at=None, server_id=server_id
    )
    return fresh(message)


def sample(name, message):
    raw = (Path(__file__).parent / "mail" / f"{name}.eml").read_bytes()
    return raw.replace(b"@ID@", message.message_id.encode()).replace(b"@TO@", message.to.encode())


def fresh(record):
    return type(record).objects.get(pk=record.pk)


def outcomes(message):
    return list(message.attempts.values_list("outcome", flat=True))


def queue_many(count):
    return queue_messages(draft(to=f"n{n}@x.example") for n in range(count))


def race(work, count=4):
    start, faults = threading.Barrier(count), []

    def run():
        try:
            start.wait()
            work()
        except Exception as error:
            faults.append(error)
        finally:
            connection.close()

    threads = [threading.Thread(target=run) for _ in range(count)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert faults == []
