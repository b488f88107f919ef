"""Finds the cases that a change elsewhere may touch, and has them reassessed."""

from collections.abc import Collection, Sequence
from functools import reduce
from operator import or_

from django.db import connection
from django.db.models import Q, QuerySet

from complaints.models.cases import Complaint, Step
from complaints.services.determinations import reassess_all
from complaints.services.handover import free_reopened
from core.events import Handler
from core.models import Event
from rulebook.network import NEAREST_WITHIN_M
from rulebook.registry import rule_for_service
from stations.boxes import around
from stations.selectors import effects

# Past this many places, going through every case is quicker than asking for their neighbours.
_MOST_PLACES = 100


def stations_changed(events: Sequence[Event]) -> None:
    for imported in (True, False):
        if batch := [event for event in events if event.imported == imported]:
            cause = "Station records were imported." if imported else "Station records changed."
            reassess_all(cases_near(effects.places_touched(batch)), cause=cause, imported=imported)


def cases_near(places: Collection[effects.Place]) -> QuerySet[Complaint]:
    rules = {rule.citation for place in places if (rule := rule_for_service(place.service))}
    cases = Complaint.objects.filter(rule__in=rules)
    spots = {(place.latitude, place.longitude) for place in places}
    if not rules or len(spots) > _MOST_PLACES:
        return cases
    # A case outside every contour is still explained against the nearest transmitters.
    near = reduce(or_, (around(*spot, NEAREST_WITHIN_M) for spot in spots))
    unplaced = Q(latitude=None, licensee__in={place.licensee_id for place in places})
    blamed = Q(offending_transmitter__in={place.transmitter_id for place in places})
    return cases.filter(near | unplaced | blamed)


def policy_changed(events: Sequence[Event]) -> None:
    if any("voluntary_policy" in event.after for event in events):
        unsettled = Complaint.objects.exclude(step=Step.CLOSED).exclude(outcome="owed")
        reassess_all(unsettled, cause="A licensee changed its voluntary policy.")


def settings_changed(events: Sequence[Event]) -> None:
    if any("newcomer_days" in event.after for event in events):
        owed = Complaint.objects.filter(outcome="owed")
        reassess_all(owed, cause="The setting for stations that arrive together changed.")


def rule_ended(events: Sequence[Event]) -> None:
    for event in events:
        days = [
            values["ended_on"] for values in (event.before, event.after) if "ended_on" in values
        ]
        if days:
            cases = Complaint.objects.filter(
                rule=event.topic.partition(":")[2], received_date__gte=min(days)
            )
            reassess_all(cases, cause="The rule's end date changed.")


def case_reopened(events: Sequence[Event]) -> None:
    free_reopened(_their_cases(events))
    reassess_all(_their_cases(events), cause="The case was reopened.")


def case_assessed(events: Sequence[Event]) -> None:
    """A station saved at the same moment was hidden from the case, and the case from it.

    SQLite has one writer at a time, so there this cannot happen.
    """
    if connection.vendor != "sqlite":
        by_hand = [event for event in events if not event.imported]
        reassess_all(_their_cases(by_hand), cause="Station records changed.")


def _their_cases(events: Sequence[Event]) -> QuerySet[Complaint]:
    return Complaint.objects.filter(id__in={event.topic_id for event in events})


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys(effects.ACTIONS, stations_changed),
    "licensee.changed": policy_changed,
    "settings.changed": settings_changed,
    "rule.ended": rule_ended,
    "complaint.reopened": case_reopened,
    "complaint.logged": case_assessed,
    "complaint.changed": case_assessed,
}
