"""Recording and withdrawing the evidence that clears a site check."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction

from core import files, writes
from core.access import Actor, Role, require_role
from core.audit import topic_of
from plans.models.checks import CheckEvidence
from plans.models.plans import Plan, Status
from plans.selectors.checks import find_check
from rulebook.site_checks.facts import EvidenceKind

NEEDS_FILE = (EvidenceKind.STUDY, EvidenceKind.CONSENT)


def role_to_record(kind: str) -> Role:
    return Role.MANAGER if kind == EvidenceKind.ACCEPTANCE else Role.STAFF


@transaction.atomic
def record_evidence(
    *,
    actor: Actor,
    plan: Plan,
    check_key: str,
    kind: str,
    given_by: str,
    given_on: date,
    field_strength_dbu: float | None = None,
    note: str = "",
    file: "File[Any] | None" = None,
    version: int | None = None,
) -> CheckEvidence:
    """Pass the `version` of the plan that was on screen: evidence is for those very facts."""
    require_role(actor, role_to_record(kind), plan.licensee_id)
    plan = writes.lock(plan, version=version)
    if plan.status == Status.CANCELLED:
        raise ValidationError("This plan is cancelled.")
    found = find_check(plan, check_key)
    if found is None:
        raise ValidationError({"check_key": "This plan has no such check."})
    section, check = found
    if kind not in check.accepts:
        takes = ", ".join(accepted.label.lower() for accepted in check.accepts)
        raise ValidationError({"kind": f"This check takes {takes or 'no evidence'}."})
    if kind == EvidenceKind.FIELD_STRENGTH and field_strength_dbu is None:
        raise ValidationError({"field_strength_dbu": "Give the field strength."})
    if kind in NEEDS_FILE and file is None:
        raise ValidationError({"file": f"Attach the {EvidenceKind(kind).label.lower()}."})
    evidence = CheckEvidence(
        plan=plan,
        check_key=check.key,
        citation=section.text.citation,
        subject=check.subject,
        basis=check.basis,
        kind=str(kind),
        given_by=given_by,
        given_on=given_on,
        field_strength_dbu=field_strength_dbu,
        note=note,
        recorded_by=str(actor)[:300],
    )
    # Before the upload is stored, so that a refusal leaves no file behind.
    evidence.full_clean()
    if file is not None:
        try:
            evidence.file = files.store(file)
        except ValidationError as refusal:
            raise ValidationError({"file": refusal}) from None
    summary = f"Recorded: {evidence}."
    writes.save(actor, evidence, action="check.recorded", summary=summary, topic=topic_of(plan))
    return evidence


@transaction.atomic
def withdraw_evidence(*, actor: Actor, evidence: CheckEvidence, reason: str) -> CheckEvidence:
    require_role(actor, Role.STAFF, evidence.plan.licensee_id)
    if not reason.strip():
        raise ValidationError({"reason": "Say why it is withdrawn."})
    evidence = writes.lock(evidence)
    writes.save(
        actor,
        evidence,
        {"withdrawn": True},
        action="check.withdrawn",
        summary=f"Withdrew: {evidence}.",
        topic=topic_of(evidence.plan),
        reason=reason,
    )
    return evidence
