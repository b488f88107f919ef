"""A finding for a reader who may not know where the complainant lives."""

from rulebook.findings import NOT_MET, Finding, Outcome
from rulebook.headlines import Verdict
from rulebook.registry import COMPLAINT_RULES


def without_position(finding: Finding, reader_id: int | None, notes: tuple[str, ...]) -> Finding:
    """It lists no transmitter, since even which ones reach the receiver would place it."""
    facts = finding.circumstances._replace(latitude=None, longitude=None, uncertainty_m=0.0)
    invitable = tuple(party for party in finding.invitable if party.id == reader_id)
    headline = "Nobody owes a remedy, because no transmitter meets the rule's conditions."
    if finding.outcome is not Outcome.NOT_OWED or NOT_MET in finding.gates:
        headline = Verdict(
            COMPLAINT_RULES[finding.rule], facts, finding.outcome, list(finding.gates), [], [],
            finding.responsible, finding.covering, invitable, finding.assisting,
            list(finding.missing), frozenset(),
        ).headline()  # fmt: skip
    return Finding(
        circumstances=facts,
        edition=finding.edition,
        outcome=finding.outcome,
        headline=headline,
        notes=notes,
        gates=finding.gates,
        candidates=(),
        responsible=finding.responsible,
        covering=finding.covering,
        invitable=invitable,
        assisting=finding.assisting,
        missing=finding.missing,
    )
