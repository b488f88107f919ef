"""Where and whom a batch of station events may affect, for the apps that handle them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import Max

from core.models import Event
from stations.models.sites import Transmitter

# Every action that changes a fact that a determination uses.
ACTIONS = (
    *("tower.changed", "transmitter.added", "transmitter.changed", "transmitter.removed"),
    *("power.added", "power.changed", "power.removed"),
)


@dataclass(frozen=True)
class Place:
    """Where a transmitter is or was, with the highest power that it has or had on record."""

    transmitter_id: int
    licensee_id: int
    tower_id: int
    service: str
    latitude: float
    longitude: float
    watts: float


def places_touched(events: Sequence[Event]) -> set[Place]:
    """Each changed transmitter before and after, and its tower mates, who share its costs."""
    towers = {event.topic_id for event in events if event.topic.startswith("tower:")}
    stories = defaultdict(list)
    for event in sorted(events, key=lambda event: -event.pk):
        if event.topic.startswith("transmitter:"):
            stories[event.topic_id].append(event)
    current = {place.transmitter_id: place for place in places_of(id__in=list(stories))}
    touched = {place for pk, story in stories.items() for place in _rewind(current.get(pk), story)}
    towers |= {place.tower_id for place in touched}
    return touched | set(places_of(tower__in=list(towers)))


def places_of(**lookup: list[int]) -> Iterator[Place]:
    rows = Transmitter.objects.filter(**lookup).annotate(top=Max("power_changes__watts", default=0))
    columns = ("id", "licensee_id", "tower_id", "service", "latitude", "longitude", "top")
    return (Place(*row) for row in rows.values_list(*columns))


def _rewind(place: Place | None, newest_first: Iterable[Event]) -> Iterator[Place]:
    if place:
        yield place
    for event in newest_first:
        was = event.before
        if event.action == "transmitter.removed":
            facts = ("licensee", "tower", "service", "latitude", "longitude", "highest_watts")
            place = Place(event.topic_id, *(was[name] for name in facts))
        elif place:
            place = replace(
                place,
                tower_id=_id(was.get("tower", place.tower_id)),
                latitude=was.get("latitude", place.latitude),
                longitude=was.get("longitude", place.longitude),
                watts=max(place.watts, was.get("watts", 0.0)),
            )
        if place:
            yield place


def _id(reference: Any) -> int:
    return int(reference["id"] if isinstance(reference, dict) else reference)
