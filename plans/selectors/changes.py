"""What each plan changes: the station records and earlier plans that it is measured against."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet

from core.access import Actor
from core.text import name_key
from plans.models.plans import Plan, Status
from rulebook.notices.facts import Change, Site, Timing
from stations.models.sites import Transmitter


@dataclass(frozen=True)
class Precedent:
    transmitter_id: int | None = None
    # Set while the plan keeps the transmitter where it stands.
    tower_id: int | None = None
    before: Site | None = None
    powers_w: tuple[float, ...] = ()
    # By rule, what its last advance notice said.
    notified: dict[str, Site] = field(default_factory=dict)

    def change(self, plan: Plan, citation: str = "") -> Change:
        return Change(
            plan.site,
            plan.start_on,
            plan.station_class,
            before=self.before,
            changes_tower=self.tower_id is None,
            earlier_powers_w=self.powers_w,
            last_notified=self.notified.get(citation),
        )


def precedents_of(plans: Sequence[Plan]) -> list[Precedent]:
    named = Q(
        licensee__in={plan.licensee_id for plan in plans},
        name_key__in={name_key(plan.transmitter_name) for plan in plans},
    )
    linked = Q(pk__in={plan.transmitter_id for plan in plans} - {None})
    rows = Transmitter.objects.filter(named | linked).select_related("tower")
    transmitters = list(rows.prefetch_related("power_changes"))
    by_id = {each.pk: each for each in transmitters if each.ended_on is None}
    by_name = {(each.licensee_id, each.service, each.name_key): each for each in transmitters}
    earlier = defaultdict(list)
    started = Plan.objects.filter(transmitter__in=transmitters, status=Status.ON_AIR)
    for plan in started.order_by("started_on", "id").prefetch_related("obligations"):
        earlier[plan.transmitter_id].append(plan)

    def precedent(plan: Plan) -> Precedent:
        # The link outlasts a renaming, and the name a move.
        found = by_id.get(plan.transmitter_id or 0) or by_name.get(
            (plan.licensee_id, plan.service, name_key(plan.transmitter_name))
        )
        return _precedent(plan, found, earlier[found.pk]) if found else Precedent()

    return [precedent(plan) for plan in plans]


def _precedent(plan: Plan, transmitter: Transmitter, earlier: Sequence[Plan]) -> Precedent:
    def came_first(day: date) -> bool:
        return day < plan.started_on if plan.started_on else day <= max(plan.start_date, plan.today)

    history = transmitter.power_changes.all()
    powers = tuple(step.watts for step in history if step.watts > 0 and came_first(step.day))
    place = Site(transmitter.latitude, transmitter.longitude)
    tower = transmitter.tower
    names = {tower.name_key, name_key(str(tower)), tower.asr_number, f"asr{tower.asr_number}"}
    same_tower = plan.tower_id == tower.pk or name_key(plan.tower_name) in names
    before = None
    if powers:
        # The station records hold a place and a power; the rest is known only from a plan.
        known = earlier[-1].site if earlier else place
        before = replace(
            known, latitude=place.latitude, longitude=place.longitude, peak_eirp_w=powers[-1]
        )
    notified = {
        obligation.citation: each.site
        for each in earlier
        for obligation in each.obligations.all()
        if obligation.timing == Timing.ADVANCE and not obligation.outstanding
    }
    stays = same_tower and not plan.site.is_elsewhere_than(place)
    return Precedent(transmitter.pk, tower.pk if stays else None, before, powers, notified)


def changeable_transmitters(actor: Actor) -> QuerySet[Transmitter]:
    live = Transmitter.objects.filter(ended_on=None).select_related("tower").order_by("name_key")
    return live if actor.is_admin else live.filter(licensee=actor.licensee_id or 0)


def details_of(transmitter: Transmitter) -> dict[str, Any]:
    """A transmitter as it stands, for a plan to start from."""
    last = transmitter.plans.filter(status=Status.ON_AIR).order_by("started_on", "id").last()
    power = transmitter.power_changes.filter(watts__gt=0).last()
    return (asdict(last.site) if last else {}) | {
        "licensee": transmitter.licensee_id,
        "transmitter_name": transmitter.name,
        "station_class": transmitter.station_class,
        "tower_name": transmitter.tower.name,
        "latitude": transmitter.latitude,
        "longitude": transmitter.longitude,
        "peak_eirp_w": power.watts if power else None,
        "flux_increase_db": None,
    }
