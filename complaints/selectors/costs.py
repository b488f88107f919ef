from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet, Subquery, Sum

from complaints.models.cases import PAYING, Complaint, Party
from complaints.models.costs import CENT, ZERO, Answer, Cost, Invitation, LedgerEntry, Standing
from complaints.selectors.cases import on_visible_cases
from core.access import Actor


def to_the_cent(total: Decimal | None) -> Decimal:
    """A sum from the database. SQLite adds decimals as floats, so its sums need rounding."""
    return (total or ZERO).quantize(CENT) + ZERO


def visible_costs(actor: Actor) -> QuerySet[Cost]:
    return on_visible_cases(actor, Cost.objects.all())


def visible_entries(actor: Actor) -> QuerySet[LedgerEntry]:
    return on_visible_cases(actor, LedgerEntry.objects.all())


def visible_standings(actor: Actor) -> QuerySet[Standing]:
    return on_visible_cases(actor, Standing.objects.all())


def refunds_due(actor: Actor) -> QuerySet[Cost]:
    """What complainants spent and have not had back, oldest first."""
    return visible_costs(actor).filter(paid_by=None, voided=False).order_by("spent_on", "id")


def _disputes(actor: Actor) -> QuerySet[Standing]:
    still_pays = Party.objects.filter(
        complaint=OuterRef("complaint"), licensee=OuterRef("licensee"), duty__in=PAYING
    )
    disputed = visible_standings(actor).filter(Exists(still_pays), answer=Answer.DISPUTED)
    return disputed.order_by("answered_at", "id")


def open_disputes(actor: Actor) -> QuerySet[Standing]:
    """Other licensees' disputes that have had no reply, oldest first."""
    return _disputes(actor).filter(reply="").exclude(licensee=actor.licensee_id or 0)


def disputes_between(actor: Actor, one_id: int, other_id: int) -> QuerySet[Standing]:
    """Either one's disputes of a share that it owes to the other."""
    pair = (one_id, other_id)
    billed = LedgerEntry.objects.filter(
        complaint=OuterRef("complaint"), licensee=OuterRef("licensee"), owed_to__in=pair
    )
    disputes = _disputes(actor).filter(Exists(billed), licensee__in=pair)
    return disputes.select_related("complaint", "licensee")


def shares_of(case: Complaint) -> dict[int, Decimal]:
    """Each licensee's share of all the case's costs, by its id."""
    totals = case.ledger.values_list("licensee").annotate(total=Sum("amount")).order_by()
    return {licensee_id: to_the_cent(total) for licensee_id, total in totals}


def joined_licensees(case_ids: Iterable[int]) -> dict[int, frozenset[int]]:
    """The licensees that chose to cover each of these cases. A case with none is left out."""
    joined = defaultdict(set)
    rows = Standing.objects.filter(complaint__in=list(case_ids), invitation=Invitation.JOINED)
    for case_id, licensee_id in rows.values_list("complaint", "licensee"):
        joined[case_id].add(licensee_id)
    return {case_id: frozenset(ids) for case_id, ids in joined.items()}


def with_remedy_cost(cases: QuerySet[Complaint]) -> QuerySet[Complaint]:
    """Adds `remedy_cost`: the imported cost alone, so that an export imports again unchanged."""
    imported = Cost.objects.filter(complaint=OuterRef("pk"), imported=True, voided=False)
    return cases.annotate(remedy_cost=Subquery(imported.values("amount")[:1]))
