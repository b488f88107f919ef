"""What a record shows of letters about it that went in one mail with others."""

from dataclasses import dataclass

from django.db.models import Q

from core.access import Actor
from notifications.models import Letter, Message
from notifications.selectors import messages


@dataclass(frozen=True)
class Mention:
    """Of a message that the actor may not read, show only its address, its times and its state."""

    message: Message
    subjects: list[str]
    is_readable: bool


def mentions(actor: Actor, topic: str) -> list[Mention]:
    """Newest first, and without the messages that the record lists for the actor anyway."""
    letters = Letter.objects.filter(topic=topic, message__isnull=False).order_by("-message", "id")
    if not actor.is_admin:
        own = actor.licensee_id or 0
        letters = letters.filter(Q(licensee_id=own) | Q(shared_with=own))
    subjects: dict[Message, list[str]] = {}
    for letter in letters.select_related("message").defer("message__body"):
        if letter.message:
            subjects.setdefault(letter.message, []).append(letter.subject)
    if not subjects:
        return []
    theirs = messages(actor).filter(pk__in=[message.pk for message in subjects])
    readable = set(theirs.values_list("pk", flat=True))
    return [
        Mention(message, said, message.pk in readable)
        for message, said in subjects.items()
        if message.topic != topic or message.pk not in readable
    ]
