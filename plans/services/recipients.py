"""Staff's own additions to, and removals from, a plan's recipients."""

from django.core.exceptions import ValidationError
from django.db import transaction

from core import audit, writes
from core.access import Actor
from plans.models.notices import Recipient
from plans.models.plans import Plan, Status
from plans.services.clock import update_clocks
from plans.services.guards import lock_for_staff, require_text
from plans.services.withdrawing import withdraw_unwanted
from stations.models.areas import AreaHolder


@transaction.atomic
def add_recipient(
    *, actor: Actor, plan: Plan, holder: AreaHolder, citation: str, reason: str
) -> Recipient:
    """Also puts back one that was removed. Its notice goes when a manager next approves."""
    plan = _lock_live(actor, plan)
    reason = require_text("reason", reason, "Say why this licensee should be told.")
    if not plan.obligations.filter(citation=citation).exists():
        raise ValidationError({"citation": "That rule does not apply to this plan."})
    recipient = plan.recipients.filter(citation=citation, holder=holder).first()
    if recipient is None:
        recipient = Recipient(
            plan=plan, citation=citation, holder=holder, reason=reason, added_by=str(actor)
        )
    elif not recipient.is_removed:
        raise ValidationError({"holder": f"{holder} is already a recipient under {citation}."})
    summary = f"Added {holder} as a recipient under {citation}."
    changes = {"removed_reason": "", "removed_by": ""}
    return _save(actor, recipient, changes, "recipient.added", summary, reason)


@transaction.atomic
def remove_recipient(*, actor: Actor, recipient: Recipient, reason: str) -> Recipient:
    """The row stays, so that the certificate can say who was left out and why."""
    _lock_live(actor, recipient.plan)
    reason = require_text("reason", reason, "Say why this licensee need not be told.")
    current = Recipient.objects.filter(pk=recipient.pk, removed_reason="").first()
    if current is None:
        raise ValidationError(f"{recipient} is no longer a recipient.")
    summary = f"Removed {current} as a recipient under {current.citation}."
    changes = {"removed_reason": reason, "removed_by": str(actor)}
    return _save(actor, current, changes, "recipient.removed", summary, reason)


def _lock_live(actor: Actor, plan: Plan) -> Plan:
    plan = lock_for_staff(actor, plan)
    if plan.status == Status.CANCELLED:
        raise ValidationError("This plan was cancelled.")
    return plan


def _save(
    actor: Actor,
    recipient: Recipient,
    changes: dict[str, str],
    action: str,
    summary: str,
    reason: str,
) -> Recipient:
    topic = audit.topic_of(recipient.plan)
    writes.save(
        actor, recipient, changes, action=action, summary=summary, topic=topic, reason=reason
    )
    withdraw_unwanted(recipient.plan)
    update_clocks([recipient.plan_id])
    recipient.refresh_from_db()
    return recipient
