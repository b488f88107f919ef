"""`remedy_cost` in an import: one cost, paid by the licensee that received the complaint."""

from collections.abc import Iterable
from decimal import Decimal

from django.db import transaction

from complaints.models.cases import Complaint
from complaints.models.costs import Cost
from complaints.services.ledger import rebalance
from core import audit
from core.access import Actor
from core.templatetags.figures import money

DESCRIPTION = "Remedy (imported)"


@transaction.atomic
def record_imported_costs(
    actor: Actor, rows: Iterable[tuple[Complaint, Decimal | None]]
) -> set[int]:
    """Returns the ids of the cases whose cost changed.

    Another amount voids the last one and replaces it, zero only voids it, and None leaves it be.
    The caller has checked the permission, and has stored the cases' determinations and parties.
    """
    given = {case.pk: (case, amount) for case, amount in rows if amount is not None}
    if any(amount < 0 for _, amount in given.values()):
        raise ValueError("A remedy cannot cost less than nothing.")
    live = Cost.objects.filter(complaint__in=list(given), imported=True, voided=False)
    on_file = {cost.complaint_id: cost for cost in live}
    changed = {
        pk: (case, amount)
        for pk, (case, amount) in given.items()
        if amount != (on_file[pk].amount if pk in on_file else 0)
    }
    if not changed:
        return set()
    replaced = [on_file[pk] for pk in changed if pk in on_file]
    Cost.objects.filter(pk__in=[cost.pk for cost in replaced]).update(voided=True)
    added = Cost.objects.bulk_create(
        (
            Cost(
                complaint_id=pk,
                description=DESCRIPTION,
                amount=amount,
                spent_on=case.closed_date or case.received_date,
                paid_by_id=case.licensee_id,
                imported=True,
            )
            for pk, (case, amount) in changed.items()
            if amount
        ),
        batch_size=500,
    )
    audit.record(
        *(
            audit.draft(
                actor,
                "cost.voided",
                cost,
                f"Voided the imported cost of {money(cost.amount)}.",
                before={"voided": False},
                after={"voided": True},
                topic=audit.topic_of(changed[cost.complaint_id][0]),
                imported=True,
            )
            for cost in replaced
        ),
        *(
            audit.draft(
                actor,
                "cost.added",
                cost,
                f"Recorded a cost of {money(cost.amount)}, paid by the receiving licensee.",
                after={"amount": cost.amount, "paid_by": cost.paid_by_id},
                topic=audit.topic_of(changed[cost.complaint_id][0]),
                imported=True,
            )
            for cost in added
        ),
    )
    reasons = dict.fromkeys(changed, "A later import gave another cost.")
    rebalance(
        actor,
        reasons,
        new_cost_ids={cost.pk for cost in added},
        voided_cost_ids={cost.pk for cost in replaced},
        imported=True,
    )
    return set(changed)
