"""What awaits a licensee's acceptance, and what it waits for others to accept."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Sum

from accounts.links import Purpose
from accounts.models import Licensee
from complaints.models.cases import Complaint
from complaints.models.costs import Answer, LedgerEntry, Standing
from complaints.models.pending import Acceptance, PendingChange, PendingPart
from complaints.selectors.costs import to_the_cent
from complaints.selectors.trust import hidden_among
from core.access import Actor

# Its topic is the other side of the statement, and its holder is the licensee that answers.
STATEMENT_LINK = Purpose(
    "statement",
    route="statement-link",
    lifetime=timedelta(days=90),
    remedy="Ask the other licensee to send you a statement, which comes with a new one.",
)


@dataclass(frozen=True)
class Tally:
    """Some changes with one other licensee."""

    other_id: int
    other_name: str
    count: int
    amount: Decimal


def _described(changes: QuerySet[PendingChange]) -> QuerySet[PendingChange]:
    """Adds `share_disputed`: its licensee has since disputed its whole share of the case."""
    disputed = Standing.objects.filter(
        complaint=OuterRef("complaint"),
        licensee=OuterRef("licensee"),
        answer=Answer.DISPUTED,
        reply="",
        answered_at__gte=OuterRef("at"),
    )
    related = changes.select_related("licensee", "other", "complaint")
    return related.annotate(share_disputed=Exists(disputed)).order_by("id")


def visible_changes(actor: Actor) -> QuerySet[PendingChange]:
    ours = Q() if actor.is_admin else Q(licensee=actor.licensee_id) | Q(other=actor.licensee_id)
    return _described(PendingChange.objects.filter(ours))


def awaiting(licensee_id: int, other_id: int | None = None) -> QuerySet[PendingChange]:
    """What only this licensee can accept, oldest first."""
    changes = PendingChange.objects.filter(licensee=licensee_id, state=Acceptance.PENDING)
    return _described(changes.filter(other=other_id) if other_id else changes)


def awaiting_on(case: Complaint, licensee_id: int) -> QuerySet[PendingChange]:
    """What accepting its share of the case would accept."""
    return awaiting(licensee_id).filter(complaint=case)


def unanswered(licensee_id: int) -> QuerySet[PendingChange]:
    """A disputed change comes back once the other side has replied."""
    return awaiting(licensee_id).filter(Q(dispute="") | ~Q(reply=""), Q(share_disputed=False))


def disputed_claims(licensee_id: int) -> QuerySet[PendingChange]:
    """Changes in its favor that the other side disputes, and that it has not replied to."""
    claims = PendingChange.objects.filter(other=licensee_id, state=Acceptance.PENDING, reply="")
    return _described(claims.exclude(dispute=""))


def removed_claims(licensee_id: int) -> QuerySet[PendingChange]:
    """Changes in its favor that someone else undid before they were accepted."""
    return _described(PendingChange.objects.filter(other=licensee_id, removed__gt=0))


def total_of(changes: QuerySet[PendingChange], column: str = "amount") -> Decimal:
    return to_the_cent(changes.aggregate(total=Sum(column))["total"])


def tallies(changes: QuerySet[PendingChange], by: str, column: str = "amount") -> list[Tally]:
    """Grouped by their `licensee` or their `other`."""
    rows = changes.values_list(by, f"{by}__name").annotate(Count("id"), total=Sum(column))
    return [
        Tally(pk, name, count, to_the_cent(total))
        for pk, name, count, total in rows.order_by(f"{by}__name_key")
    ]


def with_costs(changes: QuerySet[PendingChange], reader_id: int) -> list[PendingChange]:
    """Says what their costs were for, on the cases whose details the reader may have."""
    rows = list(changes.prefetch_related("parts__cost"))
    hidden = hidden_among(reader_id, {row.complaint_id for row in rows if row.complaint_id})
    for row in rows:
        if row.complaint_id not in hidden:
            described = (part.cost.description for part in row.parts.all() if part.cost)
            row.cost_descriptions = list(dict.fromkeys(described))
    return rows


def is_unaccepted(cost_id: int, debtor_id: int, rise: Decimal) -> bool:
    """Whether its debt on a cost has just risen, and it had agreed to no part of that cost."""
    if rise <= 0:
        return False
    entries = LedgerEntry.objects.filter(cost=cost_id, licensee=debtor_id, owed_to__isnull=False)
    if (billed := entries.aggregate(total=Sum("amount"))["total"]) is None:
        return False  # it paid this cost, and what fell is its claim
    parts = PendingPart.objects.filter(cost=cost_id, change__other=F("cost__paid_by"))
    parts = parts.filter(change__licensee=debtor_id)
    if parts.filter(change__state=Acceptance.ACCEPTED).exists():
        return False
    held = parts.aggregate(total=Sum("amount"))["total"]
    return to_the_cent(billed) - rise <= to_the_cent(held)


def _unaccepted_parts(last: date) -> QuerySet[PendingPart]:
    """A canceled change was still pending until the day of its reversal."""
    return PendingPart.objects.filter(dated__lte=last).exclude(change__state=Acceptance.ACCEPTED)


def pending_balances(licensee: Licensee, last: date) -> dict[int, Decimal]:
    """How much of its balance with each other licensee on that day is not agreed."""
    sums: dict[int, Decimal] = defaultdict(Decimal)
    for ours, theirs, sign in (("licensee", "other", -1), ("other", "licensee", 1)):
        parts = _unaccepted_parts(last).filter(**{f"change__{ours}": licensee})
        totals = parts.values_list(f"change__{theirs}").annotate(Sum("amount")).order_by()
        for other_id, total in totals:
            sums[other_id] += sign * to_the_cent(total)
    return sums


def pending_on(last: date, one_id: int, other_id: int) -> QuerySet[PendingChange]:
    """The changes behind a statement's pending figure, each with its amount on that day."""
    pair = (one_id, other_id)
    changes = PendingChange.objects.filter(licensee__in=pair, other__in=pair)
    counted = changes.exclude(state=Acceptance.ACCEPTED).annotate(
        then=Sum("parts__amount", filter=Q(parts__dated__lte=last))
    )
    # SQLite adds decimals as floats, so a sum of zero may be a hair off.
    half_a_cent = Decimal("0.005")
    return _described(counted.filter(Q(then__gt=half_a_cent) | Q(then__lt=-half_a_cent)))
