"""What becomes of a merged licensee's payments, and of what is pending with it."""

from django.db.models import Q

from accounts.models import Licensee
from complaints.models.costs import ZERO, Payment
from complaints.models.pending import Acceptance, PendingChange
from core import writes
from core.access import Actor
from core.templatetags.figures import money


def carry_over(actor: Actor, merged: Licensee, into: Licensee) -> None:
    """Move a merged licensee's payments, and what is pending with it, to its survivor.

    Call it after setting `merged_into` and before rebalancing. Each payment that stands is
    reversed and recorded again for the survivor, and each pending change is raised again, so the
    merged licensee's past statements stay as they were and nothing turns agreed by the merge.
    """

    def survivor(licensee_id: int) -> int:
        return into.pk if licensee_id == merged.pk else licensee_id

    today, renewed = max(merged.today, into.today), {}
    standing = Payment.objects.filter(Q(payer=merged) | Q(payee=merged), reverses=None)
    for payment in standing.filter(reversal=None).order_by("id"):
        alike = {"paid_on": max(today, payment.paid_on), "recorded_by": str(actor)[:300]}
        summary = f"Carried a payment of {money(payment.amount)} over from {merged} to {into}."
        reversal = Payment(
            payer_id=payment.payer_id,
            payee_id=payment.payee_id,
            amount=-payment.amount,
            reference=f"Carried over to {into}"[:200],
            reverses=payment,
            **alike,
        )
        writes.save(actor, reversal, action="payment.reversed", summary=summary)
        payer_id, payee_id = survivor(payment.payer_id), survivor(payment.payee_id)
        if payer_id != payee_id:
            again = Payment(payer_id=payer_id, payee_id=payee_id, amount=payment.amount, **alike)
            again.reference = payment.reference
            writes.save(actor, again, action="payment.recorded", summary=summary)
            renewed[payment.pk] = again.pk
    waiting = PendingChange.objects.filter(
        Q(licensee=merged) | Q(other=merged), state=Acceptance.PENDING
    )
    for change in waiting.select_for_update(no_key=True).order_by("id"):
        held = {cost_id: amount for cost_id, amount in change.held().items() if amount}
        day = max(today, *(part.dated for part in change.parts.all()))
        for cost_id, amount in held.items():
            change.parts.create(cost_id=cost_id, amount=-amount, dated=day)
        summary = f"Carried {money(change.amount)} that is pending over from {merged} to {into}."
        again_pending = PendingChange(
            licensee_id=survivor(change.licensee_id),
            other_id=survivor(change.other_id),
            complaint_id=change.complaint_id,
            payment_id=renewed.get(change.payment_id or 0, change.payment_id),
            **{name: getattr(change, name) for name in ("amount", "caused_by", "why")},
        )
        ended = {"amount": ZERO, "state": Acceptance.CANCELED}
        writes.save(actor, change, ended, action="pending.reversed", summary=summary)
        if again_pending.licensee_id != again_pending.other_id:
            writes.save(actor, again_pending, action="pending.raised", summary=summary)
            for cost_id, amount in held.items():
                again_pending.parts.create(cost_id=cost_id, amount=amount, dated=day)
