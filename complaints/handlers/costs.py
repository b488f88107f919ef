from collections.abc import Sequence

from complaints.models.costs import Cost
from complaints.selectors.splits import determinations_in_force
from complaints.services.ledger import rebalance
from core.access import PRODUCT
from core.events import Handler
from core.models import Event


def follow_the_payers(events: Sequence[Event]) -> None:
    """Whenever who pays may have changed, bring the ledger into line."""
    costs = Cost.objects.filter(complaint__in={event.topic_id for event in events})
    in_force = determinations_in_force(set(costs.values_list("complaint", flat=True)))
    by_hand = {event.topic_id for event in events if not event.imported}
    for imported in (False, True):
        reasons = {
            pk: f"Determined again: {row.headline}"
            for pk, row in in_force.items()
            if (pk not in by_hand) == imported
        }
        rebalance(PRODUCT, reasons, imported=imported)


HANDLERS: dict[str, Handler] = {
    "determination.made": follow_the_payers,
    "party.disclosed": follow_the_payers,
}
