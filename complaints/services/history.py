"""Cases that arrive as history, many at a time. The import has checked their facts."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from complaints.access import require_receiver
from complaints.assessing import determination_of
from complaints.models.cases import Closure, Complaint, Step
from complaints.services import determinations
from complaints.services.cases import change_case
from complaints.validation import check_facts
from core import audit, bulk, writes
from core.access import Actor
from rulebook.findings import Finding


@transaction.atomic
def add_cases(*, actor: Actor, assessed: Sequence[tuple[Complaint, Finding]]) -> None:
    pairs = []
    for case, finding in assessed:
        require_receiver(actor, case)
        first = determination_of(finding, "The complaint was imported.")
        closing = _closing(case.closed_date) if case.closed_date else {}
        for name, value in {"imported": True, **first.case_fields, **closing}.items():
            setattr(case, name, value)
        case.clean()
        pairs.append((case, first))
    bulk.insert([case for case, _ in pairs])
    determinations.store_first(pairs)
    audit.record(
        *(
            audit.draft(
                actor,
                "complaint.imported",
                case,
                f"Imported. {first.headline}",
                after=audit.filled_values(case),
                imported=True,
            )
            for case, first in pairs
        )
    )


@transaction.atomic
def amend_case(*, actor: Actor, case: Complaint, changes: Mapping[str, Any]) -> Complaint:
    require_receiver(actor, case)
    case = writes.lock(case)
    facts = dict(changes)
    closed_date = facts.pop("closed_date", None)
    summary = "A later import changed the facts."
    if change_case(actor, case, facts, action="complaint.changed", summary=summary, imported=True):
        check_facts(case)
        determinations.reassess(actor=actor, case=case, cause=summary, imported=True)
    if closed_date:
        # Closing has its guards, which a spreadsheet must not get round.
        if not case.imported or (case.step != Step.NEW and case.closed_as != Closure.IMPORTED):
            message = "This case has been worked on here, so close or reopen it on its own page."
            raise ValidationError({"closed_date": message})
        change_case(
            actor,
            case,
            _closing(closed_date),
            action="complaint.closed",
            summary="A later import gave the day it was closed.",
            imported=True,
        )
    return case


def _closing(day: date) -> dict[str, Any]:
    return {"closed_date": day, "step": Step.CLOSED, "closed_as": Closure.IMPORTED}
