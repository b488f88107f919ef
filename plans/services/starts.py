"""Recording that a plan went on the air."""

from datetime import date
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction

from core import writes
from core.access import Actor, Role, require_role
from plans.models.plans import Plan, Status
from plans.selectors.starts import clearance_for_start
from plans.services.dropouts import DAY
from plans.services.guards import lock_for_staff, lock_open, require_text
from plans.services.refresh import refresh_plans
from rulebook.notices.clearance import Cause
from rulebook.notices.facts import Kind
from rulebook.registry import rule_for_service
from stations.models.sites import Transmitter
from stations.power_history import watts_on
from stations.services.power import record_power_change
from stations.services.transmitters import add_transmitter, correct_transmitter, move_transmitter

_BREACHES = (Cause.APPROVAL, Cause.NOTICE, Cause.CHECK)


@transaction.atomic
def start_plan(
    *, actor: Actor, plan: Plan, started_on: date, reason: str = "", insist: bool = False
) -> Plan:
    """Writes the power history. A start that was not cleared did happen, so it is flagged.

    One that breaks a notice period or a site check needs a reason. With `insist`, so does one
    whose clearance is merely unknown; without it, Today asks for that reason afterwards.
    """
    plan = lock_open(actor, plan)
    plan.started_on = started_on
    plan.clean_fields()
    if started_on > plan.today:
        raise ValidationError({"started_on": "Record a start once it has happened."})
    if insist and plan.transmitter:
        since = plan.transmitter.power_changes.filter(
            effective_date__range=(started_on + DAY, plan.today)
        )
        if later := since.last():
            cause = f"The power history has a later entry: {later}. Check the date, or explain."
            require_text("reason", reason, cause)
    plan = _as_of(plan, started_on)
    clearance = clearance_for_start(plan, started_on)
    flag, reason = " ".join(clearance.problems_on(started_on)), reason.strip()
    is_breach = clearance.holds_on(started_on) or clearance.waits_for(*_BREACHES)
    if flag and (insist or is_breach):
        reason = require_text(
            "reason", reason, f"This start is early. {flag} Say why it went ahead."
        )
    changes: dict[str, Any] = {
        "status": Status.ON_AIR,
        "started_on": started_on,
        "flag": flag,
        "flag_reason": reason if flag else "",
    }
    # Station records are kept only for the services that have a complaint rule.
    if rule_for_service(plan.service):
        transmitter = _write_history(actor, plan, started_on, changes["flag_reason"])
        changes |= {"transmitter": transmitter, "tower": transmitter.tower}
    summary = "Recorded an early start." if flag else "Recorded the start."
    writes.save(actor, plan, changes, action="plan.started", summary=summary, reason=reason)
    refresh_plans([plan.pk])
    plan.refresh_from_db()
    return plan


@transaction.atomic
def explain_early_start(*, actor: Actor, plan: Plan, reason: str) -> Plan:
    """For a start that was found to be early only afterwards."""
    plan = lock_for_staff(actor, plan)
    if not plan.flag or plan.flag_reason:
        raise ValidationError("This plan has no early start that lacks a reason.")
    changes = {"flag_reason": require_text("reason", reason, "Say why it went ahead.")}
    writes.save(actor, plan, changes, action="plan.explained", summary="Explained the early start.")
    return plan


@transaction.atomic
def review_early_start(*, actor: Actor, plan: Plan) -> Plan:
    """A manager has seen it, which takes it off Today. The flag stays."""
    require_role(actor, Role.MANAGER, plan.licensee_id)
    plan = writes.lock(plan)
    if not plan.flag:
        raise ValidationError("This plan did not start early.")
    if not plan.flag_reason:
        raise ValidationError("Give the reason for the early start first.")
    summary = "Reviewed the early start."
    writes.save(actor, plan, {"flag_reviewed": True}, action="plan.reviewed", summary=summary)
    return plan


def _as_of(plan: Plan, started_on: date) -> Plan:
    """The plan with its duties judged on the real day of its start, not the planned one."""
    row = Plan.objects.filter(pk=plan.pk)
    row.update(started_on=started_on)
    refresh_plans([plan.pk])
    row.update(started_on=None)
    return row.get()


def _write_history(actor: Actor, plan: Plan, day: date, reason: str) -> Transmitter:
    if plan.peak_eirp_w is None:
        raise ValidationError("The power history needs the peak EIRP. Add it to the plan first.")
    try:
        return _put_on_air(actor, plan, day, plan.peak_eirp_w, reason)
    except ValidationError as refusal:
        is_about_day = "effective_date" in getattr(refusal, "error_dict", ())
        field = "started_on" if is_about_day else NON_FIELD_ERRORS
        raise ValidationError({field: refusal.messages}) from None


def _put_on_air(actor: Actor, plan: Plan, day: date, watts: float, reason: str) -> Transmitter:
    transmitter = plan.transmitter
    power: dict[str, Any] = {
        "effective_date": day,
        "watts": watts,
        "plan": plan.name,
        "reason": reason,
    }
    place: dict[str, Any] = {
        "tower": plan.tower or plan.tower_name,
        "latitude": plan.latitude,
        "longitude": plan.longitude,
    }
    if transmitter is None:
        return add_transmitter(
            actor=actor,
            licensee=plan.licensee,
            name=plan.transmitter_name,
            service=plan.service,
            station_class=plan.station_class,
            **place,
            **power,
        )
    if plan.kind == Kind.MOVE:
        return move_transmitter(actor=actor, transmitter=transmitter, **place, **power)
    history = list(transmitter.power_changes.all())
    if plan.tower is None and not any(step.watts for step in history):
        # It is on file but has never operated, so there is no old place to keep.
        transmitter = correct_transmitter(actor=actor, transmitter=transmitter, **place)
    if watts_on(history, day) != watts:
        record_power_change(actor=actor, transmitter=transmitter, **power)
    return transmitter
