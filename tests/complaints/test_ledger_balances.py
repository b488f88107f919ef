"""Any sequence of costs, offender changes, agreements and payments balances to the cent."""

import random
from collections import Counter
from datetime import timedelta
from decimal import Decimal

import pytest

from complaints.models.costs import Payment
from complaints.selectors.costs import shares_of
from complaints.selectors.statements import Period, entries_between, statements_of
from complaints.services.agreements import add_agreement
from complaints.services.costs import refund_cost, void_cost
from complaints.services.ledger import rebalance
from complaints.services.payments import record_payment, reverse_payment
from core.access import COMMAND_LINE
from stations.models.sites import Tower
from tests.support.costs import RECEIVED, SPENT, blame, shared_case, spend


class Story:
    def __init__(self, seed, licensees):
        self.rng, self.licensees = random.Random(seed), licensees
        self.case = shared_case(*licensees, watts=(1000, 333, 77))
        self.offender = None
        self.agreed_from = RECEIVED - timedelta(days=100)

    def amount(self):
        return Decimal(self.rng.randint(1, 10 ** self.rng.randint(1, 9))).scaleb(-2)

    def cost(self):
        for payer in self.rng.sample([None, *self.licensees], 4):
            if payer is None or self.case.parties.filter(licensee=payer).exists():
                return spend(self.case, self.amount(), payer)
        return None

    def refund(self):
        if cost := self.case.costs.filter(paid_by=None, voided=False).first():
            payer = self.licensees[0]
            refund_cost(actor=COMMAND_LINE, cost=cost, paid_by=payer, refunded_on=SPENT)

    def void(self):
        if costs := list(self.case.costs.filter(voided=False).order_by("id")):
            void_cost(actor=COMMAND_LINE, cost=self.rng.choice(costs), reason="A mistake")

    def change_offender(self):
        self.offender = self.rng.choice([o for o in [None, *self.licensees] if o != self.offender])
        blame(self.case, self.offender and f"MILL-{self.offender.name[0]}")

    def agree(self):
        self.agreed_from += timedelta(days=1)
        method = self.rng.choice(["equal", "flux", "percentages"])
        part = Decimal(self.rng.randint(0, 10_000)).scaleb(-2)
        parts = dict(zip(self.rng.sample(self.licensees, 2), (part, 100 - part), strict=True))
        add_agreement(
            actor=COMMAND_LINE,
            tower=Tower.objects.get(),
            effective_from=self.agreed_from,
            method=method,
            percentages=parts if method == "percentages" else None,
        )

    def pay(self):
        payer, payee = self.rng.sample(self.licensees, 2)
        if entries_between(payer.pk, payee.pk).exists():
            record_payment(
                actor=COMMAND_LINE, payer=payer, payee=payee, amount=self.amount(), paid_on=SPENT
            )

    def reverse(self):
        if payment := Payment.objects.filter(reverses=None, reversal=None).first():
            reverse_payment(actor=COMMAND_LINE, payment=payment, reason="Bounced")

    def step(self):
        steps = [self.cost] * 3 + [self.change_offender, self.pay] * 2
        self.rng.choice([*steps, self.refund, self.void, self.agree, self.reverse])()

    def cash_out(self):
        """What has really left each licensee's bank, counted without the ledger."""
        cash = Counter()
        for cost in self.case.costs.filter(voided=False).exclude(paid_by=None):
            cash[cost.paid_by_id] += cost.amount
        for payment in Payment.objects.all():
            cash[payment.payer_id] += payment.amount
            cash[payment.payee_id] -= payment.amount
        return cash


@pytest.mark.parametrize("seed", range(6))
def test_any_sequence_balances_to_the_cent(alpine, bayside, cedar, seed):
    story, ledger = Story(seed, [alpine, bayside, cedar]), []
    for _ in range(30):
        story.step()
        earlier, ledger = ledger, list(story.case.ledger.order_by("id").values())
        assert ledger[: len(earlier)] == earlier

        cash, borne = story.cash_out(), Counter(shares_of(story.case))
        assert borne.total() == cash.total()
        if story.offender:
            assert borne[story.offender.pk] == cash.total()
        for licensee in story.licensees:
            owed_to_it = sum(s.closing for s in statements_of(licensee, Period.between()))
            assert cash[licensee.pk] - owed_to_it == borne[licensee.pk]

    assert any(entry["adjusts"] for entry in ledger)
    rebalance(COMMAND_LINE, {story.case.pk: "Nothing has changed."})
    assert story.case.ledger.count() == len(ledger)
    for statement in statements_of(alpine, Period.between(RECEIVED)):
        assert list(statement.lines())[-1].balance == statement.closing
