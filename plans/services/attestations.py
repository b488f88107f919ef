"""A manager's decisions where the license records are empty or unclear."""

from collections.abc import Collection, Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from core import audit, writes
from core.access import PRODUCT, Actor, Role, require_role
from plans.models.decisions import Attestation, AttestedPlan
from plans.models.notices import ON_THE_LIST, Recipient
from plans.models.plans import Plan
from plans.selectors.clearance import attested_rules
from plans.selectors.unknown_areas import BY_AREA, areas_in_order, undecided_ids
from plans.services.batches import grouped, lock_plans
from plans.services.dropouts import keep_unknown_areas
from plans.services.guards import lock_open, require_text
from plans.services.refresh import refresh_plans
from rulebook.notices import NOTICE_RULES
from rulebook.phrases import spell_count
from stations.models.areas import ServiceArea

PLAN_CHANGED = "A plan was changed while you were reading. Nothing was saved: check it again."


@transaction.atomic
def attest_nobody(
    *, actor: Actor, plan: Plan, rule: str, reason: str, version: int | None = None
) -> Plan:
    """States that there is nobody to notify. It lapses if the site moves or reaches further."""
    require_role(actor, Role.MANAGER, plan.licensee_id)
    plan = lock_open(actor, plan, version)
    reason = require_text("reason", reason, "Say how you know that there is nobody to notify.")
    refresh_plans([plan.pk])
    if obstacle := why_not_attest(plan, rule):
        raise ValidationError({"rule": obstacle})
    if rule not in attested_rules([plan.pk])[plan.pk]:
        _attest(actor, [plan], Attestation(citation=rule, reason=reason))
    plan.refresh_from_db()
    return plan


def why_not_attest(plan: Plan, citation: str) -> str:
    rule = NOTICE_RULES.get(citation)
    if rule and not rule.may_have_nobody:
        return f"There are always {rule.audience} to notify under {citation}. Put them on file."
    obligation = plan.obligations.filter(citation=citation).first() if rule else None
    if obligation is None or not obligation.duty.is_due:
        return f"This plan needs no notice under that rule. Only {', '.join(BY_AREA)} takes this."
    if obligation.recipients:
        return (
            f"This plan has {spell_count(obligation.recipients, 'recipient')} under {citation}. "
            "Remove or release each one that need not be notified."
        )
    return ""


@transaction.atomic
def decide_unknown_areas(
    *,
    actor: Actor,
    plans: Sequence[Plan],
    area_ids: Collection[int],
    notify: bool,
    reason: str,
    version: int | None = None,
) -> int:
    """Notifies their holders, or rules them out of reach. Returns how many licenses it decided.

    `version` is the sum of the versions of the plans that were on screen.
    """
    for plan in plans:
        require_role(actor, Role.STAFF if notify else Role.MANAGER, plan.licensee_id)
    reason = require_text("reason", reason, "Say what the decision rests on.")
    plans = lock_plans([plan.pk for plan in plans])
    if version not in (None, current := sum(plan.version for plan in plans)):
        raise writes.StaleVersion(PLAN_CHANGED, current)
    undecided = {pk: ids.intersection(area_ids) for pk, ids in undecided_ids(plans).items()}
    plans = [plan for plan in plans if undecided.get(plan.pk)]
    if not plans:
        raise ValidationError("None of these licenses awaits a decision on these plans.")
    areas = list(areas_in_order(set().union(*undecided.values())))
    if notify:
        for plan in plans:
            _notify(actor, plan, [area for area in areas if area.pk in undecided[plan.pk]], reason)
        keep_unknown_areas(plans, decided=[area.pk for area in areas])
    else:
        for theirs in grouped(plans, lambda plan: plan.licensee_id).values():
            attestation = Attestation(
                citation=BY_AREA[0],
                is_about_areas=True,
                area_ids=[area.pk for area in areas],
                call_signs=[area.call_sign for area in areas],
                reason=reason,
            )
            _attest(actor, theirs, attestation)
    refresh_plans([plan.pk for plan in plans])
    return len(areas)


@transaction.atomic
def withdraw_attestation(*, actor: Actor, attested: AttestedPlan, reason: str) -> AttestedPlan:
    require_role(actor, Role.MANAGER, attested.plan.licensee_id)
    lock_open(actor, attested.plan)
    attested = writes.lock(attested)
    if attested.ended_at:
        raise ValidationError("This attestation has already ended.")
    reason = require_text("reason", reason, "Say why it is withdrawn.")
    _end(actor, attested, f"Withdrawn by {actor}: {reason}")
    refresh_plans([attested.plan_id])
    return attested


def lapse_attestations(plan: Plan) -> None:
    """They were given of the site as it then stood."""
    for attested in plan.attestations.filter(ended_at=None):
        _end(PRODUCT, attested, "It lapsed because the site moved or reaches further.")


def _attest(actor: Actor, plans: Sequence[Plan], attestation: Attestation) -> None:
    attestation.licensee_id, attestation.made_by = plans[0].licensee_id, str(actor)[:300]
    attestation.full_clean()
    attestation.save()
    AttestedPlan.objects.bulk_create(AttestedPlan(attestation=attestation, plan=p) for p in plans)
    summary = f"Attested: {attestation.brief}"
    audit.record(
        *(audit.draft(actor, "plan.attested", p, summary, reason=attestation.reason) for p in plans)
    )


def _end(actor: Actor, attested: AttestedPlan, reason: str) -> None:
    writes.save(
        actor,
        attested,
        {"ended_at": timezone.now(), "ended_reason": reason},
        action="attestation.ended",
        summary=f"An attestation ended: {attested.attestation.brief}",
        topic=audit.topic_of(attested.plan),
    )


def _notify(actor: Actor, plan: Plan, areas: Sequence[ServiceArea], reason: str) -> None:
    """Their notices go when a manager next approves."""
    by_holder = grouped(areas, lambda area: area.holder)
    listed = plan.recipients.filter(citation=BY_AREA[0], removed_reason="", dropped_on=None)
    listed_ids = set(listed.values_list("holder", flat=True))
    added = {**ON_THE_LIST, "added_by": str(actor)[:300], "reason": reason}
    Recipient.objects.bulk_create(
        [
            Recipient(
                plan=plan,
                citation=BY_AREA[0],
                holder=holder,
                call_signs=[area.call_sign for area in theirs],
                **added,
            )
            for holder, theirs in by_holder.items()
            if holder.pk not in listed_ids
        ],
        update_conflicts=True,
        unique_fields=["plan", "citation", "holder"],
        update_fields=[*added, "call_signs"],
    )
    summary = f"Added the holders of licenses of unknown area: {'; '.join(map(str, by_holder))}."
    audit.record(audit.draft(actor, "plan.recipients_changed", plan, summary, reason=reason))
