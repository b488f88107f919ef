"""A fix as we see it, and as the complainant does. The two are never one step."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction

from complaints.models.cases import Complaint, Step
from complaints.models.work import ActivityKind, Remedy, Result
from complaints.selectors.work import FIXED_STEPS, Work
from complaints.services.cases import change_case
from complaints.services.work import entries, letters, standing
from core import writes
from core.access import Actor
from core.audit import topic_of


@transaction.atomic
def investigate(*, actor: Actor, case: Complaint) -> Complaint:
    case = entries.take_up(actor, case)
    entries.require_open(case)
    if case.step != Step.NEW:
        raise ValidationError("Work on this case has already begun.")
    entries.begin_investigating(actor, case)
    return case


@transaction.atomic
def resolve(
    *, actor: Actor, case: Complaint, text: str, on: date | None = None, notify: bool = True
) -> Complaint:
    """We think it is fixed, though by no recorded remedy. One that works gets here by itself."""
    case = entries.take_up(actor, case)
    entries.require_open(case)
    work = Work(case)
    if case.step in FIXED_STEPS:
        raise ValidationError("This case is already marked as fixed.")
    if work.pressing:
        raise ValidationError(
            "Remedies have failed on this case. Record a later remedy that worked, or the stop."
        )
    if work.pending:
        raise ValidationError(f"First record the result of the last remedy: {work.pending[0]}.")
    text = entries.require_text(text, "text", "Say what fixed it.")
    mark_believed_fixed(actor, case, text, on, letter="fixed" if notify else "")
    return case


def mark_believed_fixed(
    actor: Actor,
    case: Complaint,
    text: str,
    on: date | None,
    *,
    letter: str,
    remedy: Remedy | None = None,
) -> None:
    entry = entries.log_step(actor, case, ActivityKind.BELIEVED_FIXED, text, on, remedy=remedy)
    change_case(
        actor,
        case,
        {"step": Step.BELIEVED_FIXED},
        action="complaint.resolved",
        summary="Marked as fixed, for the complainant to confirm",
        reason=text,
    )
    if letter:
        letters.write_to_complainant(case, letter, entry, by=actor)


@transaction.atomic
def confirm_fix(
    *, actor: Actor, case: Complaint, text: str = "", on: date | None = None
) -> Complaint:
    """The complainant has told staff that the interference is gone."""
    case = entries.take_up(actor, case)
    entries.require_open(case)
    if case.step == Step.CONFIRMED_FIXED:
        raise ValidationError("The complainant has already confirmed the fix.")
    if case.step != Step.BELIEVED_FIXED:
        raise ValidationError("There is no fix to confirm yet. Record what fixed it first.")
    entries.log_step(actor, case, ActivityKind.CONFIRMED, text, on)
    mark_confirmed(actor, case, text)
    return case


def mark_confirmed(actor: Actor, case: Complaint, text: str) -> None:
    change_case(
        actor,
        case,
        {"step": Step.CONFIRMED_FIXED},
        action="complaint.confirmed",
        summary="The complainant confirmed the fix",
        reason=text,
    )
    standing.avert(actor, case)


@transaction.atomic
def report_not_fixed(
    *, actor: Actor, case: Complaint, text: str = "", on: date | None = None
) -> Complaint:
    """The complainant has told staff that the interference goes on."""
    case = entries.take_up(actor, case)
    entries.require_open(case)
    if case.step not in FIXED_STEPS:
        raise ValidationError("This case is not marked as fixed.")
    entry = entries.log_step(actor, case, ActivityKind.NOT_FIXED, text, on)
    mark_not_fixed(actor, case, text, entry.on)
    return case


def mark_not_fixed(actor: Actor, case: Complaint, text: str, on: date) -> None:
    """Their word outweighs ours, so the remedy that we thought had worked now counts as failed."""
    if (
        worked := case.remedies.filter(result=Result.WORKED, struck_because="")
        .order_by("id")
        .last()
    ):
        overrule_result(actor, worked, on)
    change_case(
        actor,
        case,
        {"step": Step.INVESTIGATING},
        action="complaint.not_fixed",
        summary="The complainant said that it is not fixed",
        reason=text,
    )


def overrule_result(actor: Actor, worked: Remedy, on: date) -> None:
    writes.save(
        actor,
        worked,
        {"result": Result.FAILED, "result_on": on},
        action="remedy.judged",
        summary=f"{worked}: the complainant says that it did not work",
        topic=topic_of(worked.complaint),
    )
