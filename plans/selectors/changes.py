"""What each plan changes: the station records and earlier plans that it is measured against."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from django.db.models import Q, QuerySet

from core.access import Actor
from core.text import name_key
from plans.models.plans import FIRST_DAY, Plan, Status
from rulebook.notices.facts import Change, Duty, Kind, Site, Timing
from rulebook.notices.judging import Judgment, judge
from rulebook.notices.rule import NoticeRule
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
    # The transmitter as far as it is known, and each on-air power on file with its first day.
    known: Site | None = None
    steps: tuple[tuple[date, float], ...] = ()
    other_plans: tuple[Plan, ...] = ()

    def change(self, plan: Plan, citation: str = "") -> Change:
        return Change(
            plan.site,
            judged_day(plan),
            plan.station_class,
            before=self.before,
            changes_tower=self.tower_id is None,
            earlier_powers_w=self.powers_w,
            last_notified=self.notified.get(citation),
        )

    def on(self, day: date) -> "Precedent":
        """As the records stand for a start on that day."""
        powers = tuple(watts for since, watts in self.steps if since < day)
        before = replace(self.known, peak_eirp_w=powers[-1]) if self.known and powers else None
        return replace(self, before=before, powers_w=powers)

    def kind(self, plan: Plan) -> Kind:
        """A cut by the records is a rise if another open plan first goes lower still."""
        on_file, *others = (change.kind for _, change in self._changes(plan, judged_day(plan)))
        return Kind.RISE if on_file in (Kind.CUT, Kind.OTHER) and Kind.RISE in others else on_file

    def judgment(self, plan: Plan, rule: NoticeRule, ended_on: date | None) -> Judgment:
        def duty_on(day: date) -> Duty:
            duties = []
            for other, change in self._changes(plan, day, rule.text.citation):
                duty = rule.duty(change, ended_on)
                reason = f"The open plan {other} comes first. {duty.reason}"
                duties.append(replace(duty, reason=reason) if other else duty)
            return max(duties, key=lambda duty: duty.weight)

        if plan.started_on:
            return Judgment(duty_on(plan.started_on))
        turns = [since + timedelta(days=1) for since, _ in self.steps if since > FIRST_DAY]
        turns += [other.start_date for other in self.other_plans]
        turns += filter(None, [ended_on or rule.text.removed_on])
        return judge(duty_on, judged_day(plan), turns)

    def _changes(
        self, plan: Plan, day: date, citation: str = ""
    ) -> Iterator[tuple[Plan | None, Change]]:
        """Against the records, and then against each open plan that may have gone before."""
        change = replace(self.on(day).change(plan, citation), start_on=day)
        yield None, change
        for other in self.other_plans:
            if other.start_date <= day and other.peak_eirp_w:
                powers = (*change.earlier_powers_w, other.peak_eirp_w)
                yield other, replace(change, before=other.site, earlier_powers_w=powers)


def judged_day(plan: Plan) -> date:
    """The day of its start, or else the first on which it is now expected."""
    return plan.started_on or max(plan.start_date, plan.today)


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
    # The link outlasts a renaming, and the name a move.
    found = {
        plan.pk: by_id.get(plan.transmitter_id or 0)
        or by_name.get((plan.licensee_id, plan.service, name_key(plan.transmitter_name)))
        for plan in plans
    }
    theirs = defaultdict(list)
    others = Plan.objects.filter(transmitter__in=transmitters).exclude(status=Status.CANCELLED)
    for other in others.order_by("started_on", "id").prefetch_related("obligations"):
        if other.pk not in found or not other.is_open:
            theirs[other.transmitter_id].append(other)
    for plan in plans:
        if plan.is_open and (transmitter := found[plan.pk]):
            theirs[transmitter.pk].append(plan)
    return [
        _precedent(plan, own, theirs[own.pk]) if (own := found[plan.pk]) else Precedent()
        for plan in plans
    ]


def _precedent(plan: Plan, transmitter: Transmitter, its_plans: Sequence[Plan]) -> Precedent:
    earlier = [each for each in its_plans if each.status == Status.ON_AIR]
    history = transmitter.power_changes.all()
    place = Site(transmitter.latitude, transmitter.longitude)
    tower = transmitter.tower
    names = {tower.name_key, name_key(str(tower)), tower.asr_number, f"asr{tower.asr_number}"}
    same_tower = plan.tower_id == tower.pk or name_key(plan.tower_name) in names
    stays = same_tower and not plan.site.is_elsewhere_than(place)
    # The station records hold a place and a power; the rest is known only from a plan.
    known = earlier[-1].site if earlier else place
    notified = {
        obligation.citation: each.site
        for each in earlier
        for obligation in each.obligations.all()
        if obligation.timing == Timing.ADVANCE and not obligation.outstanding
    }
    return Precedent(
        transmitter.pk,
        tower.pk if stays else None,
        notified=notified,
        known=replace(known, latitude=place.latitude, longitude=place.longitude),
        steps=tuple((step.day, step.watts) for step in history if step.watts > 0),
        other_plans=tuple(each for each in its_plans if each.is_open and each.pk != plan.pk),
    ).on(judged_day(plan))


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
