"""Who the licence records say must be told of some plans."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from plans.models.notices import Obligation
from plans.models.plans import Plan
from rulebook.geography.reach import Reach
from rulebook.notices.rule import NoticeRule
from stations.models.areas import ServiceArea
from stations.selectors.areas import HolderMatch, active_on, all_areas, touched_holders

# A plan's id, a rule's citation and a holder's id.
RecipientKey = tuple[int, str, int]


@dataclass(frozen=True, slots=True)
class Found:
    name: str
    reason: str
    call_signs: list[str]
    area_ids: list[int]
    margin_only: bool = False


def reach_of(plan: Plan, rule: NoticeRule) -> Reach | None:
    site = plan.site
    radius_m = rule.reach_m(site)
    return (
        None if radius_m is None else Reach(site.latitude, site.longitude, radius_m, site.far_end)
    )


def audience_of(due: Sequence[Obligation], on: date) -> dict[RecipientKey, Found]:
    reaches = [(each, reach_of(each.plan, each.rule)) for each in due]
    local = [(each, reach) for each, reach in reaches if reach is not None]
    matches = touched_holders([reach for _, reach in local], on=on) if local else []
    found = {
        (each.plan_id, each.citation, match.holder.pk): _touched(match)
        for (each, _), theirs in zip(local, matches, strict=True)
        for match in theirs
    }
    national = [each for each, reach in reaches if reach is None]
    everyone = {rule: _all_of(rule, on) for rule in {each.rule for each in national}}
    for each in national:
        for holder_id, holder in everyone[each.rule].items():
            found[each.plan_id, each.citation, holder_id] = holder
    return found


def _touched(match: HolderMatch) -> Found:
    area_ids = sorted(licence.area_id for licence in match.licences)
    return Found(match.holder.name, match.reason, match.call_signs, area_ids, match.margin_only)


def _all_of(rule: NoticeRule, on: date) -> dict[int, Found]:
    licences: dict[int, list[ServiceArea]] = defaultdict(list)
    for area in all_areas().filter(active_on(on), service__in=rule.audience_services):
        licences[area.holder_id].append(area)
    reason = f"All {rule.audience} are notified, wherever the site is."
    return {
        holder_id: Found(areas[0].holder.name, reason, [area.call_sign for area in areas], [])
        for holder_id, areas in licences.items()
    }
