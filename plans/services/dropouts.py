"""After approval, nothing leaves a plan's list unseen: anyone can edit the license records."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta

from django.db.models import Q

from core.chunks import chunks
from plans.models.notices import Recipient
from plans.models.plans import Plan
from plans.selectors.unknown_areas import notified_holders, undecided_ids
from plans.services.batches import IDS_IN_A_QUERY, Updates, grouped
from rulebook.phrases import spell_date
from stations.models.areas import ServiceArea
from stations.selectors.edits import Trail

DAY = timedelta(days=1)
_DECIDING = ("holder", "call_sign", "retired", "expires", "uls_id")


def mark_dropouts(plans: Sequence[Plan], recipient_ids: Sequence[int]) -> list[tuple[int, str]]:
    """For those that the records no longer list. Returns each one's plan and name."""
    by_id, updates, marked = {plan.pk: plan for plan in plans}, Updates(), []
    for some in chunks(recipient_ids, IDS_IN_A_QUERY):
        recipients = list(Recipient.objects.filter(pk__in=some).select_related("holder"))
        areas = ServiceArea.objects.filter(
            Q(holder__in={each.holder_id for each in recipients})
            | Q(pk__in={pk for each in recipients for pk in each.area_ids})
        )
        by_call_sign = grouped(areas.only(*_DECIDING), lambda area: area.call_sign)
        owners = {by_id[each.plan_id].licensee_id for each in recipients}
        edits = {pk: Trail(pk).edited_by_rivals(areas, entries=False) for pk in owners}
        for each in recipients:
            plan = by_id[each.plan_id]
            theirs = [area for sign in each.call_signs for area in by_call_sign[sign]]
            last_day, reason = _last_day(plan, [a for a in theirs if a.holder_id == each.holder_id])
            latest = (edit for a in theirs for edit in edits[plan.licensee_id].get(a.pk, [])[:1])
            if edit := next((edit for edit in latest if edit.rival), None):
                reason += f" {edit.rival} last changed that record, on {spell_date(edit.day)}."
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


def keep_unknown_areas(plans: Sequence[Plan], decided: Collection[int] = ()) -> None:
    """An undecided license stays so when it is retired, or when a competitor's edit settles it."""
    approved = [plan for plan in plans if plan.approved_at and plan.is_open]
    undecided, changed = undecided_ids(approved), []
    for licensee_id, theirs in grouped(approved, lambda plan: plan.licensee_id).items():
        trusted = _untouched_by_rivals(licensee_id, theirs)
        notified = notified_holders([p.pk for p in theirs], {a.holder_id for a in trusted})
        for plan in theirs:
            settled = {a.pk for a in trusted if not a.unplaced or a.holder_id in notified[plan.pk]}
            ids = sorted(undecided.get(plan.pk, set()) - settled - set(decided))
            if ids != plan.unknown_area_ids:
                plan.unknown_area_ids = ids
                changed.append(plan)
    Plan.objects.bulk_update(changed, ["unknown_area_ids"], 200)


def _untouched_by_rivals(licensee_id: int, plans: Sequence[Plan]) -> list[ServiceArea]:
    kept = ServiceArea.objects.filter(pk__in={pk for p in plans for pk in p.unknown_area_ids})
    areas = list(kept.only("holder", "unplaced"))
    by_rivals = Trail(licensee_id).edited_by_rivals(kept, entries=False) if areas else {}
    return [area for area in areas if area.pk not in by_rivals]
