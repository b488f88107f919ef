"""After approval, nothing leaves a plan's list unseen: anyone can edit the license records."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from core.chunks import chunks
from plans.models.notices import Recipient
from plans.models.plans import Plan
from plans.selectors.unknown_areas import undecided_ids
from plans.services.batches import IDS_IN_A_QUERY, Updates, grouped
from rulebook.phrases import spell_date
from stations.models.areas import ServiceArea
from stations.selectors.edits import Trail

DAY = timedelta(days=1)


def mark_dropouts(plans: Sequence[Plan], recipient_ids: Sequence[int]) -> list[tuple[int, str]]:
    """For those that the records no longer list. Returns each one's plan and name."""
    by_id, updates, marked = {plan.pk: plan for plan in plans}, Updates(), []
    for some in chunks(recipient_ids, IDS_IN_A_QUERY):
        recipients = list(Recipient.objects.filter(pk__in=some).select_related("holder"))
        areas = ServiceArea.objects.filter(holder__in={each.holder_id for each in recipients})
        held = grouped(
            areas.only("holder", "call_sign", "retired", "expires", "uls_id"),
            lambda area: area.holder_id,
        )
        for each in recipients:
            theirs = [area for area in held[each.holder_id] if area.call_sign in each.call_signs]
            last_day, reason = _last_day(by_id[each.plan_id], theirs)
            updates.set(each, dropped_on=last_day + DAY, dropped_reason=reason)
            marked.append((each.plan_id, each.holder.name))
    updates.save()
    return marked


def _last_day(plan: Plan, areas: Sequence[ServiceArea]) -> tuple[date, str]:
    """The last day on which it was a recipient, and why it is one no longer."""
    today = plan.today
    ends = [a.expires for a in areas if a.expires and a.expires < today and a.uls_id is None]
    if areas and len(ends) == len(areas):
        # An expiration date can be entered afterwards, so the days on which it was listed stand.
        last_day = max([*ends, plan.refreshed_on or today])
        return last_day, f"Its license expired on {spell_date(max(ends))}."
    if areas and all(area.retired for area in areas):
        return today, f"Its license was marked as retired on {spell_date(today)}."
    return today, (
        f"After a change to the license records or the plan on {spell_date(today)}, "
        "it holds no license that calls for this notice."
    )


def keep_unknown_areas(plans: Sequence[Plan]) -> None:
    """An undecided license stays so when it is retired, or when a competitor gives it an area."""
    approved = [plan for plan in plans if plan.approved_at and plan.is_open]
    undecided = undecided_ids(approved)
    settled: dict[int, set[int]] = defaultdict(set)
    for licensee_id, theirs in grouped(approved, lambda plan: plan.licensee_id).items():
        if kept := {pk for plan in theirs for pk in plan.unknown_area_ids}:
            placed = ServiceArea.objects.filter(pk__in=kept, unplaced="")
            by_rivals = Trail(licensee_id).edited_by_rivals(placed)
            settled[licensee_id] = set(placed.values_list("pk", flat=True)) - by_rivals.keys()
    changed = []
    for plan in approved:
        ids = sorted(undecided.get(plan.pk, set()) - settled[plan.licensee_id])
        if ids != plan.unknown_area_ids:
            plan.unknown_area_ids = ids
            changed.append(plan)
    Plan.objects.bulk_update(changed, ["unknown_area_ids"], 200)
