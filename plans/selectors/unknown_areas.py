"""Licenses of unknown area, on which a person must decide for each plan."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from django.db.models import QuerySet

from core.days import earliest_today
from plans.models.decisions import Attestation, AttestedPlan
from plans.models.notices import Obligation, Recipient
from plans.models.plans import Plan
from rulebook.notices import NOTICE_RULES
from rulebook.notices.facts import Timing
from stations.models.areas import ServiceArea
from stations.selectors.areas import unknown_areas

# The rules whose recipients are found by their service areas.
BY_AREA = [citation for citation, rule in NOTICE_RULES.items() if rule.may_have_nobody]
_READ = ("status", "time_zone", "unknown_area_ids")


def undecided_ids(plans: Sequence[Plan]) -> dict[int, set[int]]:
    """For each plan that has any, the licenses that it neither notifies nor has ruled out."""
    open_plans = [plan for plan in plans if plan.is_open]
    unknown = {
        day: set(unknown_areas(on=day).values_list("pk", flat=True))
        for day in {plan.today for plan in open_plans}
    }
    found = {plan.pk: unknown[plan.today].union(plan.unknown_area_ids) for plan in open_plans}
    if not any(found.values()):
        return {}
    due = Obligation.objects.filter(plan__in=found, citation__in=BY_AREA)
    found = {pk: found[pk] for pk in due.exclude(timing=Timing.NONE).values_list("plan", flat=True)}
    areas = areas_in_order(set().union(*found.values()))
    holder_of = dict(areas.values_list("pk", "holder"))
    notified, ruled_out = notified_holders(found, set(holder_of.values())), _ruled_out(found)
    kept = {plan.pk: set(plan.unknown_area_ids) for plan in open_plans}
    undecided = {
        pk: {
            area
            for area in (ids & holder_of.keys()) - ruled_out[pk]
            if area in kept[pk] or holder_of[area] not in notified[pk]
        }
        for pk, ids in found.items()
    }
    return {pk: ids for pk, ids in undecided.items() if ids}


def undecided_in(plans: QuerySet[Plan]) -> dict[int, set[int]]:
    """As `undecided_ids`, but it reads no plan where no license is in doubt."""
    if not unknown_areas(on=earliest_today()).exists():
        plans = plans.exclude(unknown_area_ids=[])
    return undecided_ids(list(plans.select_related(None).only(*_READ)))


def areas_in_order(ids: Collection[int]) -> QuerySet[ServiceArea]:
    areas = ServiceArea.objects.filter(pk__in=ids).select_related("holder")
    return areas.order_by("holder__name_key", "call_sign", "id")


def notified_holders(plan_ids: Collection[int], holder_ids: Collection[int]) -> dict[int, set[int]]:
    recipients = Recipient.objects.filter(
        plan__in=plan_ids, holder__in=holder_ids, citation__in=BY_AREA, removed_reason=""
    )
    holders = defaultdict(set)
    for plan_id, holder_id in recipients.values_list("plan", "holder"):
        holders[plan_id].add(holder_id)
    return holders


def _ruled_out(plan_ids: Collection[int]) -> dict[int, set[int]]:
    standing = AttestedPlan.objects.filter(plan__in=plan_ids, ended_at=None)
    # Each is read once, though it may cover a thousand plans.
    attestations = Attestation.objects.filter(pk__in=standing.values("attestation"))
    areas_of = dict(attestations.values_list("pk", "area_ids"))
    ruled_out: dict[int, set[int]] = defaultdict(set)
    for plan_id, attestation_id in standing.values_list("plan", "attestation"):
        ruled_out[plan_id].update(areas_of.get(attestation_id, ()))
    return ruled_out
