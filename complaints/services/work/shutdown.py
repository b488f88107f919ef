"""When remedies have failed: the finding, a manager's decision, the stop and the return."""

from datetime import date, timedelta

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q

from complaints.models.cases import Closure, Complaint, Step
from complaints.models.work import UNSETTLED, Decision, Shutdown, ShutdownState
from complaints.selectors.shutdowns import can_decide, why_no_fix_is_needed
from complaints.selectors.work import FIXED_STEPS, Work
from complaints.services.cases import change_case
from complaints.services.work import entries, fixes, letters, standing
from core import writes
from core.access import Actor, Role, require_role
from core.audit import topic_of
from rulebook.phrases import spell_date
from stations import boxes, power_history
from stations.models.sites import Source, Transmitter
from stations.services.power import record_power_change, remove_power_change
from stations.services.stops import lift_stop, stop_transmitter

NOT_THEIRS_TO_DECIDE = "That is for a manager of the licensee that runs the facility."


@transaction.atomic
def declare_remedies_failed(*, actor: Actor, case: Complaint, reason: str) -> Shutdown:
    """One failed filter stops nothing: a person must say that no other remedy is left."""
    case = entries.take_up(actor, case)
    entries.require_open(case)
    work = Work(case)
    if not case.law.has_shutdown:
        raise ValidationError(f"{case.rule} has no shutdown step.")
    if work.stopped or any(row.state in UNSETTLED for row in work.shutdowns):
        raise ValidationError("It is already on record that remedies have failed.")
    if not work.remedies_fell_short or case.step in FIXED_STEPS:
        raise ValidationError("First record the remedies tried, and that the last did not work.")
    reason = entries.require_text(reason, "reason", "Say why no remedy is left.")
    return standing.begin(actor, case, reason)


@transaction.atomic
def decide_shutdown(*, actor: Actor, shutdown: Shutdown, decision: str, reason: str) -> Shutdown:
    """Where the rule does not bind. A manager may think again until the stop is recorded."""
    case, shutdown = _current(actor, shutdown, Role.MANAGER)
    entries.require_open(case)
    if not can_decide(actor, shutdown):
        raise PermissionDenied(NOT_THEIRS_TO_DECIDE)
    if shutdown.state not in UNSETTLED or not case.law.has_shutdown:
        raise ValidationError("This shutdown is settled, so there is nothing to decide.")
    if shutdown.binds:
        raise ValidationError("A remedy is owed, so the rule requires the stop.")
    if decision not in Decision.values:
        raise ValidationError({"decision": "Say whether it stops or stays on the air."})
    reason = entries.require_text(reason, "reason", "Give the reason for the decision.")
    standing.decide(actor, case, shutdown, decision, reason)
    return shutdown


@transaction.atomic
def record_stop(
    *, actor: Actor, shutdown: Shutdown, on: date | None = None, notify: bool = True
) -> Shutdown:
    case, shutdown = _current(actor, shutdown)
    facility = shutdown.transmitter
    if shutdown.state != ShutdownState.MUST_STOP:
        raise ValidationError(f"No stop is due: {shutdown.get_state_display().lower()}.")
    if facility is None:
        raise ValidationError("Name the offending transmitter first.")
    day = _day_at(facility, case, on)
    try:
        stop_transmitter(
            actor=actor,
            transmitter=facility,
            stopped_on=day,
            silent_from=_first_silent_day(case, facility, day),
            topic=topic_of(case),
        )
    except ValidationError as refusal:
        raise ValidationError({"on": refusal.messages}) from None
    writes.save(
        actor,
        shutdown,
        {"state": ShutdownState.STOPPED, "stopped_on": day},
        action="shutdown.stopped",
        summary=f"{facility} stopped on {spell_date(day)}",
        topic=topic_of(case),
    )
    letter = "stopped" if notify else ""
    fixes.mark_believed_fixed(actor, case, f"{facility} was taken off the air.", day, letter=letter)
    return shutdown


@transaction.atomic
def resume(
    *,
    actor: Actor,
    shutdown: Shutdown,
    on: date | None = None,
    watts: float | None = None,
    notify: bool = True,
) -> Shutdown:
    """Back on the air, at the old power unless a lower one is given. It takes a recorded fix."""
    case, shutdown = _current(actor, shutdown)
    facility, stopped_on = shutdown.transmitter, shutdown.stopped_on
    if shutdown.state != ShutdownState.STOPPED or facility is None or stopped_on is None:
        raise ValidationError("This case is keeping nothing off the air.")
    work = Work(case)
    fix, excuse = work.fix_since(shutdown), why_no_fix_is_needed(work, shutdown)
    if fix is None and not excuse:
        raise ValidationError("Going back on the air needs a fix. Record a remedy that worked.")
    if fix is None:
        require_role(actor, Role.MANAGER)
    day = _day_at(facility, case, on)
    # A fix on record has happened, even if it was dated where the day had already turned.
    fixed_on = min(fix.on, _day_at(facility, case, None)) if fix else stopped_on
    if day < (earliest := max(stopped_on, fixed_on)):
        raise ValidationError({"on": f"It cannot be before {spell_date(earliest)}."})
    lift_stop(actor=actor, transmitter=facility, topic=topic_of(case))
    held = facility.stops.exists() or facility.ended_on is not None
    if not held:
        _restore_power(actor, facility, day, watts)
    outcome = "stays off the air for another cause" if held else "is back on the air"
    writes.save(
        actor,
        shutdown,
        {"state": ShutdownState.RESUMED, "resumed_on": None if held else day, "fix": fix},
        action="shutdown.resumed",
        summary=f"The stop is lifted, and {facility} {outcome}",
        topic=topic_of(case),
        reason=f"{fix} worked." if fix else excuse,
    )
    if fix and not held:
        _ask_again(actor, case, shutdown, notify)
    return shutdown


def _current(
    actor: Actor, shutdown: Shutdown, role: Role = Role.STAFF
) -> tuple[Complaint, Shutdown]:
    """Reconsidered first, in case a new determination's handler has yet to run."""
    case = entries.take_up(actor, shutdown.complaint, role)
    standing.reconsider(actor, case)
    return case, case.shutdowns.get(pk=shutdown.pk)


def _day_at(facility: Transmitter, case: Complaint, on: date | None) -> date:
    today = max(facility.tower.today, case.received_date)
    if on and today < on <= facility.licensee.today:
        # The day has turned at the office but not at the tower, so they mean now.
        on = today
    if on and on > today:
        raise ValidationError({"on": "That is in the future. Record it once it has happened."})
    return entries.day_of(case, on or today)


def _first_silent_day(case: Complaint, facility: Transmitter, day: date) -> date:
    """Power is kept by the day, and a complaint received on the last one met a live transmitter."""
    watts = power_history.watts_on(list(facility.power_changes.all()), day)
    reach_m = case.law.reach_m(watts)
    concerned = Q(pk=case.pk) | Q(offending_transmitter=facility)
    concerned |= boxes.around(facility.latitude, facility.longitude, reach_m)
    complained = watts and Complaint.objects.filter(concerned, received_date=day).exists()
    return day + timedelta(days=1) if complained else day


def _restore_power(actor: Actor, facility: Transmitter, day: date, watts: float | None) -> None:
    history = list(facility.power_changes.all())
    before = next(change.watts for change in reversed(history) if change.watts)
    if watts is not None and not 0 < watts <= before:
        raise ValidationError(
            {
                "watts": f"Give a power above zero, up to the {facility.radio.spell(before)} that "
                "it had. A rise needs a plan."
            }
        )
    if history[-1].source == Source.STOP and history[-1].day >= day:
        reason = "It was off the air for less than a whole day."
        remove_power_change(actor=actor, change=history[-1], reason=reason)
        if watts in (None, before):
            return
        day = history[-1].day
    try:
        record_power_change(
            actor=actor, transmitter=facility, effective_date=day, watts=watts or before
        )
    except ValidationError as refusal:
        raise ValidationError({"on": refusal.messages}) from None


def _ask_again(actor: Actor, case: Complaint, shutdown: Shutdown, notify: bool) -> None:
    """What the complainant confirmed was the silence, which says nothing about the fix."""
    if case.step == Step.CONFIRMED_FIXED:
        change_case(
            actor,
            case,
            {"step": Step.BELIEVED_FIXED},
            action="complaint.resolved",
            summary="The fix is for the complainant to confirm again",
        )
    if notify and (case.step == Step.BELIEVED_FIXED or case.closed_as == Closure.RESOLVED):
        letters.write_to_complainant(case, "resumed", shutdown, by=actor)
