"""Calls, contact attempts, site visits and measurements."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction

from complaints.access import require_voider
from complaints.models.cases import Complaint, Step
from complaints.models.work import ANSWERS, CONTACTS, ENTERED_BY_HAND, Activity, ActivityKind
from complaints.services.work import entries, voiding
from core import writes
from core.access import Actor
from core.audit import topic_of

LARGEST_READING_DB = 300
_ACTIONS: dict[str, str] = {
    ActivityKind.CALL: "contact.recorded",
    ActivityKind.ATTEMPT: "contact.recorded",
    ActivityKind.VISIT: "visit.recorded",
    ActivityKind.MEASUREMENT: "measurement.recorded",
}


@transaction.atomic
def record_activity(
    *,
    actor: Actor,
    case: Complaint,
    kind: str,
    text: str = "",
    on: date | None = None,
    value: float | None = None,
    unit: str = "",
) -> Activity:
    """A closed case takes these too: people ring back, and visits are written up late."""
    case = entries.take_up(actor, case)
    entries.require_unerased(case)
    if kind not in ENTERED_BY_HAND:
        raise ValidationError({"kind": "Record a call, an attempt, a visit or a measurement."})
    _check_reading(kind, value, unit)
    if kind not in CONTACTS:
        entries.require_text(text, "text", "Say what was found, and where.")
    activity = Activity(
        **entries.signature(actor, case, on), kind=kind, text=text.strip(), value=value, unit=unit
    )
    writes.save(actor, activity, action=_ACTIONS[kind], summary=str(activity), topic=topic_of(case))
    if case.step == Step.NEW and kind not in CONTACTS:
        entries.begin_investigating(actor, case)
    return activity


def _check_reading(kind: str, value: float | None, unit: str) -> None:
    if kind != ActivityKind.MEASUREMENT:
        if value is not None or unit:
            raise ValidationError({"value": "Only a measurement has a reading."})
    elif value is None:
        raise ValidationError({"value": "Give the reading."})
    elif not abs(value) <= LARGEST_READING_DB:
        limit = LARGEST_READING_DB
        raise ValidationError({"value": f"A reading in decibels is from −{limit} to {limit}."})
    elif not unit:
        raise ValidationError({"unit": "Give the unit of the reading."})


@transaction.atomic
def strike_activity(*, actor: Actor, activity: Activity, reason: str) -> Activity:
    """Mark a mistaken entry. It stays on the case, and leaves the complaint log."""
    case = entries.take_up(actor, activity.complaint)
    require_voider(actor, case, activity.licensee_id)
    entries.require_unerased(case)
    activity = writes.lock(activity)
    if not activity.can_be_struck:
        raise ValidationError(
            "Only a call, a visit, a measurement or an answer that staff recorded can be voided, "
            "and only once."
        )
    writes.save(
        actor,
        activity,
        {"struck_because": entries.require_text(reason, "reason", "Say what is wrong with it.")},
        action="activity.struck",
        summary=f"Voided an entry: {activity}",
        topic=topic_of(case),
    )
    if activity.kind in ANSWERS:
        voiding.follow_answer(actor, case, activity)
    return activity
