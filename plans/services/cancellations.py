"""Telling those who had notice of a plan that it will not go ahead."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from core import audit, writes
from core.access import Actor
from notifications.services import Draft, queue_messages
from plans.documents.cancellations import cancellations_of
from plans.models.plans import Plan, Status
from plans.services.guards import lock_for_staff


@transaction.atomic
def tell_of_cancellation(*, actor: Actor, plan: Plan) -> Plan:
    """Each hears once, at the address of its notice. Those notified on paper get a letter."""
    plan = lock_for_staff(actor, plan)
    if plan.status != Status.CANCELLED:
        raise ValidationError("This plan has not been canceled.")
    if plan.recipients_told_at:
        return plan
    letters = cancellations_of(plan)
    if not letters:
        raise ValidationError("No notice of this plan went out, so there is nobody to tell.")
    mailed = [letter for letter in letters if not letter.notice.is_on_paper]
    queue_messages(
        Draft(
            key=f"{audit.topic_of(plan)}:canceled:{letter.notice.holder_id}",
            topic=audit.topic_of(plan),
            kind="cancellation",
            licensee_id=plan.licensee_id,
            to=letter.notice.email,
            to_name=letter.notice.addressee,
            from_name=plan.licensee.name,
            reply_to=letter.sender.reply_to,
            subject=letter.subject,
            body=letter.body,
        )
        for letter in mailed
    )
    summary = (
        f"Told the recipients of the cancellation. E-mails: {len(mailed):,}. "
        f"Letters to print: {len(letters) - len(mailed):,}."
    )
    told = {"recipients_told_at": timezone.now()}
    writes.save(actor, plan, told, action="plan.recipients_told", summary=summary)
    return plan
