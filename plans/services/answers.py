"""A person's finding on a reply or a doubtful report. Nothing else makes a receipt of one."""

from django.core.exceptions import ValidationError
from django.db import transaction

from core import audit, writes
from core.access import Actor, Role, require_role
from notifications import selectors as mail
from notifications.models import Incoming
from plans.models.decisions import AnswerReview, Meaning
from plans.models.notices import Notice
from plans.selectors.answers import Answer, same_mail, unread_answer
from plans.selectors.notices import sent_at
from plans.services.evidence import record_reply_as_receipt, record_undelivered
from plans.services.guards import lock_notice, require_text


@transaction.atomic
def review_answer(
    *,
    actor: Actor,
    notice: Notice,
    incoming_id: int,
    meaning: str,
    note: str = "",
    for_all: bool = False,
) -> Notice:
    """`for_all` finds the same for the licensee's other notices that the mail may be about."""
    require_role(actor, Role.STAFF, notice.licensee_id)
    notice, _ = lock_notice(notice)
    answer = unread_answer(notice, incoming_id)
    if answer is None:
        raise ValidationError("That mail is not waiting to be read for this notice.")
    for each in same_mail(answer) if for_all else ():
        review_answer(
            actor=actor, notice=each.notice, incoming_id=incoming_id, meaning=meaning, note=note
        )
    if meaning not in Meaning.values:
        raise ValidationError({"meaning": "Say what it shows about the notice."})
    if meaning == Meaning.RECEIPT and (obstacle := why_no_receipt(actor, answer)):
        raise ValidationError({"meaning": obstacle})
    if meaning == Meaning.NEITHER and not answer.is_reply:
        require_text("note", note, "Say why the notice should still count as given.")
    review = AnswerReview(
        notice=notice,
        incoming_id=incoming_id,
        meaning=meaning,
        note=note.strip(),
        reviewed_by=str(actor)[:300],
    )
    summary = f"Read an answer. {review}."
    topic = audit.topic_of(notice)
    writes.save(actor, review, action="answer.reviewed", summary=summary, topic=topic, reason=note)
    if meaning == Meaning.RECEIPT:
        reply = Incoming.objects.defer("raw").get(pk=incoming_id)
        return record_reply_as_receipt(actor=actor, notice=notice, reply=reply)
    if meaning == Meaning.UNDELIVERED:
        reason = review.note or "An answer showed that it did not reach the recipient."
        return record_undelivered(actor=actor, notice=notice, reason=reason)
    return notice


def why_no_receipt(actor: Actor, answer: Answer) -> str:
    """What keeps this answer from counting as a receipt, if anything."""
    notice = answer.notice
    if notice.undelivered_reason:
        return "This notice is marked as not delivered, and no reply changes that."
    if sent_at(notice) is None:
        return "This notice has not been sent, so nobody can have it yet."
    if not answer.is_reply:
        return "Only a person's reply is a receipt. Record any other proof on the notice."
    if not mail.incoming(actor).filter(pk=answer.incoming_id).exists():
        return "Only an administrator can read this mail, so only one can call it a receipt."
    return ""
