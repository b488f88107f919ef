"""Brings plans up to date with the rules, the stations and the licence records. Sends nothing."""

from collections.abc import Collection, Sequence
from typing import Any

from django.db import transaction

from core.access import PRODUCT, Actor, Role, has_role
from core.selectors import rule_end_dates
from plans.models.notices import Obligation
from plans.models.plans import OPEN, Plan
from plans.selectors.changes import precedents_of
from plans.services.batches import Updates, lock_plans
from plans.services.clock import update_clocks
from plans.services.dropouts import keep_unknown_areas
from plans.services.finding import Holders, find_recipients
from rulebook.notices import notice_rules_for


@transaction.atomic
def refresh_plans(plan_ids: Collection[int]) -> Holders:
    """A plan that is on the air keeps the duties and recipients that it had on that day."""
    locked = lock_plans(plan_ids)
    transmitters = {plan.transmitter_id for plan in locked}
    gains = _refresh(locked)
    # The open plans of one transmitter are measured against each other.
    transmitters |= {plan.transmitter_id for plan in locked}
    related = Plan.objects.filter(status__in=OPEN, transmitter__in=transmitters - {None})
    if others := set(related.values_list("pk", flat=True)) - set(plan_ids):
        gains |= _refresh(lock_plans(others))
    return gains


def _refresh(locked: Sequence[Plan]) -> Holders:
    plans = [plan for plan in locked if plan.is_open]
    gains = find_recipients(plans, _assess(plans)) if plans else {}
    keep_unknown_areas(plans)
    updates = Updates()
    for plan in plans:
        updates.set(plan, refreshed_on=plan.today)
    updates.save()
    update_clocks([plan.pk for plan in locked])
    return gains


def refresh_open_plans(actor: Actor = PRODUCT) -> list[str]:
    """Says which of the actor's plans gained a recipient. Any word of others would place them."""
    gains = refresh_plans(list(Plan.objects.filter(status__in=OPEN).values_list("pk", flat=True)))
    return [
        f"The open plan {plan.name} must now also notify {', '.join(names)}."
        for plan, names in gains.items()
        if has_role(actor, Role.VIEWER, plan.licensee_id)
    ]


def refresh_unjudged_plans() -> None:
    """An upgrade marks the open plans that its rules must judge again."""
    unjudged = Plan.objects.filter(status__in=OPEN, refreshed_on=None)
    if ids := list(unjudged.values_list("pk", flat=True)):
        refresh_plans(ids)


def _assess(plans: Sequence[Plan]) -> list[Obligation]:
    """Asks each rule about each plan, and returns the notices that are due."""
    ended, updates = rule_end_dates(), Updates()
    stored = {(o.plan_id, o.citation): o for o in Obligation.objects.filter(plan__in=plans)}
    obligations = []
    for plan, precedent in zip(plans, precedents_of(plans), strict=True):
        updates.set(
            plan,
            kind=precedent.kind(plan).value,
            transmitter_id=precedent.transmitter_id,
            tower_id=precedent.tower_id,
        )
        for rule in notice_rules_for(plan.service):
            citation = rule.text.citation
            judgment = precedent.judgment(plan, rule, ended.get(citation))
            values: dict[str, Any] = {
                "timing": judgment.duty.timing.value,
                "days": judgment.duty.days,
                "reason": judgment.duty.reason,
                "judged_from": judgment.judged_from,
                "stricter_from": judgment.stricter_from,
            }
            obligation = stored.pop((plan.pk, citation), None)
            if obligation is None:
                obligation = Obligation(citation=citation, **values)
            updates.set(obligation, **values)
            obligation.plan = plan
            obligations.append(obligation)
    Obligation.objects.bulk_create([each for each in obligations if each.pk is None])
    updates.save()
    return [each for each in obligations if each.duty.is_due]
