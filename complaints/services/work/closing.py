"""Closing a case, and opening it again."""

from datetime import date

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from complaints.models.cases import Closure, Complaint, Outcome, Step
from complaints.models.work import ActivityKind, RemedyKind
from complaints.selectors.cases import visible_cases
from complaints.selectors.status import WHY_CLOSED
from complaints.selectors.work import FIXED_STEPS, Work
from complaints.services.cases import change_case
from complaints.services.work import entries, letters, standing
from core import questions
from core.access import Actor, Role, has_role
from rulebook.phrases import spell_date

CLOSURES = [(kind.value, kind.label) for kind in Closure if kind != Closure.IMPORTED]


@transaction.atomic
def close_case(
    *,
    actor: Actor,
    case: Complaint,
    kind: str,
    reason: str = "",
    on: date | None = None,
    duplicate_of: str = "",
    notify: bool = True,
) -> Complaint:
    """`duplicate_of` is the number of the case that stays. The reason is never mailed."""
    case = entries.take_up(actor, case)
    if not case.is_open:
        raise ValidationError("This case is already closed.")
    work = Work(case)
    if kind not in dict(CLOSURES):
        raise ValidationError({"kind": "Choose one of the listed ways to close a case."})
    if kind != Closure.RESOLVED and (refusal := why_only_resolved(actor, work)):
        raise PermissionDenied(refusal)
    if obstacle := obstacle_to(work, kind):
        raise ValidationError({"kind": obstacle})
    reason = _reason(work, kind, reason)
    if kind == Closure.DUPLICATE:
        reason = f"Duplicate of {_original(actor, case, duplicate_of)}. {reason}"
    elif duplicate_of:
        questions.warn("The case was not closed as a duplicate, so duplicate_of has no effect.")
    entry = entries.log_step(actor, case, ActivityKind.CLOSED, reason, _closing_day(work, on))
    change_case(
        actor,
        case,
        {"step": Step.CLOSED, "closed_as": kind, "closed_date": entry.on},
        action="complaint.closed",
        summary=f"Closed: {Closure(kind).label.lower()}",
        reason=reason,
    )
    standing.reconsider(actor, case)
    if notify:
        letters.write_to_complainant(case, "closed", entry, by=actor, why_closed=WHY_CLOSED[kind])
    return case


@transaction.atomic
def reopen_case(*, actor: Actor, case: Complaint, reason: str, notify: bool = True) -> Complaint:
    """The case is then assessed afresh, since station records may have changed meanwhile."""
    case = entries.take_up(actor, case)
    if case.is_open:
        raise ValidationError("This case is already open.")
    entries.require_unerased(case)
    reason = entries.require_text(reason, "reason", "Say why it is being reopened.")
    entry = entries.log_step(actor, case, ActivityKind.REOPENED, reason, None)
    change_case(
        actor,
        case,
        {"step": Step.INVESTIGATING, "closed_as": "", "closed_date": None},
        action="complaint.reopened",
        summary="Reopened",
        reason=reason,
    )
    standing.reconsider(actor, case)
    if notify:
        letters.write_to_complainant(case, "reopened", entry, by=actor)
    return case


def why_only_resolved(actor: Actor, work: Work) -> str:
    """Anyone who fixed it may say so. Giving up is for the licensee that took the complaint."""
    if not has_role(actor, Role.STAFF, work.case.licensee_id):
        return f"Only {work.case.licensee}, which received this case, can close it unresolved."
    if work.pressing and not has_role(actor, Role.MANAGER):
        return "Remedies have failed, so only a manager can close this case unresolved."
    return ""


def obstacle_to(work: Work, kind: str) -> str:
    """Why the case cannot close in that way yet, if it cannot."""
    case = work.case
    if kind == Closure.RESOLVED and work.pressing:
        return (
            "Remedies have failed. The case cannot close as resolved until the complainant "
            "confirms a later fix, or the stop is recorded."
        )
    if kind == Closure.RESOLVED and case.step not in FIXED_STEPS:
        return "Nothing on record says that it is fixed. Record the fix first."
    if kind == Closure.UNREACHABLE and not work.attempts:
        return "Record at least one attempt to reach the complainant first."
    if kind == Closure.NO_DUTY:
        return _duty_left(work)
    return ""


def _duty_left(work: Work) -> str:
    case = work.case
    if case.outcome == Outcome.OWED or case.is_covered:
        return "A licensee owes or covers a remedy on this case."
    if case.outcome == Outcome.NEEDS_FACTS:
        return "Facts are missing, so it is not yet known whether anything is owed."
    advised = any(remedy.kind == RemedyKind.ADVICE for remedy in work.remedies)
    if case.outcome == Outcome.ASSISTANCE_ONLY and not advised:
        return "Technical help is owed. Give the advice first."
    return ""


def _reason(work: Work, kind: str, reason: str) -> str:
    if kind != Closure.RESOLVED:
        return entries.require_text(reason, "reason", "Say why the case is being closed.")
    if work.case.step == Step.CONFIRMED_FIXED or work.stopped:
        return reason.strip()
    return entries.require_text(
        reason, "reason", "The complainant has not confirmed the fix. Say why it closes without."
    )


def _closing_day(work: Work, on: date | None) -> date | None:
    last = max((entry.on for entry in [*work.remedies, *work.standing_activities]), default=None)
    if on and last and on < last:
        raise ValidationError({"on": f"Work on this case went on until {spell_date(last)}."})
    return on


def _original(actor: Actor, case: Complaint, reference: str) -> Complaint:
    reference = entries.require_text(reference, "duplicate_of", "Give the case that stays.")
    # Spelled both ways, not matched without case, so that the index on numbers is used.
    named = visible_cases(actor).filter(reference__in={reference, reference.upper()})
    original = named.filter(licensee=case.licensee_id).first() or named.first()
    if original is None:
        problem = f"You have no case numbered {reference}."
    elif original.pk == case.pk:
        problem = "A case cannot be a duplicate of itself."
    elif original.closed_as == Closure.DUPLICATE:
        problem = f"{original} was itself closed as a duplicate. Give the case that stayed."
    else:
        return original
    raise ValidationError({"duplicate_of": problem})
