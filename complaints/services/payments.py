"""Payments between licensees. Either side may record one, and the side that loses accepts it."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Min

from accounts.models import Licensee
from complaints.doubts import question_money_date
from complaints.models.costs import ZERO, Payment
from complaints.selectors.causes import cause_of_act
from complaints.selectors.statements import Period, entries_between, get_statement
from complaints.services.costs import refuse_future
from complaints.services.pending import Act, Movement, hold_unagreed
from core import questions, writes
from core.access import Actor, Role, require_role
from core.merged import require_unmerged
from core.templatetags.figures import money


def _require_a_side(actor: Actor, payer_id: int, payee_id: int) -> None:
    require_role(actor, Role.STAFF)
    if not actor.is_admin and actor.licensee_id not in (payer_id, payee_id):
        raise PermissionDenied("Only the payer or the payee can record a payment.")


def _question_amount(payment: Payment) -> None:
    payer, payee, amount = payment.payer, payment.payee, money(payment.amount)
    same = {name: getattr(payment, name) for name in ("payer", "payee", "amount", "paid_on")}
    if Payment.objects.filter(**same, reverses=None, reversal=None).exists():
        questions.ask(f"A payment of {amount} by {payer} is already recorded for that day.")
    statement = get_statement(payee, payer.pk, Period.between(licensee=payee))
    if payment.amount > (owed := max(statement.agreed, statement.closing, ZERO)):
        questions.ask(f"{amount} is more than the {money(owed)} that {payer} owed {payee}.")


def _hold_unagreed(actor: Actor, payment: Payment, what: str) -> None:
    """A payment lessens what the payee is owed, and its reversal adds to what the payer owes."""
    movement = Movement(payment.payee_id, payment.payer_id, payment.amount, payment.paid_on)
    original_id = payment.reverses_id or payment.pk
    hold_unagreed([Act([movement], [cause_of_act(actor, what)], payment_id=original_id)])


@transaction.atomic
def record_payment(
    *,
    actor: Actor,
    payer: Licensee,
    payee: Licensee,
    amount: Decimal,
    paid_on: date,
    reference: str = "",
) -> Payment:
    """More than is owed is allowed: it stands as a credit."""
    _require_a_side(actor, payer.pk, payee.pk)
    require_unmerged(payer)
    require_unmerged(payee)
    if amount <= 0:
        raise ValidationError({"amount": "A payment is at least $0.01."})
    refuse_future("paid_on", paid_on, payer, payee)
    if not entries_between(payer.pk, payee.pk).exists():
        raise ValidationError({"payee": f"{payer} and {payee} have shared no cost."})
    first = entries_between(payer.pk, payee.pk).aggregate(day=Min("complaint__received_date"))
    question_money_date("The day of the payment", paid_on, first["day"])
    payment = Payment(
        payer=payer,
        payee=payee,
        amount=amount,
        paid_on=paid_on,
        reference=reference,
        recorded_by=str(actor)[:300],
    )
    _question_amount(payment)
    summary = f"{payer} paid {payee} {money(amount)}."
    writes.save(actor, payment, action="payment.recorded", summary=summary)
    _hold_unagreed(actor, payment, f"A payment of {money(amount)} by {payer} was recorded.")
    return payment


@transaction.atomic
def reverse_payment(*, actor: Actor, payment: Payment, reason: str) -> Payment:
    _require_a_side(actor, payment.payer_id, payment.payee_id)
    payment = writes.lock(payment)
    if payment.reverses_id:
        raise ValidationError("This is itself a reversal. Record the payment again instead.")
    if Payment.objects.filter(reverses=payment).exists():
        raise ValidationError("This payment is already reversed.")
    if not reason.strip():
        raise ValidationError({"reason": "Say why it is reversed."})
    reversal = Payment(
        payer=payment.payer,
        payee=payment.payee,
        amount=-payment.amount,
        paid_on=max(payment.payer.today, payment.paid_on),
        reference=" ".join(reason.split())[:200],
        recorded_by=str(actor)[:300],
        reverses=payment,
    )
    summary = f"Reversed {payment.payer}'s payment of {money(payment.amount)} to {payment.payee}."
    writes.save(actor, reversal, action="payment.reversed", summary=summary, reason=reason)
    what = f"A payment of {money(payment.amount)} by {payment.payer} was reversed."
    _hold_unagreed(actor, reversal, what)
    return reversal
