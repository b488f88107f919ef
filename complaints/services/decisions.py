"""What people decide about a determination: the offender, disclosure, review and overruling."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import transaction

from accounts.models import Licensee
from complaints import letters
from complaints.access import require_party, require_receiver
from complaints.assessing import Assessor, determination_of, essence, lead_of
from complaints.models.cases import Complaint, Determination, Duty, Outcome
from complaints.services import determinations
from complaints.services.cases import change_case
from core import audit, writes
from core.access import Actor, Role, has_role
from rulebook.findings import Party, name_order
from rulebook.phrases import spell_list
from stations.models.sites import Transmitter

_DUTY_UNDER = {
    Outcome.OWED: Duty.RESPONSIBLE,
    Outcome.ASSISTANCE_ONLY: Duty.ASSISTING,
    Outcome.NOT_OWED: Duty.COVERING,
}


@transaction.atomic
def name_offender(
    *, actor: Actor, case: Complaint, transmitter: Transmitter | None, evidence: str
) -> Complaint:
    """Identify the transmitter at fault, or with None withdraw the identification."""
    require_party(actor, case)
    _require_text(evidence, "evidence", "Say what shows this, such as an on/off test.")
    case = _lock_unerased(case)
    if transmitter and not transmitter.is_shared:
        raise ValidationError({"transmitter": "That transmitter has never been on the air."})
    if not change_case(
        actor,
        case,
        {"offending_transmitter": transmitter},
        action="offender.named",
        summary=f"Identified {transmitter} as the source."
        if transmitter
        else "Withdrew the source.",
        reason=evidence,
    ):
        raise ValidationError({"transmitter": "The case already says so."})
    cause = "The source was identified." if transmitter else "The source is no longer known."
    try:
        # Only the receiving licensee lets someone new see its case.
        disclose = has_role(actor, Role.STAFF, case.licensee_id)
        determinations.reassess(actor=actor, case=case, cause=cause, disclose=disclose)
    except ValidationError as refusal:
        raise ValidationError({"transmitter": refusal.messages}) from refusal
    return case


@transaction.atomic
def disclose(*, actor: Actor, case: Complaint, to: Licensee | None = None) -> Complaint:
    """Let those that a change of records brought in, or just one, see the case, and tell them."""
    require_receiver(actor, case)
    case = writes.lock(case)
    undisclosed = case.parties.filter(disclosed=False, **({"licensee": to} if to else {}))
    waiting = list(undisclosed.select_related("licensee"))
    if not waiting:
        raise ValidationError("Every licensee with a part in this case can already see it.")
    undisclosed.update(disclosed=True)
    audit.record(
        *(
            audit.draft(
                actor,
                "party.disclosed",
                party,
                f"Disclosed the case to {party}.",
                before={"disclosed": False},
                after={"disclosed": True},
                topic=audit.topic_of(case),
            )
            for party in waiting
        )
    )
    letters.send(letters.determination(case, [party.licensee_id for party in waiting]))
    return case


@transaction.atomic
def send_determination(*, actor: Actor, case: Complaint) -> Complaint:
    """Write to each party's addresses that have not had it yet."""
    require_receiver(actor, case)
    case = writes.lock(case)
    told = case.parties.filter(disclosed=True).exclude(duty="").values_list("licensee", flat=True)
    if not letters.send_missing(actor, case, letters.determination(case, list(told))):
        raise ValidationError(
            "Every address on file has been sent this determination. "
            "To reach someone else, add a contact to their licensee first."
        )
    audit.record(audit.draft(actor, "determination.sent", case, "Sent the determination."))
    return case


@transaction.atomic
def review(*, actor: Actor, case: Complaint, adopt: bool, reason: str) -> Complaint:
    """Adopt what the rule says on today's facts, or keep a flagged determination as it is."""
    require_receiver(actor, case, Role.MANAGER)
    _require_text(reason, "reason", "Give the reason.")
    case = _lock_unerased(case)
    if adopt:
        new = determination_of(Assessor().finding(case), "A manager reviewed the case.")
        if (
            new.found.is_stored_as(case.determination.finding)
            and not case.determination.overruled_by
        ):
            raise ValidationError("The determination already says what the rule says.")
        determinations.adopt(actor, case, new, disclose=True, reason=reason)
        return case
    if not case.review_cause:
        raise ValidationError("This case is not flagged for review.")
    declined = essence(Assessor().finding(case), lead_of(case.determination.found))
    change_case(
        actor,
        case,
        {"review_cause": "", "kept_against": declined},
        action="complaint.reviewed",
        summary="Reviewed the case and kept its determination.",
        reason=reason,
    )
    return case


@transaction.atomic
def overrule(
    *, actor: Actor, case: Complaint, outcome: str, licensees: Collection[Licensee], reason: str
) -> Complaint:
    """Put a manager's decision in force. The rule's own finding stays on record beside it.

    `licensees` pay if it is owed, help if only help is owed, and volunteer if it is not owed.
    """
    require_receiver(actor, case, Role.MANAGER)
    _require_text(reason, "reason", "Give the reason.")
    case = writes.lock(case)
    parties = sorted({Party(one.pk, one.name) for one in licensees}, key=name_order)
    _check_overruling(case, outcome, parties)
    duty = _DUTY_UNDER[Outcome(outcome)]
    new = Determination(
        cause=reason,
        finding=case.determination.finding,
        outcome=outcome,
        headline=headline_of_duty(duty, parties),
        duties=[[*party, duty.value] for party in parties],
        overruled_by=str(actor),
    )
    if new.decision == case.determination.decision:
        raise ValidationError("The determination already says that.")
    determinations.adopt(actor, case, new, disclose=True, reason=reason)
    return case


def overruling_outcomes(case: Complaint) -> list[Outcome]:
    return [
        outcome
        for outcome in _DUTY_UNDER
        if outcome != Outcome.ASSISTANCE_ONLY or case.law.owes_assistance
    ]


def _check_overruling(case: Complaint, outcome: str, parties: list[Party]) -> None:
    if outcome not in (allowed := overruling_outcomes(case)):
        raise ValidationError({"outcome": f"This can be: {', '.join(allowed)}."})
    if outcome != Outcome.NOT_OWED and not parties:
        raise ValidationError({"licensees": "Say who owes it."})
    if outcome == Outcome.NOT_OWED:
        volunteers = {case.licensee_id, *(one.id for one in case.determination.found.covering)}
        if any(party.id not in volunteers for party in parties):
            message = "Where nothing is owed, you can volunteer your own licensee but no other."
            raise ValidationError({"licensees": message})


def headline_of_duty(duty: Duty, parties: list[Party]) -> str:
    if not parties:
        return "Nobody owes a remedy."
    names, is_one = spell_list(party.name for party in parties), len(parties) == 1
    if duty == Duty.RESPONSIBLE:
        return f"{names} {'must pay for' if is_one else 'share the cost of'} the remedy."
    if duty == Duty.ASSISTING:
        return f"{names} {'owes' if is_one else 'owe'} technical help but not the cost of a remedy."
    return f"Nobody owes a remedy; {names} {'covers' if is_one else 'cover'} it voluntarily."


def _lock_unerased(case: Complaint) -> Complaint:
    case = writes.lock(case)
    if case.erased_at:
        raise ValidationError("This case's position was erased, so it cannot be assessed again.")
    return case


def _require_text(text: str, field: str, message: str) -> None:
    if not text.strip():
        raise ValidationError({field: message})
