from collections.abc import Sequence
from dataclasses import replace

from complaints.models.costs import Cost
from complaints.selectors.causes import causes_of_events
from complaints.selectors.splits import determinations_in_force
from complaints.services import pending_mail
from complaints.services.cost_mail import tell_of_shares
from complaints.services.ledger import rebalance
from complaints.services.party_links import send_first_links
from core.access import PRODUCT
from core.events import Handler
from core.models import Event


def _adjust_shares(events: Sequence[Event]) -> None:
    """Whenever who pays may have changed, bring the ledger into line."""
    costs = Cost.objects.filter(complaint__in={event.topic_id for event in events})
    in_force = determinations_in_force(set(costs.values_list("complaint", flat=True)))
    by_hand = {event.topic_id for event in events if not event.imported}
    # A new determination has moved the ledger itself. What is left is billing a party once told.
    named = causes_of_events((event, "A licensee was brought into the case.") for event in events)
    causes = {
        event.topic_id: [replace(cause, licensee_id=None)]
        for event, cause in zip(events, named, strict=True)
    }
    for imported in (False, True):
        reasons = {
            pk: f"Determined again: {row.headline}"
            for pk, row in in_force.items()
            if (pk not in by_hand) == imported
        }
        rebalance(PRODUCT, reasons, imported=imported, causes=causes)


def follow_the_parties(events: Sequence[Event]) -> None:
    send_first_links({event.topic_id for event in events if not event.imported})
    if changed := [event for event in events if event.action != "complaint.logged"]:
        _adjust_shares(changed)


def tell_of_changed_shares(events: Sequence[Event]) -> None:
    for event in events:
        if not event.imported and event.after["to_tell"]:
            tell_of_shares(event)


HANDLERS: dict[str, Handler] = {
    "complaint.logged": follow_the_parties,
    "determination.made": follow_the_parties,
    "party.disclosed": follow_the_parties,
    "shares.changed": tell_of_changed_shares,
    **dict.fromkeys(pending_mail.ACTIONS, pending_mail.tell_of_pending),
}
