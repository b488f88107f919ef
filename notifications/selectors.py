from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet
from django.http import Http404

from core.access import Actor
from notifications import mime
from notifications.compose import Attachment
from notifications.guard import guard
from notifications.models import Attempt, Guess, Incoming, Message, Outcome


def messages(actor: Actor, topic: str = "") -> QuerySet[Message]:
    """With a `topic`, only that record's, which is quicker than filtering them afterward."""
    rows = Message.objects.filter(Q(topic=topic) if topic else Q()).order_by("-id")
    if actor.is_admin:
        return rows
    if not (own := actor.licensee_id):
        return rows.none()
    return rows.filter(Q(licensee_id=own) | Q(shared_with=own), guard().readable(own, topic))


def with_evidence(rows: QuerySet[Message]) -> QuerySet[Message]:
    """Loads `attempts` and `incoming` (bounces, delay reports and replies), oldest first."""
    return rows.prefetch_related(
        Prefetch("attempts", Attempt.objects.exclude(outcome=Outcome.PENDING)),
        Prefetch("incoming", Incoming.objects.defer("raw")),
    )


def incoming(actor: Actor) -> QuerySet[Incoming]:
    """Mail that answers what the actor may read. Unmatched mail is for administrators,
    and for a licensee that sent every message that it may be about.
    """
    rows = Incoming.objects.defer("raw").select_related("message").order_by("-id")
    if actor.is_admin:
        return rows
    own = actor.licensee_id or 0
    readable = messages(actor)
    answers = Exists(readable.filter(pk=OuterRef("message")))
    guesses = Guess.objects.filter(incoming=OuterRef("pk"), message__licensee_id=own)
    # It may quote any of the messages that it may be about.
    quotes_hidden = Exists(guesses.exclude(Exists(readable.filter(pk=OuterRef("message")))))
    return rows.filter(answers | Q(~quotes_hidden, reader_id=own))


def likely_answered(actor: Actor, mail: Incoming) -> list[Message]:
    """Its guesses, then the latest messages to its sender, to their domain, and to anyone."""
    rows = messages(actor).filter(secret=False).defer("body")
    domain = f"@{mail.sender.rpartition('@')[2]}"
    groups = (
        rows.filter(guesses__incoming=mail),
        rows.filter(to__iexact=mail.sender),
        rows.filter(to__iendswith=domain),
        rows,
    )
    return list(dict.fromkeys(message for group in groups for message in group[:30]))


def guessed_messages(actor: Actor, mail: Incoming) -> QuerySet[Message]:
    """The messages, of those that the actor may read, that the mail puts in doubt."""
    return messages(actor).filter(guesses__incoming=mail).defer("body")


def record_link(message: Message) -> dict[str, str] | None:
    """The page of the record that a message is about, which makes its own check of the reader."""
    name, _, pk = message.topic.partition(":")
    for model in apps.get_models():
        if model._meta.model_name == name and pk.isdecimal() and not message.secret:
            record = model._base_manager.filter(pk=pk).first()
            if url_of_record := getattr(record, "get_absolute_url", None):
                return {"url": url_of_record(), "noun": str(model._meta.verbose_name)}
    return None


def eml_of(mail: Message | Incoming) -> bytes:
    """The whole mail, as a user may have it: exact, but for any signed link."""
    message = mail if isinstance(mail, Message) else mail.message
    if message and message.secret:
        raise PermissionDenied("Only its recipient may read this message.")
    return mime.masked(mail.source.raw if isinstance(mail, Message) else mail.raw)


def attachments_of(mail: Message | Incoming) -> list[Attachment]:
    return mime.attachments_of(mime.parse(eml_of(mail))) if mail.attachments else []


def attachment_of(mail: Message | Incoming, number: int) -> Attachment:
    files = attachments_of(mail)
    if not 1 <= number <= len(files):
        raise Http404("This mail has no such attachment.")
    return files[number - 1]
