"""Merging two records of one tower. No transmitter changes its position."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet

from complaints.handlers.cases import cases_near
from complaints.models.costs import SharingAgreement
from complaints.selectors.agreements import agreements_topic, visible_agreements
from core import writes
from core.access import Actor, Role, has_role, require_role
from dashboard.merging import steps
from dashboard.merging.plan_guard import easing_none
from dashboard.merging.redetermining import Redetermination, TowerSwap
from dashboard.merging.report import Report, states_of
from dashboard.merging.trust import TrustWatch
from plans.models.plans import OPEN, Plan
from plans.selectors.plans import visible_plans
from rulebook.notices.facts import Kind
from rulebook.phrases import spell_distance
from stations.models.sites import SAME_TOWER_M, Tower, Transmitter
from stations.selectors import effects, sites
from stations.tower_finder import metres_from


def can_merge_towers(actor: Actor, *towers: Tower) -> bool:
    """Judged by the transmitters that the actor sees, so that a refusal reveals no other."""
    if actor.is_admin or not has_role(actor, Role.STAFF):
        return actor.is_admin
    tenants = sites.transmitters(actor).filter(tower__in=towers)
    return not tenants.exclude(licensee=actor.licensee_id).exists()


def require_may_merge_towers(actor: Actor, *towers: Tower) -> None:
    require_role(actor, Role.STAFF)
    if not can_merge_towers(actor, *towers):
        raise PermissionDenied("It takes an administrator to merge a tower that others use.")


@transaction.atomic
def merge_towers(*, actor: Actor, merged: Tower, into: Tower, reason: str) -> Report:
    require_role(actor, Role.STAFF)
    merged, into = steps.lock_pair(merged, into, reason)
    require_may_merge_towers(actor, merged, into)
    _check(actor, merged, into)
    report, both = Report(), [merged.pk, into.pk]
    case_ids = list(cases_near(set(effects.places_of(tower__in=both))).values_list("pk", flat=True))
    before, trust = states_of(actor, case_ids), TrustWatch(case_ids)
    cases = Redetermination(TowerSwap(merged, into), case_ids)
    with easing_none(
        actor, Plan.objects.filter(Q(tower__in=both) | Q(transmitter__tower__in=both))
    ):
        gained = steps.blanks_filled(merged, into, "asr_number")
        steps.retire(actor, merged, into, reason, asr_number="")
        steps.absorb(actor, merged, into, reason, gained)
        _move_transmitters(actor, report, merged, into)
        _move_agreements(actor, report, merged, into)
    if gained:
        report.moves.append(f"The ASR number {into.asr_number}")
    trust.hold_through(cases.finish, actor, report)
    report.compare(actor, before)
    return report


def _check(actor: Actor, merged: Tower, into: Tower) -> None:
    if merged.asr_number and into.asr_number:
        problem = (
            f"The FCC registers them as two structures, {merged.asr_number} and "
            f"{into.asr_number}. If one number is wrong, correct it first."
        )
        raise ValidationError({"into": problem})
    for place in (merged, *sites.transmitters(actor).filter(tower=merged)):
        if (metres := metres_from(into, place.position)) > SAME_TOWER_M:
            problem = (
                f"{place} is {spell_distance(metres)} from {into}. If a position is wrong, "
                "correct it first."
            )
            raise ValidationError({"into": problem})


def _move_transmitters(actor: Actor, report: Report, merged: Tower, into: Tower) -> None:
    report.count(sites.transmitters(actor).filter(tower=merged).count(), "transmitter")
    report.count(visible_plans(actor).filter(tower=merged).count(), "plan")
    for transmitter in _movable(actor, merged).order_by("id"):
        summary = f"Its tower {merged} was merged into {into}"
        changes = {"tower": into}
        locked = writes.lock(transmitter)
        writes.save(actor, locked, changes, action="transmitter.changed", summary=summary)
    Plan.objects.filter(tower=merged).update(tower=into)


def _movable(actor: Actor, merged: Tower) -> QuerySet[Transmitter]:
    """One that a hidden plan is to move stays behind, or that plan might lose its notice."""
    moves = Plan.objects.filter(status__in=OPEN, kind=Kind.MOVE, transmitter__tower=merged)
    hidden = moves.exclude(pk__in=visible_plans(actor).values("pk"))
    return merged.transmitters.exclude(pk__in=hidden.values("transmitter"))


def _move_agreements(actor: Actor, report: Report, merged: Tower, into: Tower) -> None:
    """Two towers' agreements would override each other day by day, so the survivor's stand."""
    visible = visible_agreements(actor)
    if visible.filter(tower=into).exists():
        if visible.filter(tower=merged).exists():
            report.notes.append(
                f"The sharing agreements of {into} stand. Those of {merged} no longer apply."
            )
        return
    report.count(visible.filter(tower=merged).count(), "sharing agreement")
    if SharingAgreement.objects.filter(tower=into).exists():
        return
    for agreement in SharingAgreement.objects.filter(tower=merged).order_by("id"):
        writes.save(
            actor,
            agreement,
            {"tower": into},
            action="agreement.moved",
            summary=f"An agreement came over from {merged}, which was merged into this tower.",
            topic=agreements_topic(into),
        )
