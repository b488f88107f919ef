"""Recording what a remedy cost. There is no way to charge any of it to the complainant."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from accounts.access import can_maintain
from accounts.models import Licensee
from complaints.access import require_party
from complaints.doubts import question_cost, question_money_date
from complaints.models.cases import Complaint
from complaints.models.costs import Cost
from complaints.selectors.cases import is_party
from complaints.services.ledger import rebalance
from core import questions, writes
from core.access import Actor, Role
from core.audit import topic_of
from core.days import latest_today
from core.templatetags.figures import money


def refuse_future(field: str, day: date, *sides: Licensee) -> None:
    """The day must have begun for one of the licensees concerned."""
    if day > max((side.today for side in sides), default=latest_today()):
        raise ValidationError({field: "That day has not come yet."})


def _check_payer(actor: Actor, case: Complaint, paid_by: Licensee) -> None:
    if not is_party(paid_by.pk, case):
        raise ValidationError({"paid_by": f"{paid_by} has no part in this case."})
    if not can_maintain(actor, paid_by):
        raise PermissionDenied(f"Only {paid_by} can record what it paid.")


@transaction.atomic
def record_cost(
    *,
    actor: Actor,
    case: Complaint,
    description: str,
    amount: Decimal,
    spent_on: date,
    paid_by: Licensee | None,
) -> Cost:
    """With no `paid_by`, the complainant spent it and is due a refund."""
    case = writes.lock(case)
    require_party(actor, case)
    refuse_future("spent_on", spent_on, case.licensee, paid_by or case.licensee)
    question_money_date("The day of the cost", spent_on, case.received_date)
    question_cost(amount)
    if case.costs.filter(amount=amount, spent_on=spent_on, paid_by=paid_by, voided=False).exists():
        questions.ask(f"This case already has a cost of {money(amount)}, paid on that day.")
    if paid_by:
        _check_payer(actor, case, paid_by)
    cost = Cost(
        complaint=case,
        description=description,
        amount=amount,
        spent_on=spent_on,
        paid_by=paid_by,
        spent_by_complainant=paid_by is None,
    )
    summary = f"{paid_by} paid {money(amount)}: {description}"
    if paid_by is None:
        summary = f"The complainant spent {money(amount)} and is due a refund: {description}"
    writes.save(actor, cost, action="cost.added", summary=summary, topic=topic_of(case))
    rebalance(actor, {case.pk: "Brought up to date."}, new_cost_ids={cost.pk})
    return cost


@transaction.atomic
def refund_cost(*, actor: Actor, cost: Cost, paid_by: Licensee, refunded_on: date) -> Cost:
    """From here on it is a cost like any other, paid by the licensee that refunded it."""
    case = writes.lock(cost.complaint)
    require_party(actor, case)
    cost = writes.lock(cost)
    if not cost.awaits_refund:
        raise ValidationError("No refund of this is due.")
    _check_payer(actor, case, paid_by)
    refuse_future("refunded_on", refunded_on, case.licensee, paid_by)
    if refunded_on < cost.spent_on:
        raise ValidationError({"refunded_on": "That is before the complainant spent it."})
    writes.save(
        actor,
        cost,
        {"paid_by": paid_by, "refunded_on": refunded_on},
        action="cost.refunded",
        summary=f"{paid_by} refunded {money(cost.amount)} to the complainant: {cost}",
        topic=topic_of(case),
    )
    rebalance(actor, {case.pk: "Brought up to date."}, new_cost_ids={cost.pk})
    return cost


def require_may_void(actor: Actor, cost: Cost) -> None:
    # Voiding an outlay denies the complainant a refund, so that takes a manager.
    require_party(actor, cost.complaint, Role.STAFF if cost.paid_by else Role.MANAGER)
    if cost.paid_by and not can_maintain(actor, cost.paid_by):
        raise PermissionDenied(f"Only {cost.paid_by} can void what it paid. You can dispute it.")


@transaction.atomic
def void_cost(*, actor: Actor, cost: Cost, reason: str) -> Cost:
    case = writes.lock(cost.complaint)
    cost = writes.lock(cost)
    require_may_void(actor, cost)
    if cost.voided:
        raise ValidationError("This cost is already voided.")
    if not reason.strip():
        raise ValidationError({"reason": "Say why it is voided."})
    writes.save(
        actor,
        cost,
        {"voided": True},
        action="cost.voided",
        summary=f"Voided the cost of {money(cost.amount)}: {cost}",
        topic=topic_of(case),
        reason=reason,
    )
    rebalance(actor, {case.pk: "The cost was voided."}, voided_cost_ids={cost.pk})
    return cost
