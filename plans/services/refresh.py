"""Brings plans up to date with the rules, the stations and the licence records. Sends nothing."""

from collections.abc import Collection, Sequence

from django.db import transaction
from django.utils import timezone

from core import audit
from core.access import PRODUCT, Actor, Role, has_role
from core.selectors import rule_end_dates
from plans.models.notices import Obligation, Recipient
from plans.models.plans import OPEN, Plan
from plans.selectors.audience import Found, audience_of
from plans.selectors.changes import precedents_of
from plans.services.batches import Updates, grouped, lock_plans
from plans.services.clock import update_clocks
from rulebook.notices import notice_rules_for

# For each plan, the names of the holders that became its recipients.
Gains = dict[Plan, list[str]]
FOUND_FIELDS = ("reason", "call_signs", "area_ids", "margin_only")


@transaction.atomic
def refresh_plans(plan_ids: Collection[int]) -> Gains:
    """A plan that is on the air keeps the duties and recipients that it had on that day."""
    plans = [plan for plan in lock_plans(plan_ids) if plan.is_open]
    gains = _find_recipients(plans, _assess(plans)) if plans else {}
    update_clocks(plan_ids)
    return gains


def refresh_open_plans(actor: Actor = PRODUCT) -> list[str]:
    """Says which plans gained a recipient, naming only those that the actor may see."""
    gains = refresh_plans(list(Plan.objects.filter(status__in=OPEN).values_list("pk", flat=True)))
    sentences = [
        f"The open plan {plan.name} must now also notify {', '.join(names)}."
        for plan, names in gains.items()
        if has_role(actor, Role.VIEWER, plan.licensee_id)
    ]
    if len(sentences) < len(gains):
        sentences.append("Other licensees see any new recipients on their own plans.")
    return sentences


def _assess(plans: Sequence[Plan]) -> list[Obligation]:
    """Asks each rule about each plan, and returns the notices that are due."""
    ended, today, updates = rule_end_dates(), timezone.localdate(), Updates()
    stored = {(o.plan_id, o.citation): o for o in Obligation.objects.filter(plan__in=plans)}
    obligations = []
    for plan, precedent in zip(plans, precedents_of(plans), strict=True):
        updates.set(
            plan,
            kind=precedent.change(plan).kind.value,
            transmitter_id=precedent.transmitter_id,
            tower_id=precedent.tower_id,
            refreshed_on=today,
        )
        for rule in notice_rules_for(plan.service):
            citation = rule.text.citation
            duty = rule.duty(precedent.change(plan, citation), ended.get(citation))
            values = {"timing": duty.timing.value, "days": duty.days, "reason": duty.reason}
            obligation = stored.pop((plan.pk, citation), None)
            if obligation is None:
                obligation = Obligation(citation=citation, **values)
            updates.set(obligation, **values)
            obligation.plan = plan
            obligations.append(obligation)
    Obligation.objects.bulk_create([each for each in obligations if each.pk is None])
    updates.save()
    return [each for each in obligations if each.duty.is_due]


def _find_recipients(plans: Sequence[Plan], due: Sequence[Obligation]) -> Gains:
    found = audience_of(due, timezone.localdate())
    by_id = {plan.pk: plan for plan in plans}
    gained: list[tuple[Plan, str]] = []
    changed, dropped = [], []
    for each in Recipient.objects.filter(plan__in=plans).order_by("id"):
        match = found.pop((each.plan_id, each.citation, each.holder_id), None)
        if match is None:
            if not each.added_by:
                dropped.append(each)
        elif not each.added_by and _differs(each, match):
            # The reason for a removal cannot speak for a licence that was not there at the time.
            if each.is_removed and set(match.call_signs) - set(each.call_signs):
                each.removed_reason = each.removed_by = ""
                gained.append((by_id[each.plan_id], match.name))
            changed.append(_described(each, match))
    Recipient.objects.bulk_update(changed, [*FOUND_FIELDS, "removed_reason", "removed_by"], 200)
    Recipient.objects.bulk_create(
        _described(Recipient(plan_id=plan_id, citation=citation, holder_id=holder_id), match)
        for (plan_id, citation, holder_id), match in found.items()
    )
    gained += [(by_id[plan_id], match.name) for (plan_id, _, _), match in found.items()]
    gone = Recipient.objects.filter(pk__in=[each.pk for each in dropped])
    lost = [(by_id[pk], name) for pk, name in gone.values_list("plan_id", "holder__name")]
    gone.delete()
    _note("No longer recipients", lost)
    return _note("Recipients found", gained)


def _differs(recipient: Recipient, match: Found) -> bool:
    return any(getattr(recipient, name) != getattr(match, name) for name in FOUND_FIELDS)


def _described(recipient: Recipient, match: Found) -> Recipient:
    for name in FOUND_FIELDS:
        setattr(recipient, name, getattr(match, name))
    return recipient


def _note(what: str, holders: Sequence[tuple[Plan, str]]) -> Gains:
    names = {
        plan: sorted({name for _, name in theirs})
        for plan, theirs in grouped(holders, lambda pair: pair[0]).items()
    }
    audit.record(
        *(
            audit.draft(PRODUCT, "plan.recipients_changed", plan, f"{what}: {'; '.join(theirs)}.")
            for plan, theirs in names.items()
        )
    )
    return names
