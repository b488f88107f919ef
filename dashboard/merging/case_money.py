"""Moves a merged case's costs to the survivor, without changing what anybody owes."""

from django.db.models import Max, Sum

from complaints.models.cases import Complaint
from complaints.models.costs import Cost, LedgerEntry
from complaints.models.pending import Acceptance
from complaints.selectors.costs import to_the_cent
from core import audit, writes
from core.access import Actor
from core.templatetags.figures import money
from dashboard.merging.report import Report


def move_costs(
    actor: Actor, report: Report, merged: Complaint, into: Complaint, *, keep_words: bool
) -> None:
    """Without `keep_words`, what a cost was for stays in the merged case's history alone."""
    costs = list(merged.costs.filter(voided=False).select_related("paid_by").order_by("id"))
    report.count(len(costs), "cost")
    merged.pending_changes.filter(state=Acceptance.PENDING).update(complaint=into)
    for cost in costs:
        _transfer_entries(cost, merged, into)
        changes = {"complaint": into} | ({} if keep_words else {"description": f"From {merged}"})
        summary = f"Moved a cost of {money(cost.amount)} from {merged} to {into}."
        topic = audit.topic_of(merged)
        writes.save(actor, cost, changes, action="cost.moved", summary=summary, topic=topic)
        audit.record(audit.draft(actor, "cost.moved", cost, summary, topic=audit.topic_of(into)))


def _transfer_entries(cost: Cost, merged: Complaint, into: Complaint) -> None:
    """Each share leaves one case and enters the other on one day, so nobody has to accept it."""
    entries = merged.ledger.filter(cost=cost)
    if cost.paid_by is None or not (latest := entries.aggregate(day=Max("dated"))["day"]):
        return
    totals = entries.values_list("licensee", "owed_to").annotate(total=Sum("amount"))
    LedgerEntry.objects.bulk_create(
        LedgerEntry(
            cost=cost,
            complaint=case,
            licensee_id=licensee_id,
            owed_to_id=owed_to_id,
            amount=sign * to_the_cent(total),
            dated=max(cost.paid_by.today, latest),
            adjusts=f"{merged} was merged into {into}.",
        )
        for licensee_id, owed_to_id, total in totals.order_by("licensee", "owed_to")
        if to_the_cent(total)
        for case, sign in ((merged, -1), (into, 1))
    )
