"""Accepting and disputing what is pending."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import Licensee
from complaints.models.cases import Complaint
from complaints.models.costs import ZERO
from complaints.models.pending import Acceptance, PendingChange
from complaints.selectors.pending import (
    awaiting,
    awaiting_on,
    disputed_claims,
    removed_claims,
    total_of,
)
from complaints.services.work.entries import require_text
from core import audit, writes
from core.access import Actor, Role, require_role
from core.chunks import chunks
from core.templatetags.figures import money

# The changes that someone chose, by id, each with the amount that they were looking at.
Chosen = Mapping[int, Decimal]
_BATCH_SIZE = 2000


@transaction.atomic
def accept_pending(
    *,
    actor: Actor,
    licensee: Licensee,
    other: Licensee,
    amount: Decimal | None = None,
    chosen: Chosen | None = None,
) -> Decimal:
    """Accept the chosen changes, or else all that await it. Returns how much that was.

    `amount` is what the person was looking at: the total to accept, or the statement's `pending`.
    """
    require_role(actor, Role.MANAGER, licensee.pk)
    changes = _lock(awaiting(licensee.pk, other.pk), chosen)
    total = sum((change.amount for change in changes), ZERO)
    if amount is not None and abs(amount) != total:
        on_the_statement = total_of(awaiting(other.pk, licensee.pk)) - total
        if not amount or amount != on_the_statement:
            raise writes.StaleVersion(
                f"What awaits your acceptance is {money(total)}, not {money(abs(amount))}. "
                "Nothing was accepted. Check it, and answer again.",
                int(total * 100),
            )
    _accept(actor, changes)
    return total


def accept_on_case(actor: Actor, case: Complaint, licensee: Licensee) -> None:
    """For services that have locked the case and checked the permission."""
    _accept(actor, _lock(awaiting_on(case, licensee.pk)))


@transaction.atomic
def dispute_pending(
    *, actor: Actor, licensee: Licensee, other: Licensee, comment: str, chosen: Chosen | None = None
) -> None:
    """They stay pending, and the other side is asked to reply."""
    require_role(actor, Role.MANAGER, licensee.pk)
    require_text(comment, "comment", "Say why you dispute it.")
    changes = _lock(awaiting(licensee.pk, other.pk), chosen)
    if not changes:
        raise ValidationError(f"Nothing from {other} awaits your acceptance.")
    values = {"dispute": comment, "reply": "", **_signed(actor)}
    _update(
        actor, changes, values, "pending.disputed", "{licensee} disputed {amount} with {other}."
    )


@transaction.atomic
def reply_to_disputes(*, actor: Actor, licensee: Licensee, other: Licensee, comment: str) -> None:
    """`licensee` answers all that `other` disputes, which then returns to the other's Today."""
    require_role(actor, Role.STAFF, licensee.pk)
    require_text(comment, "comment", "Write the reply.")
    changes = _lock(disputed_claims(licensee.pk).filter(licensee=other))
    if not changes:
        raise ValidationError(f"No dispute by {other} is waiting for a reply.")
    summary = "{other} replied to {licensee}'s dispute of {amount}."
    _update(actor, changes, {"reply": comment}, "pending.replied", summary)


@transaction.atomic
def note_removed_claims(
    *, actor: Actor, licensee: Licensee, other: Licensee, amount: Decimal
) -> None:
    """Take them off Today. `amount` is the total that the person was looking at."""
    require_role(actor, Role.MANAGER, licensee.pk)
    changes = _lock(removed_claims(licensee.pk).filter(licensee=other))
    if (total := sum((change.removed for change in changes), ZERO)) != amount:
        message = f"What was removed now comes to {money(total)}. Please look at it again."
        raise writes.StaleVersion(message, int(total * 100))
    summary = "{other} saw that a claim on {licensee} was removed."
    _update(actor, changes, {"removed": ZERO}, "pending.noted", summary)


def _lock(changes: QuerySet[PendingChange], chosen: Chosen | None = None) -> list[PendingChange]:
    if chosen is not None:
        changes = changes.filter(pk__in=list(chosen))
    locked = list(changes.select_for_update(no_key=True, of=["self"]))
    if chosen is not None and chosen != {change.pk: change.amount for change in locked}:
        raise ValidationError("Some of those have changed since you looked. Please choose again.")
    return locked


def _signed(actor: Actor) -> dict[str, object]:
    return {"answered_by": str(actor)[:300], "answered_at": timezone.now()}


def _accept(actor: Actor, changes: Sequence[PendingChange]) -> None:
    values = {"state": Acceptance.ACCEPTED, **_signed(actor)}
    summary = "{licensee} accepted {amount} in favor of {other}."
    _update(actor, changes, values, "pending.accepted", summary)


def _update(
    actor: Actor,
    changes: Sequence[PendingChange],
    values: Mapping[str, object],
    action: str,
    summary: str,
) -> None:
    for batch in chunks(changes, _BATCH_SIZE):
        PendingChange.objects.filter(pk__in=[change.pk for change in batch]).update(**values)
    audit.record(
        *(
            audit.draft(
                actor,
                action,
                change,
                summary.format(
                    licensee=change.licensee, other=change.other, amount=money(change.amount)
                ),
                topic=audit.topic_of(change.complaint or change),
            )
            for change in changes
        )
    )
