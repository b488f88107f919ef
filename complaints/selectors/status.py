"""A case as its complainant sees it. Nothing that staff typed is in it, and no cost."""

from datetime import date

from complaints.models.cases import Closure, Outcome, Step
from complaints.models.work import ActivityKind
from complaints.selectors.work import Work

WHY_CLOSED: dict[str, str] = {
    Closure.RESOLVED: "Our records show that the interference is fixed.",
    Closure.WITHDRAWN: "You withdrew it.",
    Closure.UNREACHABLE: "We were not able to reach you.",
    Closure.REFUSED_ACCESS: "We were not given the access that the work needs.",
    Closure.NOT_OURS: "We found that the interference does not come from our transmitters.",
    Closure.DUPLICATE: "We already have the same complaint under another case number.",
    Closure.NO_DUTY: "We found that the FCC's rule calls for nothing more from us.",
    Closure.IMPORTED: "",
}
_HEADLINES: dict[str, str] = {
    Step.NEW: "We have your complaint.",
    Step.INVESTIGATING: "We are looking into it.",
    Step.REMEDYING: "We are working on a remedy.",
    Step.BELIEVED_FIXED: "We think it is fixed. Is the interference gone?",
    Step.CONFIRMED_FIXED: "You have told us that the interference is gone.",
    Step.CLOSED: "Your case is closed.",
}
_MILESTONES: dict[str, str] = {
    ActivityKind.CALL: "We spoke with you",
    ActivityKind.ATTEMPT: "We tried to reach you",
    ActivityKind.VISIT: "We made a site visit",
    ActivityKind.BELIEVED_FIXED: "We thought it was fixed",
    ActivityKind.CONFIRMED: "You told us that the interference was gone",
    ActivityKind.NOT_FIXED: "You told us that you still had interference",
    ActivityKind.CLOSED: "We closed the case",
    ActivityKind.REOPENED: "We reopened the case",
}


def status_of(work: Work) -> dict[str, object]:
    case = work.case
    detail = WHY_CLOSED.get(case.closed_as, "")
    if case.is_open and (case.outcome == Outcome.OWED or case.is_covered):
        detail = "The remedy costs you nothing."
    return {"headline": _HEADLINES[case.step], "detail": detail, "milestones": _milestones(work)}


def _milestones(work: Work) -> list[tuple[date, str]]:
    """Newest first."""
    dated = [
        *(
            (entry.on, entry.recorded_at, _MILESTONES[entry.kind])
            for entry in work.standing_activities
            if entry.kind in _MILESTONES
        ),
        *((row.on, row.recorded_at, f"Remedy tried: {str(row).lower()}") for row in work.remedies),
    ]
    later = [(day, words) for day, _, words in sorted(dated, reverse=True)]
    return [*later, (work.case.received_date, "Your complaint was received")]
