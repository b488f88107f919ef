"""What comes back: the complainant's answer by their link, and replies by e-mail."""

from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import transaction

from complaints.access import acting_licensee_id, require_reader
from complaints.models.cases import Complaint
from complaints.models.work import ActivityKind, Reply
from complaints.selectors.work import answers_open_to
from complaints.services.work import entries, fixes
from core import audit, writes
from core.access import Actor, Agent
from notifications.models import Incoming

COMPLAINANT = "The complainant"


@transaction.atomic
def answer_as_complainant(*, case: Complaint, fixed: bool, text: str = "") -> None:
    """For the holder of the case's link. On a closed case it only tells staff, who may reopen."""
    case = writes.lock(case)
    kind = ActivityKind.CONFIRMED if fixed else ActivityKind.NOT_FIXED
    if kind not in answers_open_to(case):
        raise ValidationError(
            "Your case has moved on since this page was opened. Please reload it."
        )
    actor = Agent(COMPLAINANT, licensee_id=case.licensee_id)
    # A bare "yes" on a closed case leaves nothing for anyone to do.
    unread = case.is_open or not fixed or bool(text.strip())
    entry = entries.log_step(actor, case, kind, text, None, by_complainant=True, unread=unread)
    if not case.is_open:
        topic = audit.topic_of(case)
        audit.record(
            audit.draft(actor, "complaint.answered", entry, str(entry), topic=topic, reason=text)
        )
    elif fixed:
        fixes.mark_confirmed(actor, case, text)
    else:
        fixes.mark_not_fixed(actor, case, text, entry.on)


def file_replies(arrivals: Iterable[tuple[int, Incoming]]) -> None:
    """Takes pairs of a case's id and a reply to mail about that case."""
    arrivals = list(arrivals)
    merged = Complaint.objects.filter(pk__in=[pk for pk, _ in arrivals]).exclude(merged_into=None)
    # A merged case's receiver reads its replies on the survivor, which others may not see.
    onward = {(case.pk, case.licensee_id): case.merged_into_id for case in merged}
    Reply.objects.bulk_create(
        [
            Reply(
                complaint_id=onward.get((case_id, reader)) or case_id, mail=mail, licensee_id=reader
            )
            for case_id, mail in arrivals
            if mail.message
            for reader in {mail.message.licensee_id, mail.message.shared_with}
            if reader
        ],
        ignore_conflicts=True,
    )


@transaction.atomic
def mark_read(*, actor: Actor, case: Complaint) -> Complaint:
    """Clears the case's unread lines for the actor's licensee alone."""
    require_reader(actor, case)
    case = writes.lock(case)
    reader = acting_licensee_id(actor, case)
    count = sum(
        rows.filter(licensee=reader, unread=True).update(unread=False)
        for rows in (case.replies, case.activities)
    )
    if count:
        summary = "Read a reply" if count == 1 else f"Read {count} replies"
        audit.record(audit.draft(actor, "replies.read", case, summary, private_to=reader))
    return case
