"""People's own additions to a plan's recipients, their removals, and a manager's release."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from core import audit, writes
from core.access import Actor, Role, has_role, require_role
from plans.models.notices import AWAITS_RELEASE, ON_THE_LIST, Recipient
from plans.models.plans import Plan, Status
from plans.services.batches import lock_plans
from plans.services.clock import update_clocks
from plans.services.dropouts import DAY, keep_unknown_areas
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
    elif not recipient.is_removed and not recipient.awaits_release:
        raise ValidationError({"holder": f"{holder} is already a recipient under {citation}."})
    summary = f"Added {holder} as a recipient under {citation}."
    changes = dict(ON_THE_LIST)
    if recipient.dropped_reason:
        # The records no longer list it, so it stays on this person's word.
        changes |= {"added_by": str(actor)[:300], "reason": reason}
    return _save(actor, recipient, changes, "recipient.added", summary, reason)


@transaction.atomic
def remove_recipient(*, actor: Actor, recipient: Recipient, reason: str) -> Recipient:
    """The row stays for the certificate. After approval, only a manager's removal frees a date."""
    plan = _lock_live(actor, recipient.plan)
    reason = require_text("reason", reason, "Say why this licensee need not be told.")
    current = Recipient.objects.filter(pk=recipient.pk, removed_reason="").first()
    if current is None:
        raise ValidationError(f"{recipient} is no longer a recipient.")
    summary = f"Removed {current} as a recipient under {current.citation}."
    changes: dict[str, Any] = {"removed_reason": reason, "removed_by": str(actor)[:300]}
    if plan.approved_at:
        changes["dropped_on"] = current.dropped_on or plan.today + DAY
        if has_role(actor, Role.MANAGER, plan.licensee_id):
            changes |= _release(actor, reason)
    return _save(actor, current, changes, "recipient.removed", summary, reason)


@transaction.atomic
def release_recipient(*, actor: Actor, recipient: Recipient, reason: str) -> Recipient:
    """The plan stops waiting for one that left the list, from its first day off the list."""
    require_role(actor, Role.MANAGER, recipient.plan.licensee_id)
    _lock_live(actor, recipient.plan)
    reason = require_text("reason", reason, "Say why this licensee need not be told.")
    current = Recipient.objects.filter(AWAITS_RELEASE, pk=recipient.pk).first()
    if current is None:
        raise ValidationError(f"{recipient} is not waiting to be released.")
    changes = _release(actor, reason)
    if not current.is_removed:
        changes |= {"removed_reason": reason, "removed_by": str(actor)[:300]}
    summary = f"Released {current} as a recipient under {current.citation}."
    return _save(actor, current, changes, "recipient.released", summary, reason)


def _release(actor: Actor, reason: str) -> dict[str, Any]:
    by = str(actor)[:300]
    return {"released_at": timezone.now(), "released_by": by, "released_reason": reason}


def _lock_live(actor: Actor, plan: Plan) -> Plan:
    plan = lock_for_staff(actor, plan)
    if plan.status == Status.CANCELLED:
        raise ValidationError("This plan was cancelled.")
    return plan


def _save(
    actor: Actor,
    recipient: Recipient,
    changes: dict[str, Any],
    action: str,
    summary: str,
    reason: str,
) -> Recipient:
    topic = audit.topic_of(recipient.plan)
    writes.save(
        actor, recipient, changes, action=action, summary=summary, topic=topic, reason=reason
    )
    withdraw_unwanted(recipient.plan)
    keep_unknown_areas(lock_plans([recipient.plan_id]))
    update_clocks([recipient.plan_id])
    recipient.refresh_from_db()
    return recipient
