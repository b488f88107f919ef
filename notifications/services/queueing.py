"""Putting mail in the outbox. Other services call this, inside their own transaction."""

import hashlib
from collections.abc import Iterable, Sequence

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from core import audit
from core.background import Job, wake
from core.chunks import chunks
from notifications import news
from notifications.compose import (
    SUBJECT_LIMIT,
    TEST_KIND,
    Attachment,
    Draft,
    address_fault,
    compose,
    new_message_id,
)
from notifications.guard import guard
from notifications.models import Message, Source, State
from notifications.text import mask_links, one_line, storable

BATCH_SIZE = 500
_KEY_LIMIT = 300


def queue_message(
    *,
    key: str,
    to: str,
    subject: str,
    body: str,
    topic: str,
    licensee_id: int | None,
    kind: str = "",
    to_name: str = "",
    from_name: str = "",
    reply_to: str = "",
    attachments: Sequence[Attachment] = (),
    shared_with: int | None = None,
    secret: bool = False,
) -> Message:
    """Queue one `Draft`. A bad address never raises: the message is on record as refused."""
    draft = Draft(
        key=key,
        to=to,
        subject=subject,
        body=body,
        topic=topic,
        licensee_id=licensee_id,
        kind=kind,
        to_name=to_name,
        from_name=from_name,
        reply_to=reply_to,
        attachments=attachments,
        shared_with=shared_with,
        secret=secret,
    )
    return queue_messages([draft])[0]


@transaction.atomic(savepoint=False)
def queue_messages(drafts: Iterable[Draft]) -> list[Message]:
    """A message for each draft, in order: the one already on file, where the key is known."""
    messages: list[Message] = []
    for batch in chunks(drafts, BATCH_SIZE):
        messages += _queue(batch)
    if any(message.state == State.QUEUED for message in messages):
        wake(Job.MAIL)
    return messages


def _queue(drafts: Sequence[Draft]) -> list[Message]:
    keys = [stored_key(draft.key) for draft in drafts]
    on_file = Message.objects.in_bulk(keys, field_name="key")
    new: dict[str, tuple[Message, bytes]] = {}
    for key, draft in zip(keys, drafts, strict=True):
        if key not in on_file and key not in new:
            new[key] = _build(key, draft)
    if new:
        guard().mark([message for message, _ in new.values()])
        # A rival may be queueing the same key. The Message-ID then tells whose row was kept.
        Message.objects.bulk_create([message for message, _ in new.values()], ignore_conflicts=True)
        on_file |= Message.objects.in_bulk(list(new), field_name="key")
        ours = [
            (on_file[key], raw)
            for key, (message, raw) in new.items()
            if on_file[key].message_id == message.message_id
        ]
        Source.objects.bulk_create(
            [Source(message_id=message.pk, raw=raw) for message, raw in ours], batch_size=100
        )
        audit.record(*(news.of_state(row, State.REFUSED) for row, _ in ours if row.has_failed))
    return [on_file[key] for key in keys]


def stored_key(key: str) -> str:
    """Keys often hold an address, which must not outlive an erasure, so those are hashed."""
    if "@" in key or len(key) > _KEY_LIMIT or not key.isprintable():
        return hashlib.sha256(key.encode(errors="replace")).hexdigest()
    return key


def _build(key: str, draft: Draft) -> tuple[Message, bytes]:
    now, message_id = timezone.now(), new_message_id()
    raw = compose(draft, message_id, now)
    fault = "" if draft.kind == TEST_KIND else address_fault(draft.to.strip())
    waiting = State.QUEUED if settings.EMAIL_URL else State.HELD
    files = () if draft.secret else draft.attachments
    message = Message(
        key=key,
        kind=draft.kind,
        topic=draft.topic,
        licensee_id=draft.licensee_id,
        shared_with=draft.shared_with,
        secret=draft.secret,
        to=one_line(draft.to, 320),
        to_name=one_line(draft.to_name, 200),
        subject=one_line(mask_links(draft.subject), SUBJECT_LIMIT),
        body="" if draft.secret else mask_links(storable(draft.body)),
        attachments=[{"name": one_line(f.name, 100), "size": len(f.content)} for f in files],
        message_id=message_id,
        sha256=hashlib.sha256(raw).hexdigest(),
        queued_at=now,
        state=State.REFUSED if fault else waiting,
        server_reply=fault,
        due_at=None if fault else now,
    )
    return message, raw
