"""What became of a notice: its posting, its receipt, and what its recipient said."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format

from core import audit, writes
from core.access import Actor, Role, require_role
from core.days import day_in
from notifications.models import Incoming
from plans.documents.letters import letters_to
from plans.models.notices import (
    PAPER_METHODS,
    Concern,
    Notice,
    NoticeMethod,
    NoticeSite,
    NoticeState,
    Obligation,
    Recipient,
)
from plans.models.plans import FIRST_DAY, Plan
from plans.selectors.notices import live_recipients, sent_at
from plans.selectors.sending import missing_parameters
from plans.services.alerts import alert_of_concern
from plans.services.batches import lock_plans
from plans.services.clock import update_clocks
from plans.services.guards import lock_notice, require_text
from plans.services.withdrawing import withdraw_replaced


@transaction.atomic
def record_posting(
    *,
    actor: Actor,
    notice: Notice,
    posted_on: date,
    method: str = NoticeMethod.POST,
    tracking_number: str = "",
) -> Notice:
    """Recording it again corrects it."""
    notice, plans = _lock_for_staff(actor, notice)
    if not notice.is_on_paper:
        raise ValidationError("This notice is an e-mail. Send it again on paper first.")
    if notice.was_given_outside:
        require_role(actor, Role.MANAGER, notice.licensee_id)
    _check_posting(notice, plans, posted_on, method)
    if notice.receipt_on and posted_on > notice.receipt_on:
        raise ValidationError({"posted_on": "It cannot have been sent after it was received."})
    changes = {"posted_on": posted_on, "method": method, "tracking_number": tracking_number}
    summary = f"Sent on {date_format(posted_on)}: {NoticeMethod(method).label.lower()}."
    return _save(actor, notice, plans, changes, "notice.posted", summary)


@transaction.atomic
def record_earlier_notice(
    *,
    actor: Actor,
    recipient: Recipient,
    posted_on: date,
    particulars: str,
    method: str = NoticeMethod.POST,
    tracking_number: str = "",
) -> Notice:
    """Notice given outside the product. A manager vouches that it stated the plan as it stands."""
    require_role(actor, Role.MANAGER, recipient.plan.licensee_id)
    (plan,) = lock_plans([recipient.plan_id])
    current = live_recipients().filter(pk=recipient.pk).first()
    if current is None:
        raise ValidationError(f"{recipient} is no longer a recipient.")
    if refusals := missing_parameters([Obligation(plan=plan, citation=current.citation)]):
        raise ValidationError([str(refusal) for refusal in refusals])
    (letter,) = letters_to([current], by_post=True)
    notice = letter.unsaved_notice()
    _check_posting(notice, [plan], posted_on, method)
    changes = {
        "body": require_text("particulars", particulars, "Say what was sent, and what shows it."),
        "issued_by": str(actor)[:300],
        "posted_on": posted_on,
        "method": method,
        "tracking_number": tracking_number,
    }
    summary = f"Recorded a notice for {plan} given outside RF Docket on {date_format(posted_on)}."
    writes.save(actor, notice, changes, action="notice.recorded", summary=summary)
    NoticeSite.objects.create(notice=notice, plan=plan, parameters=letter.sites[0])
    update_clocks([plan.pk], [notice.holder_id])
    withdraw_replaced([current.notice_id])
    return notice


@transaction.atomic
def record_receipt(
    *,
    actor: Actor,
    notice: Notice,
    receipt_on: date,
    receipt_evidence: str,
    overrules: bool = True,
) -> Notice:
    """A return receipt, a fax log or an e-mail receipt. Recording it again corrects it.

    Unless it `overrules`, it is refused on a notice that is marked as not delivered.
    """
    notice, plans = _lock_for_staff(actor, notice)
    if notice.undelivered_reason and not overrules:
        cause = f"This notice is marked as not delivered: {notice.undelivered_reason}"
        raise ValidationError({"overrules": cause})
    evidence = require_text("receipt_evidence", receipt_evidence, "Say what shows the receipt.")
    _require_dispatched(notice)
    _check_day("receipt_on", receipt_on, notice, plans)
    left_at = sent_at(notice)
    sent_on = min(_days_of(left_at, notice, plans)) if left_at else notice.posted_on
    if sent_on and receipt_on < sent_on:
        raise ValidationError({"receipt_on": "It cannot have been received before it was sent."})
    changes: dict[str, object] = {"receipt_on": receipt_on, "receipt_evidence": evidence}
    if notice.undelivered_reason:
        # An acknowledgment made meanwhile may be the wrong addressee's.
        changes |= {"undelivered_reason": "", "acknowledged_at": None, "acknowledged_by": ""}
    summary = f"Received on {date_format(receipt_on)}."
    return _save(actor, notice, plans, changes, "notice.received", summary)


@transaction.atomic
def record_undelivered(*, actor: Actor, notice: Notice, reason: str) -> Notice:
    """A letter came back, or a message reached the wrong people. Notice is undone."""
    notice, plans = _lock_for_staff(actor, notice)
    changes = {
        "undelivered_reason": require_text("reason", reason, "Say what went wrong."),
        "acknowledged_at": None,
        "acknowledged_by": "",
        "receipt_on": None,
        "receipt_evidence": "",
    }
    return _save(actor, notice, plans, changes, "notice.undelivered", "Marked as not delivered.")


@transaction.atomic
def acknowledge(*, actor: Actor, notice: Notice, by: str, at: datetime | None = None) -> Notice:
    """For the holder of the link. The first one stands, and none undoes Not delivered."""
    notice, plans = lock_notice(notice)
    if notice.acknowledged_at:
        return notice
    _require_dispatched(notice)
    return _acknowledge(actor, notice, plans, by, at or timezone.now())


@transaction.atomic
def record_reply_as_receipt(*, actor: Actor, notice: Notice, reply: Incoming) -> Notice:
    """Dated from its arrival, unless an earlier acknowledgment is on record."""
    notice, plans = _lock_for_staff(actor, notice)
    if notice.acknowledged_at and notice.acknowledged_at <= reply.received_at:
        return notice
    by = f"{reply.sender}, in a reply that {actor} confirmed"
    return _acknowledge(actor, notice, plans, by, reply.received_at)


def _acknowledge(
    actor: Actor, notice: Notice, plans: Sequence[Plan], by: str, at: datetime
) -> Notice:
    # A mailbox's clock can be wrong, and an answer is never older than what it answers.
    at = max(min(at, timezone.now()), sent_at(notice) or notice.issued_at)
    changes = {"acknowledged_at": at, "acknowledged_by": by}
    return _save(actor, notice, plans, changes, "notice.acknowledged", f"Acknowledged by {by}.")


@transaction.atomic
def raise_concern(*, actor: Actor, notice: Notice, by: str, text: str) -> Concern:
    """Whoever raises a concern has plainly received the notice."""
    notice = acknowledge(actor=actor, notice=notice, by=by)
    concern = Concern(notice=notice, raised_by=by, text=text.strip())
    summary = f"{notice.addressee} raised a concern."
    writes.save(actor, concern, action="concern.raised", summary=summary, topic=_topic(concern))
    alert_of_concern(concern)
    return concern


@transaction.atomic
def settle_concern(*, actor: Actor, concern: Concern, outcome: str) -> Concern:
    require_role(actor, Role.STAFF, concern.notice.licensee_id)
    concern = writes.lock(concern)
    changes = {"outcome": require_text("outcome", outcome, "Say what was done about it.")}
    summary = "Recorded what was done about a concern."
    writes.save(
        actor, concern, changes, action="concern.settled", summary=summary, topic=_topic(concern)
    )
    return concern


def _topic(concern: Concern) -> str:
    return audit.topic_of(concern.notice)


def _lock_for_staff(actor: Actor, notice: Notice) -> tuple[Notice, list[Plan]]:
    require_role(actor, Role.STAFF, notice.licensee_id)
    return lock_notice(notice)


def _require_dispatched(notice: Notice) -> None:
    if notice.state == NoticeState.HELD:
        raise ValidationError("This message is held and has not left, so nobody can have it yet.")


def _check_posting(notice: Notice, plans: Sequence[Plan], posted_on: date, method: str) -> None:
    if method not in dict(PAPER_METHODS):
        raise ValidationError({"method": "Choose post, hand or fax."})
    _check_day("posted_on", posted_on, notice, plans)


def _days_of(instant: datetime, notice: Notice, plans: Sequence[Plan]) -> list[date]:
    """The office and the towers can be on either side of midnight, so any of their days will do."""
    return [day_in(notice.licensee.zone, instant), *(plan.day_of(instant) for plan in plans)]


def _check_day(field: str, day: date, notice: Notice, plans: Sequence[Plan]) -> None:
    if day > max(_days_of(timezone.now(), notice, plans)):
        raise ValidationError({field: "That day is in the future."})
    if day < FIRST_DAY:
        raise ValidationError({field: f"That day is before {FIRST_DAY.year}. Check its year."})
    issued_on = min(_days_of(notice.issued_at, notice, plans))
    if not notice.was_given_outside and day < issued_on:
        raise ValidationError(
            {
                field: f"This notice was only made on {date_format(issued_on)}. A manager can "
                "record an earlier one on the recipient's page."
            }
        )


def _save(
    actor: Actor,
    notice: Notice,
    plans: Sequence[Plan],
    changes: Mapping[str, object],
    action: str,
    summary: str,
) -> Notice:
    writes.save(actor, notice, changes, action=action, summary=summary)
    update_clocks([plan.pk for plan in plans], [notice.holder_id])
    return notice
