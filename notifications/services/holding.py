"""Letters that wait for the end of their action, so that each reader gets one mail."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from core.chunks import chunks
from notifications.compose import SUBJECT_LIMIT, Draft
from notifications.models import Letter, Message
from notifications.services.queueing import BATCH_SIZE, queue_messages, stored_key
from notifications.text import one_line, storable

# Makes one mail of two or more letters to one address.
Join = Callable[[Sequence[Letter]], Draft]
# The message has these from then on, and erasure need look nowhere else.
_HANDED_OVER = dict.fromkeys(("to", "to_name", "from_name", "reply_to", "body"), "")


def hold(drafts: Iterable[Draft], action: UUID) -> list[Letter]:
    """Store the drafts whose keys are new, in the caller's transaction, and return them."""
    held: list[Letter] = []
    for batch in chunks(drafts, BATCH_SIZE):
        by_key = {stored_key(draft.key): draft for draft in reversed(batch)}
        sent, written = (
            model.objects.filter(key__in=list(by_key)).values_list("key", flat=True)
            for model in (Message, Letter)
        )
        known = set(sent.union(written))
        new = [_letter(key, by_key[key], action) for key in reversed(by_key) if key not in known]
        Letter.objects.bulk_create(new, ignore_conflicts=True)
        held += new
    return held


def waiting() -> QuerySet[Letter]:
    return Letter.objects.filter(message=None).order_by("id")


def by_reader(letters: QuerySet[Letter]) -> list[list[int]]:
    """The ids of the letters that make each mail."""
    readers = defaultdict(list)
    for pk, to, *licensees in letters.values_list("id", "to", "licensee_id", "shared_with"):
        # Licensees that have no address do not share one.
        readers[to.lower() or tuple(licensees)].append(pk)
    return list(readers.values())


def post(letters: QuerySet[Letter], join: Join) -> None:
    """Queue one mail for each reader of these waiting letters."""
    failures = []
    for ids in by_reader(letters):
        try:
            _post(ids, join)
        except Exception as failure:  # one reader's must not hold up the rest
            failures.append(failure)
    if failures:
        raise failures[0]


@transaction.atomic
def _post(ids: Sequence[int], join: Join) -> None:
    # Read again under the lock: of two processes at once, one finds nothing left.
    rows = [waiting().filter(id__in=some) for some in chunks(ids, BATCH_SIZE)]
    letters = [letter for some in rows for letter in some.select_for_update()]
    if len(letters) == 1:
        queue_messages([letters[0].as_draft()])
        letters[0].delete()
    elif letters:
        [message] = queue_messages([join(letters)])
        for some in rows:
            some.update(message=message, **_HANDED_OVER)


def _letter(key: str, draft: Draft, action: UUID) -> Letter:
    if draft.attachments or draft.secret:
        raise ValueError("A letter that is secret or has attachments cannot be joined to others.")
    return Letter(
        key=key,
        action=action,
        kind=draft.kind,
        topic=draft.topic,
        licensee_id=draft.licensee_id,
        shared_with=draft.shared_with,
        subject=one_line(draft.subject, SUBJECT_LIMIT),
        to=one_line(draft.to, 320),
        to_name=one_line(draft.to_name, 200),
        from_name=one_line(draft.from_name, 200),
        reply_to=one_line(draft.reply_to, 320),
        body=storable(draft.body),
    )
