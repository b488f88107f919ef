"""Who owes whom. Amounts are from one licensee's side: positive means that it is owed."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max, Min, Q, QuerySet, Sum
from django.http import Http404
from django.shortcuts import get_object_or_404

from accounts.models import Licensee
from complaints.models.costs import ZERO, LedgerEntry, Payment, SentStatement
from complaints.models.pending import PendingChange
from complaints.selectors.costs import to_the_cent
from complaints.selectors.pending import pending_balances, pending_on
from complaints.selectors.trust import hidden_among
from core.access import Actor
from core.days import latest_today
from core.templatetags.figures import money
from rulebook.phrases import spell_date


@dataclass(frozen=True)
class Period:
    first: date
    last: date

    @classmethod
    def between(
        cls, first: date | None = None, last: date | None = None, licensee: Licensee | None = None
    ) -> "Period":
        """By default it ends today, and starts on the first day of the year that it ends in."""
        if last is None:
            last = max(_books_day(licensee) if licensee else latest_today(), first or date.min)
        return cls(first or last.replace(month=1, day=1), last)

    def __str__(self) -> str:
        return f"{spell_date(self.first)} to {spell_date(self.last)}"


@dataclass(frozen=True)
class Line:
    dated: date
    text: str
    amount: Decimal
    balance: Decimal
    case_id: int | None = None
    case_number: str = ""
    # Set on a payment that can still be reversed.
    payment_id: int | None = None


@dataclass(frozen=True)
class Statement:
    licensee: Licensee
    other: Licensee
    period: Period
    opening: Decimal
    shares: Decimal
    payments: Decimal
    # The part of the closing balance that one side or the other has yet to accept.
    pending: Decimal = ZERO

    @property
    def closing(self) -> Decimal:
        return self.opening + self.shares + self.payments

    @property
    def agreed(self) -> Decimal:
        return self.closing - self.pending

    @property
    def debtor_and_creditor(self) -> tuple[Licensee, Licensee]:
        return (self.licensee, self.other) if self.closing < 0 else (self.other, self.licensee)

    @property
    def sentence(self) -> str:
        return f"{self._who_owes(self.closing)}."

    @property
    def agreed_sentence(self) -> str:
        return (
            f"{self._who_owes(self.agreed)}, as agreed so far." if self.pending else self.sentence
        )

    @property
    def pending_sentence(self) -> str:
        return f"Once all that is pending is accepted, {self._who_owes(self.closing)}."

    def _who_owes(self, balance: Decimal) -> str:
        if not balance:
            return f"{self.licensee} and {self.other} are settled"
        debtor, creditor = (self.licensee, self.other)[:: 1 if balance < 0 else -1]
        return f"{debtor} owes {creditor} {money(abs(balance))}"

    def pending_lines(self) -> Iterator[tuple[PendingChange, Decimal]]:
        """What makes up `pending`, each with its amount from this licensee's side."""
        for change in pending_on(self.period.last, self.licensee.pk, self.other.pk).iterator():
            amount = to_the_cent(change.then)  # type: ignore[attr-defined]
            yield change, -amount if change.licensee_id == self.licensee.pk else amount

    def lines(self, *, typed_text: bool = True) -> Iterator[Line]:
        """In date order, with a running balance.

        What people typed may name a complainant, so it is left out for a case whose details this
        licensee may not have, and for every line without `typed_text`.
        """
        balance = self.opening
        rows = heapq.merge(
            self._share_rows(typed_text), self._payment_rows(typed_text), key=lambda row: row[0]
        )
        for dated, text, amount, rest in rows:
            balance += amount
            yield Line(dated, text, amount, balance, **rest)

    def first_day_of_all(self) -> date:
        entries = entries_between(self.licensee.pk, self.other.pk).aggregate(day=Min("dated"))
        payments = self._payments().aggregate(day=Min("paid_on"))
        days: list[date | None] = [self.period.first, entries["day"], payments["day"]]
        return min(day for day in days if day)

    def _payments(self) -> QuerySet[Payment]:
        pair = (self.licensee.pk, self.other.pk)
        return Payment.objects.filter(payer__in=pair, payee__in=pair)

    def _share_rows(self, typed_text: bool) -> Iterator[tuple[date, str, Decimal, dict[str, Any]]]:
        entries = entries_between(self.licensee.pk, self.other.pk).filter(
            dated__range=(self.period.first, self.period.last)
        )
        columns = ("complaint", "complaint__reference", "cost__description", "adjusts")
        rows = entries.order_by("dated", "id").values_list("dated", "licensee", "amount", *columns)
        case_ids = set(entries.values_list("complaint", flat=True))
        hidden = hidden_among(self.licensee.pk, case_ids) if typed_text else case_ids
        for dated, bearer_id, amount, case_id, number, description, adjusts in rows.iterator():
            ours = bearer_id == self.licensee.pk
            bearer = self.licensee if ours else self.other
            text = f"{'Adjusted share' if adjusts else 'Share'} of {bearer}"
            if case_id not in hidden:
                text += f": {description}. {adjusts}" if adjusts else f": {description}"
            case = {"case_id": case_id, "case_number": number}
            yield dated, text, -amount if ours else amount, case

    def _payment_rows(
        self, typed_text: bool
    ) -> Iterator[tuple[date, str, Decimal, dict[str, Any]]]:
        payments = self._payments().filter(paid_on__range=(self.period.first, self.period.last))
        for payment in payments.select_related("reversal").order_by("paid_on", "id"):
            ours = payment.payer_id == self.licensee.pk
            kind = "Reversal of a payment" if payment.reverses_id else "Payment"
            text = f"{kind} by {self.licensee if ours else self.other}"
            stands = not payment.reverses_id and not hasattr(payment, "reversal")
            yield (
                payment.paid_on,
                f"{text}: {payment.reference}" if payment.reference and typed_text else text,
                payment.amount if ours else -payment.amount,
                {"payment_id": payment.pk if stands else None},
            )


def _books_day(licensee: Licensee) -> date:
    """Its today, or tomorrow if a licensee further east has already dated something then."""
    today = licensee.today
    entries = LedgerEntry.objects.filter(Q(licensee=licensee) | Q(owed_to=licensee))
    payments = Payment.objects.filter(Q(payer=licensee) | Q(payee=licensee))
    days = [
        entries.filter(dated__gt=today).aggregate(day=Max("dated"))["day"],
        payments.filter(paid_on__gt=today).aggregate(day=Max("paid_on"))["day"],
    ]
    return max(filter(None, days), default=today)


def entries_between(one_id: int, other_id: int) -> QuerySet[LedgerEntry]:
    return LedgerEntry.objects.filter(
        Q(licensee=one_id, owed_to=other_id) | Q(licensee=other_id, owed_to=one_id)
    )


def visible_payments(actor: Actor) -> QuerySet[Payment]:
    payments = Payment.objects.select_related("payer", "payee")
    if actor.is_admin:
        return payments
    return payments.filter(Q(payer=actor.licensee_id) | Q(payee=actor.licensee_id))


def account_holders(actor: Actor) -> QuerySet[Licensee]:
    """Those whose statements the actor may read."""
    licensees = Licensee.objects.all()
    return licensees if actor.is_admin else licensees.filter(pk=actor.licensee_id or 0)


def get_account_holder(actor: Actor, pk: int | None) -> Licensee:
    return get_object_or_404(account_holders(actor), pk=pk or actor.licensee_id)


def statements_of(licensee: Licensee, period: Period) -> list[Statement]:
    """One for each licensee that it has ever shared a cost with, in name order."""
    # The other licensee's id -> [opening, shares, payments].
    sums: dict[int, list[Decimal]] = defaultdict(lambda: [ZERO, ZERO, ZERO])
    billed = LedgerEntry.objects.filter(owed_to__isnull=False)
    sources: list[tuple[QuerySet[Any], str, str, int, int]] = [
        (billed.filter(owed_to=licensee), "licensee", "dated", 1, +1),
        (billed.filter(licensee=licensee), "owed_to", "dated", 1, -1),
        (Payment.objects.filter(payer=licensee), "payee", "paid_on", 2, +1),
        (Payment.objects.filter(payee=licensee), "payer", "paid_on", 2, -1),
    ]
    for rows, other, day, column, sign in sources:
        totals = rows.values_list(other).annotate(
            before=Sum("amount", filter=Q(**{f"{day}__lt": period.first})),
            during=Sum("amount", filter=Q(**{f"{day}__range": (period.first, period.last)})),
        )
        for other_id, before, during in totals.order_by():
            sums[other_id][0] += sign * to_the_cent(before)
            sums[other_id][column] += sign * to_the_cent(during)
    others = Licensee.objects.filter(pk__in=list(sums))
    pending = pending_balances(licensee, period.last)
    statements = (Statement(licensee, other, period, *sums[other.pk]) for other in others)
    return [replace(one, pending=pending.get(one.other.pk, ZERO)) for one in statements]


def get_statement(licensee: Licensee, other_id: int, period: Period) -> Statement:
    for statement in statements_of(licensee, period):
        if statement.other.pk == other_id:
            return statement
    raise Http404("These two licensees have shared no cost.")


def sent_between(one_id: int, other_id: int) -> QuerySet[SentStatement]:
    """Newest first."""
    pair = (one_id, other_id)
    sent = SentStatement.objects.filter(licensee__in=pair, other__in=pair)
    return sent.select_related("licensee").order_by("-id")
