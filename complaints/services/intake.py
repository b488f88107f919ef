"""Logging a complaint, and correcting what was taken down."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from accounts.handover import can_work
from accounts.models import Licensee, User
from complaints import letters
from complaints.access import require_party, require_receiver
from complaints.assessing import Assessor, determination_of
from complaints.doubts import question_facts
from complaints.models.cases import CaseNumber, Complaint
from complaints.selectors.cases import is_party
from complaints.services import determinations
from complaints.services.cases import change_case
from complaints.validation import check_facts, today_near
from core import writes
from core.access import Actor, Role, has_role, require_role

FACTS = frozenset(
    {
        *Complaint.PERSONAL,
        *("rule", "received_date", "latitude", "longitude", "uncertainty_m"),
        *("installed_date", "exclusion"),
    }
)


def draft_complaint(
    *,
    actor: Actor,
    licensee: Licensee,
    rule: str,
    received_date: date | None = None,
    **given: Any,
) -> Complaint:
    """A checked, unsaved case. `given` are `FACTS`, a reference, an assignee or an offender."""
    require_role(actor, Role.STAFF, licensee.pk)
    _only(given, FACTS | {"reference", "assignee", "offending_transmitter"})
    day = received_date or licensee.today
    case = Complaint(licensee=licensee, rule=rule, received_date=day, **given)
    check_facts(case)
    if received_date is None:
        case.received_date = today_near(licensee, case.latitude, case.longitude)
        check_facts(case)
    question_facts(case, {"received_date", *given})
    if case.assignee:
        _check_assignee(case.assignee, works_here=case.assignee.licensee_id == licensee.pk)
    if case.offending_transmitter and not case.offending_transmitter.is_shared:
        raise ValidationError({"offending_transmitter": "It has never been on the air."})
    return case


@transaction.atomic
def log_complaint(*, actor: Actor, licensee: Licensee, rule: str, **given: Any) -> Complaint:
    """Save a `draft_complaint` with its determination, and queue its mail."""
    case = draft_complaint(actor=actor, licensee=licensee, rule=rule, **given)
    first = determination_of(Assessor().finding(case), "The complaint was logged.")
    case.reference = case.reference or _next_number(licensee)
    summary = f"Logged. {first.headline}"
    writes.save(actor, case, first.case_fields, action="complaint.logged", summary=summary)
    determinations.store_first([(case, first)])
    letters.send(letters.receipt(case), letters.determination(case, first.decision[1]))
    return case


@transaction.atomic
def correct_facts(
    *, actor: Actor, case: Complaint, version: int | None = None, **facts: Any
) -> Complaint:
    require_receiver(actor, case)
    _only(facts, FACTS)
    case = writes.lock(case, version=version)
    if case.erased_at:
        raise ValidationError("This case's personal details were erased, so its facts are final.")
    old_email = case.email
    changed = {name for name, value in facts.items() if value != getattr(case, name)}
    if change_case(actor, case, facts, action="complaint.changed", summary="Corrected the facts."):
        check_facts(case)
        question_facts(case, changed)
        determinations.reassess(actor=actor, case=case, cause="The facts were corrected.")
        if case.email != old_email and case.is_open:
            letters.readdress_receipt(actor, case, old_email)
    return case


@transaction.atomic
def assign(*, actor: Actor, case: Complaint, assignee: User | None) -> Complaint:
    require_party(actor, case)
    case = writes.lock(case)
    if assignee and assignee.pk != case.assignee_id:
        is_colleague = has_role(actor, Role.STAFF, assignee.licensee_id)
        _check_assignee(assignee, works_here=is_colleague and is_party(assignee.licensee_id, case))
    summary = f"Assigned to {assignee}." if assignee else "Left unassigned."
    change_case(actor, case, {"assignee": assignee}, action="complaint.assigned", summary=summary)
    return case


def _check_assignee(user: User, *, works_here: bool) -> None:
    if not (works_here and can_work(user)):
        raise ValidationError({"assignee": "Choose one of your staff who can work on this case."})


def _next_number(licensee: Licensee) -> str:
    while True:
        number = str(CaseNumber.objects.create())
        # An import from another install may have brought this number with it.
        if not Complaint.objects.filter(licensee=licensee, reference=number).exists():
            return number


def _only(given: Mapping[str, Any], allowed: frozenset[str]) -> None:
    if unknown := given.keys() - allowed:
        raise TypeError(f"Not facts of a complaint: {', '.join(sorted(unknown))}")
