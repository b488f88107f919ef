"""Which licensees have had a hand in how far a transmitter reaches, from the audit trail.

An administrator and the command line act for the install, so they count as no licensee.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import chain, pairwise

from django.db.models import QuerySet

from accounts.models import User
from core.chunks import chunks
from core.models import Event
from stations.models.sites import PowerChange, Transmitter
from stations.selectors.edits import Ranks

_IN_A_QUERY = 5000
_POSITION = frozenset({"latitude", "longitude"})
_DEEDS = {
    "moved": {*_POSITION, "tower", "ended_on"},
    "changed the antenna or class of": {"station_class", "directional", "pattern"},
    "changed the licensee of": {"licensee"},
}


@dataclass(frozen=True, slots=True)
class Deed:
    licensee_id: int
    words: str  # such as "Cobalt moved MILL-C"


def deeds_on(transmitter_ids: Collection[int]) -> dict[int, list[Deed]]:
    """For each transmitter that is still on file, what licensees did to it, oldest first.

    Renaming it and cutting its power are left out, since they bring it no new complainant.
    """
    if not transmitter_ids:
        return {}
    authors = _Authors()
    found: dict[int, list[Deed]] = {}
    for some in chunks(transmitter_ids, _IN_A_QUERY):
        towers = dict(Transmitter.objects.filter(id__in=some).values_list("pk", "tower"))
        topics = {pk: (f"transmitter:{pk}", f"tower:{tower}") for pk, tower in towers.items()}
        # Most are imported by an administrator and never touched, and need no more reading.
        touched = set(authors.events(chain(*topics.values())).values_list("topic", flat=True))
        doubted = {pk: pair for pk, pair in topics.items() if not touched.isdisjoint(pair)}
        found |= {pk: [] for pk in topics} | _read_trails(doubted, authors)
    return found


def _read_trails(topics: dict[int, tuple[str, str]], authors: "_Authors") -> dict[int, list[Deed]]:
    trails = defaultdict(list)
    for event in Event.objects.filter(topic__in=set(chain(*topics.values()))).order_by("id"):
        trails[event.topic].append(event)
    transmitters = Transmitter.objects.filter(id__in=list(topics)).select_related("tower")
    return {
        one.pk: list(_deeds(one, trails[topics[one.pk][0]], trails[topics[one.pk][1]], authors))
        for one in transmitters.prefetch_related("power_changes")
    }


class _Authors:
    @cached_property
    def _licensees(self) -> dict[int, tuple[int, str]]:
        users = User.objects.values_list("pk", "licensee", "licensee__name")
        return {pk: (licensee_id, name) for pk, licensee_id, name in users}

    @cached_property
    def _ranks(self) -> Ranks:
        return Ranks(User.objects.all())

    def events(self, topics: Iterable[str]) -> QuerySet[Event]:
        """Those that a licensee may have written."""
        events = Event.objects.filter(topic__in=set(topics), actor_id__isnull=False)
        return events.exclude(actor_id__in=self._ranks.always_administrators)

    def of(self, event: Event) -> tuple[int, str] | None:
        if event.actor_id is None or self._ranks.was_administrator(event.actor_id, event.pk):
            return None
        return self._licensees.get(event.actor_id, (0, event.actor_name))


def _deeds(
    transmitter: Transmitter, own: list[Event], towers: list[Event], authors: _Authors
) -> Iterator[Deed]:
    entered = own[0].pk if own and own[0].action == "transmitter.added" else 0
    since = [event for event in towers if event.pk > entered]
    for event in sorted(own + since, key=lambda event: event.pk):
        if (author := authors.of(event)) and (deed := _deed(transmitter, event, own)):
            yield Deed(author[0], f"{author[1]} {deed} {transmitter}")


def _deed(transmitter: Transmitter, event: Event, trail: list[Event]) -> str:
    if event.model == "stations.tower":
        return "moved the tower of" if _POSITION & event.before.keys() & event.after.keys() else ""
    if event.action == "transmitter.added":
        return "entered"
    if event.model == "stations.transmitter":
        return next((deed for deed, names in _DEEDS.items() if names & event.after.keys()), "")
    if event.action in ("power.added", "power.changed", "power.removed"):
        is_harmless = _is_a_plan(transmitter, event, trail) or _is_a_cut(transmitter, event)
        return "" if is_harmless else "raised or re-dated the power of"
    return ""


def _is_a_plan(transmitter: Transmitter, event: Event, trail: list[Event]) -> bool:
    """What has yet to take effect is private, and ending a trust over it would give it away."""
    if event.private_to is None:
        return False
    # The entry may have been in effect before this edit put it off.
    story = [one for one in trail if (one.model, one.object_id) == (event.model, event.object_id)]
    was = event.before.get("effective_date", date.max.isoformat())
    if was is None or was < event.at.date().isoformat():
        return False
    entry = next((c for c in transmitter.power_changes.all() if c.pk == event.object_id), None)
    if entry:
        return entry.is_to_come
    # It was withdrawn in time, which raises the power only if it was a cut.
    removal = story[-1]
    day = date.fromisoformat(removal.before.get("effective_date", date.min.isoformat()))
    earlier = [c.watts for c in transmitter.power_changes.all() if c.day < day]
    was_a_cut = bool(earlier) and removal.before.get("watts", 0) < earlier[-1]
    return removal.private_to is not None and (day > transmitter.tower.today or not was_a_cut)


def _is_a_cut(transmitter: Transmitter, event: Event) -> bool:
    """Lower than before, and with no rise after it that could open a new window."""
    history: list[PowerChange] = [c for c in transmitter.power_changes.all() if not c.is_to_come]
    place = next((n for n, entry in enumerate(history) if entry.pk == event.object_id), None)
    if place is None or event.after.get("event"):
        return False
    if event.action == "power.changed":
        was = event.before["watts"] if event.after.keys() == {"watts"} else -1
    else:
        was = history[place - 1].watts if place else -1
    levels = [was, event.after.get("watts", 0), *(entry.watts for entry in history[place + 1 :])]
    return all(earlier >= later for earlier, later in pairwise(levels))
