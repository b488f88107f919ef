from itertools import count

from notifications.compose import Draft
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


def fresh(record):
    return type(record).objects.get(pk=record.pk)


def outcomes(message):
    return list(message.attempts.values_list("outcome", flat=True))
