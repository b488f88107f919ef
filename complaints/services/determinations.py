"""Keeping each case's determination, and its parties, in step with the facts.

An open case follows the facts. A closed or overruled one is settled: it is flagged for review,
and changes only when a manager says so.
"""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet

from complaints import letters
from complaints.assessing import Assessor, determination_of, essence, lead_of
from complaints.mail_guard import take_back_mail
from complaints.models.cases import Complaint, Determination, Party
from complaints.privacy.grounds import grounds_of
from complaints.selectors.splits import determinations_in_force
from complaints.services.cases import change_case
from complaints.services.ledger import follow_determination
from core import audit, bulk, writes
from core.access import PRODUCT, Actor
from core.chunks import chunks
from rulebook.facts import InvalidFacts
from rulebook.findings import Finding

BATCH_SIZE = 2000


def store_first(pairs: Sequence[tuple[Complaint, Determination]]) -> None:
    """The determinations and parties of cases that have just been saved."""
    parties = []
    for case, first in pairs:
        first.complaint_id = case.pk
        case.determination = first
        parties += [_party(case, *duty) for duty in _duties(case, first).items()]
    bulk.insert([first for _, first in pairs])
    bulk.insert(parties)


@transaction.atomic
def reassess(
    *, actor: Actor, case: Complaint, cause: str, disclose: bool = True, imported: bool = False
) -> None:
    """After a change to one locked case. Facts that contradict each other are refused."""
    if not case.erased_at:
        follow(actor, case, Assessor().finding(case), cause, disclose=disclose, imported=imported)


@transaction.atomic
def reassess_all(cases: QuerySet[Complaint], *, cause: str, imported: bool = False) -> None:
    """After a change to something that many cases rest on. It discloses no case to anyone new."""
    assessor = Assessor()
    ids = list(
        cases.filter(erased_at=None, merged_into=None).order_by("id").values_list("id", flat=True)
    )
    for batch in chunks(ids, BATCH_SIZE):
        found = list(Complaint.objects.filter(id__in=batch).order_by("id"))
        in_force = determinations_in_force(set(batch))
        for case, answer in zip(found, assessor.findings(found), strict=True):
            case.determination = in_force[case.pk]
            if _stands(case, answer):
                continue
            current = writes.lock(case)
            if current.version != case.version:
                [answer] = assessor.findings([current])
            if not current.erased_at:
                follow(PRODUCT, current, answer, cause, disclose=False, imported=imported)


def follow(
    actor: Actor,
    case: Complaint,
    answer: Finding | InvalidFacts,
    cause: str,
    *,
    disclose: bool,
    imported: bool,
) -> None:
    """Bring a locked case into line with the rulebook's answer, or flag it."""
    if _stands(case, answer):
        return
    if isinstance(answer, InvalidFacts):
        _flag(actor, case, f"{cause} {answer.message}", imported)
    elif _is_settled(case):
        _flag(actor, case, cause if _disturbs(case, answer) else "", imported)
    elif answer.is_stored_as(case.determination.finding):
        _flag(actor, case, "", imported)
    else:
        adopt(actor, case, determination_of(answer, cause), disclose=disclose, imported=imported)


def adopt(
    actor: Actor,
    case: Complaint,
    new: Determination,
    *,
    disclose: bool,
    imported: bool = False,
    reason: str = "",
) -> None:
    """Put a determination in force on a locked case, and tell the parties if it matters to them."""
    old = case.determination
    new.complaint = case
    new.save()
    case.determination = new
    verb = "Overruled" if new.overruled_by else f"{new.cause} Determined again"
    action, summary = "determination.made", f"{verb}: {new.headline}"
    changes: dict[str, object] = {**new.case_fields, "review_cause": "", "kept_against": ""}
    released = _seat_parties(case, new, disclose=disclose)
    take_back_mail(case, released)
    if case.assignee and case.assignee.licensee_id in released:
        changes["assignee"] = None
    if not change_case(
        actor, case, changes, action=action, summary=summary, reason=reason, imported=imported
    ):
        audit.record(audit.draft(actor, action, case, summary, reason=reason, imported=imported))
    follow_determination(actor, case, old, imported=imported)
    if new.decision != old.decision and not imported:
        told = case.parties.filter(disclosed=True).values_list("licensee", flat=True)
        had_or_has_a_duty = old.decision[1].keys() | new.decision[1].keys()
        letters.send(
            letters.determination(case, had_or_has_a_duty & set(told), is_revised=True),
            letters.release(case, released),
        )


def _stands(case: Complaint, answer: Finding | InvalidFacts) -> bool:
    """Whether there is nothing to write."""
    if isinstance(answer, InvalidFacts):
        return case.review_cause.endswith(answer.message)
    if _is_settled(case):
        return _disturbs(case, answer) == bool(case.review_cause)
    return not case.review_cause and answer.is_stored_as(case.determination.finding)


def _is_settled(case: Complaint) -> bool:
    return not case.is_open or bool(case.determination.overruled_by)


def _disturbs(case: Complaint, finding: Finding) -> bool:
    settled = case.determination.found
    lead = lead_of(settled)
    return essence(finding, lead) not in (essence(settled, lead), case.kept_against)


def _flag(actor: Actor, case: Complaint, cause: str, imported: bool) -> None:
    summary = (
        f"Flagged for review. {cause}"
        if cause
        else "The facts agree with the determination again, so it needs no review."
    )
    change_case(
        actor,
        case,
        {"review_cause": cause},
        action="complaint.flagged",
        summary=summary,
        imported=imported,
    )


def _duties(case: Complaint, determination: Determination) -> dict[int, str]:
    return {case.licensee_id: "", **determination.decision[1]}


def _party(case: Complaint, licensee_id: int, duty: str, *, disclosed: bool = True) -> Party:
    return Party(
        complaint_id=case.pk,
        licensee_id=licensee_id,
        duty=duty,
        disclosed=disclosed,
        grounds=grounds_of(case, licensee_id),
        **case.party_fields,
    )


def _seat_parties(case: Complaint, determination: Determination, *, disclose: bool) -> set[int]:
    """Returns the licensees that knew of the case and now have no part in it.

    A party that is waiting to be confirmed goes on waiting, whoever made this change.
    """
    wanted = _duties(case, determination)
    seated = {party.licensee_id: party for party in case.parties.all()}
    for licensee_id, duty in wanted.items():
        if licensee_id not in seated:
            _party(case, licensee_id, duty, disclosed=disclose).save()
            continue
        grounds = grounds_of(case, licensee_id)
        if (seated[licensee_id].duty, seated[licensee_id].grounds) != (duty, grounds):
            case.parties.filter(licensee=licensee_id).update(duty=duty, grounds=grounds)
    case.parties.exclude(licensee__in=list(wanted)).delete()
    return {pk for pk, party in seated.items() if pk not in wanted and party.disclosed}
