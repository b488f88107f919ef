"""Transmitters as the rulebook's stations, each with its service's others on the same tower.

These take no actor: they hold only transmitters that have been on the air, which are shared facts.
"""

from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from rulebook.complaint_rule import ComplaintRule
from rulebook.engine import OWN_LISTED
from rulebook.facts import ComplaintFacts, PowerStep, Station
from rulebook.geodesy import distance_m
from rulebook.network import NEAREST, NEAREST_WITHIN_M
from stations.boxes import around
from stations.models.sites import MOST_WATTS, PowerChange, Transmitter, tower_label

_LATEST_CHANGES = 200
_COLUMNS = (
    *("id", "name", "licensee_id", "licensee__name", "tower_id", "tower__name", "service"),
    *("station_class", "latitude", "longitude", "directional"),
    *("power_changes__effective_date", "power_changes__watts", "power_changes__event"),
)


class _Nearby(NamedTuple):
    metres: float
    id: int
    tower_id: int
    highest_watts: float


def for_complaint(rule: ComplaintRule, facts: ComplaintFacts) -> list[Station]:
    """The stations that give this complaint the same finding as the whole network would."""
    if facts.offender_id is not None:
        return with_ids([facts.offender_id])
    if facts.latitude is None or facts.longitude is None:
        return _likeliest(rule, facts)
    point, doubt_m = (facts.latitude, facts.longitude), facts.uncertainty_m or 0.0
    search_m = max(rule.reach_m(MOST_WATTS) + doubt_m, NEAREST_WITHIN_M)
    found = _by_distance(rule.service, *point, search_m)
    # The extra metre keeps a point on the contour itself clear of rounding.
    reaches = rule.radius_m(np.array([row.highest_watts for row in found])) + doubt_m + 1
    in_reach = [row for row, reach in zip(found, reaches, strict=True) if row.metres <= reach]
    return _on_towers(rule.service, in_reach + found[:NEAREST])


def _likeliest(rule: ComplaintRule, facts: ComplaintFacts) -> list[Station]:
    """A licensee's stations, or only those changed lately if they are sure to outrank the rest."""
    day = facts.received_on
    changes = PowerChange.objects.filter(
        Q(effective_date__lte=day) | Q(effective_date=None),
        transmitter__licensee=facts.licensee_id,
        transmitter__service=rule.service,
    ).order_by(F("effective_date").desc(nulls_first=True))
    latest = list(changes.values_list("transmitter", "effective_date")[:_LATEST_CHANGES])
    if len(latest) == _LATEST_CHANGES and (cut_off := latest[-1][1]):
        stations = _stations(_shared(rule.service).filter(id__in=[pk for pk, _ in latest]))
        sure = [
            station
            for station in stations
            if (watts := station.watts_on(day))
            and rule.is_eligible(station, watts)
            and any(cut_off < window.opens <= day for window in rule.windows(station))
        ]
        if len(sure) >= OWN_LISTED:
            return stations
    return of_licensee(rule.service, facts.licensee_id)


def near(service: str, latitude: float, longitude: float, radius_m: float) -> list[Station]:
    return _on_towers(service, _by_distance(service, latitude, longitude, radius_m))


def nearest(
    service: str,
    latitude: float,
    longitude: float,
    count: int = NEAREST,
    within_m: float = NEAREST_WITHIN_M,
) -> list[Station]:
    return _on_towers(service, _by_distance(service, latitude, longitude, within_m)[:count])


def of_licensee(service: str, licensee_id: int) -> list[Station]:
    own = Transmitter.objects.filter(service=service, licensee=licensee_id)
    return _stations(_shared(service).filter(tower__in=own.values("tower")))


def with_ids(ids: Iterable[int]) -> list[Station]:
    """These, on the air or not, and their tower mates of every service."""
    wanted = list(ids)
    their_towers = Transmitter.objects.filter(id__in=wanted).values("tower")
    visible = Q(shared_from__lte=timezone.now()) | Q(id__in=wanted)
    return _stations(Transmitter.objects.filter(visible, tower__in=their_towers))


def of_service(service: str) -> list[Station]:
    return _stations(_shared(service))


def _shared(service: str) -> QuerySet[Transmitter]:
    return Transmitter.objects.filter(service=service, shared_from__lte=timezone.now())


def _on_towers(service: str, found: Iterable[_Nearby]) -> list[Station]:
    towers = {row.tower_id for row in found}
    # With the service in the query, SQLite would walk its index instead of the towers'.
    rows = Transmitter.objects.filter(tower__in=towers, shared_from__lte=timezone.now())
    return [station for station in _stations(rows) if station.service == service]


def _by_distance(service: str, latitude: float, longitude: float, radius_m: float) -> list[_Nearby]:
    boxed = _shared(service).filter(around(latitude, longitude, radius_m))
    powers = PowerChange.objects.filter(transmitter=OuterRef("id")).order_by("-watts")
    highest = Subquery(powers.values("watts")[:1])
    rows = list(boxed.values_list("latitude", "longitude", "id", "tower_id", highest))
    if not rows:
        return []
    latitudes, longitudes, *facts = zip(*rows, strict=True)
    metres = distance_m(latitude, longitude, np.array(latitudes), np.array(longitudes)).tolist()
    return sorted(_Nearby(*row) for row in zip(metres, *facts, strict=True) if row[0] <= radius_m)


def _stations(transmitters: QuerySet[Transmitter]) -> list[Station]:
    rows = sorted(transmitters.values_list(*_COLUMNS), key=itemgetter(0))
    patterns = {}
    if any(row[10] for row in rows):
        patterns = dict(transmitters.filter(directional=True).values_list("id", "pattern"))
    stations = []
    for pk, group in groupby(rows, itemgetter(0)):
        first, *rest = group
        _, name, licensee, holder, tower, site, service, kind, latitude, longitude = first[:10]
        steps = [PowerStep(*row[11:]) for row in (first, *rest) if row[12] is not None]
        if rest:
            steps.sort(key=lambda step: step.on.toordinal() if step.on else 0)
        stations.append(
            Station(
                *(pk, name, licensee, holder, tower, tower_label(site), service, kind),
                *(latitude, longitude, tuple(steps), first[10]),
                pattern=tuple(map(tuple, patterns.get(pk, ()))),
            )
        )
    return stations
