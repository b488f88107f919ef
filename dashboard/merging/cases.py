"""Merging two cases that one licensee received about the same complaint."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from complaints.access import require_receiver
from complaints.models.cases import Closure, Complaint, Step
from complaints.models.work import ActivityKind, ShutdownState
from complaints.selectors.cases import is_party
from complaints.selectors.duplicates import in_common
from complaints.services import determinations
from complaints.services.cases import change_case
from complaints.services.cost_mail import mail_about_case
from complaints.services.ledger import rebalance
from complaints.services.targets import update_targets
from complaints.services.work import entries
from complaints.validation import check_facts
from core import audit, questions
from core.access import Actor, Role, require_role
from dashboard.merging import case_records, steps
from dashboard.merging.case_money import move_costs
from dashboard.merging.report import Report, states_of
from rulebook.phrases import spell_date, spell_list

_LIVE = (
    *(ShutdownState.QUESTION, ShutdownState.MUST_STOP),
    *(ShutdownState.DECLINED, ShutdownState.STOPPED),
)
_DETAILS = ("email", "phone", "address", "description", "installed_date")
_POSITION = ("latitude", "longitude", "uncertainty_m")


@transaction.atomic
def merge_cases(*, actor: Actor, merged: Complaint, into: Complaint, reason: str) -> Report:
    require_role(actor, Role.STAFF, merged.licensee_id)
    merged, into = steps.lock_pair(merged, into, reason)
    _check(actor, merged, into)
    report, before = Report(), states_of(actor, [merged.pk, into.pk])
    if not in_common(merged, into):
        report.doubt = (
            f"{merged} and {into} look like two different complainants. They have no full name, "
            "e-mail address, phone number, street address or position in common."
        )
        questions.ask(report.doubt)
    strangers = case_records.strangers(merged, into)
    due = case_records.open_targets(merged)
    _take_facts(actor, report, merged, into, with_details=not strangers)
    # They may have changed with the determination.
    strangers = sorted({*strangers, *case_records.strangers(merged, into)}, key=str)
    case_records.move_records(actor, report, merged, into, strangers)
    move_costs(actor, report, merged, into, keep_words=not strangers)
    _close(actor, merged, into, reason)
    rebalance(actor, {into.pk: f"{merged} was merged into {into}."})
    case_records.keep_deadlines(actor, report, due, into)
    update_targets(case=merged, just_logged=False, may_start=False)
    report.compare(actor, before)
    return report


def _check(actor: Actor, merged: Complaint, into: Complaint) -> None:
    if merged.licensee_id != into.licensee_id:
        raise ValidationError({"into": "Only cases that one licensee received can be merged."})
    if merged.determination.overruled_by:
        require_receiver(actor, merged, Role.MANAGER)
    if problem := _obstacle(merged, into):
        raise ValidationError({"into": problem})


def _obstacle(merged: Complaint, into: Complaint) -> str:
    if erased := [case for case in (merged, into) if case.erased_at]:
        return f"The personal details of {erased[0]} were erased, so it stays as it is."
    if merged.rule != into.rule:
        return f"{merged} is under {merged.rule}, and {into} under {into.rule}. Correct one first."
    if merged.is_open and not into.is_open:
        return f"{into} is closed, and {merged} is open. Reopen it first, or merge the other way."
    if merged.shutdowns.filter(state__in=_LIVE).exists():
        return (
            f"{merged} has a shutdown, which would be lost. Merge the other case into this one, "
            "or settle the shutdown first."
        )
    return ""


def _take_facts(
    actor: Actor, report: Report, merged: Complaint, into: Complaint, *, with_details: bool
) -> None:
    changes = _facts_lacking(merged, into) if with_details else {}
    if changes:
        labels = (str(Complaint._meta.get_field(name).verbose_name) for name in changes)  # type: ignore[union-attr]
        report.moves.append(f"What {into} lacks: {spell_list(labels)}")
    if merged.received_date < into.received_date:
        changes["received_date"] = merged.received_date
        report.notes.append(
            f"{into} counts as received on {spell_date(merged.received_date)}, the earlier day."
        )
    if into.assignee_id is None and merged.assignee and merged.assignee.licensee == into.licensee:
        changes["assignee"] = merged.assignee
    if into.imported and merged.targets.exists():
        changes["imported"] = False  # nothing follows the targets of an imported case
    cause, decision = f"{merged} was merged into this case.", into.determination.decision
    if not change_case(actor, into, changes, action="complaint.changed", summary=cause):
        audit.record(audit.draft(actor, "complaint.absorbed", into, cause))
    try:
        check_facts(into)
        determinations.reassess(actor=actor, case=into, cause=cause, disclose=False)
    except ValidationError as refusal:
        conflict = f"The facts of the two cases conflict. {' '.join(refusal.messages)}"
        raise ValidationError({"into": conflict}) from None
    if into.determination.decision != decision and into.shutdowns.filter(state__in=_LIVE).exists():
        problem = (
            f"The facts of {merged} would change who owes what on {into}, which has a shutdown. "
            "Correct those facts on the case itself first."
        )
        raise ValidationError({"into": problem})


def _facts_lacking(merged: Complaint, into: Complaint) -> dict[str, Any]:
    lacking = steps.blanks_filled(merged, into, *_DETAILS)
    if into.latitude is None and merged.latitude is not None:
        lacking |= {name: getattr(merged, name) for name in _POSITION}
    return lacking


def _close(actor: Actor, merged: Complaint, into: Complaint, reason: str) -> None:
    closing: dict[str, Any] = {"review_cause": "", "assignee": None}
    if was_open := merged.is_open:
        entry = entries.log_step(actor, merged, ActivityKind.CLOSED, f"Merged into {into}.", None)
        closing |= {"step": Step.CLOSED, "closed_as": Closure.DUPLICATE, "closed_date": entry.on}
    event = steps.retire(actor, merged, into, reason, **closing)
    # They still read it, as history. What they owe is decided on the survivor.
    merged.parties.update(duty="", **merged.party_fields)
    merged.parties.filter(disclosed=False).delete()
    if event and was_open:
        for party in merged.parties.exclude(licensee=merged.licensee_id).order_by("licensee"):
            survivor = into if is_party(party.licensee_id, into) else None
            subject = f"merged into {survivor or 'another case'}"
            mail_about_case(
                event, merged, party.licensee, kind="merged", subject=subject, survivor=survivor
            )
