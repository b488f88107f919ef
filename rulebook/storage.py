"""The stored form of a finding. Rows are lists for size, so a change of layout needs a new FORMAT
and a reader for the old one."""

from datetime import date
from typing import Any

from rulebook.findings import Candidate, Circumstances, Finding, Missing, Outcome, Party
from rulebook.windows import Window

FORMAT = 1
_GROUPS = ("responsible", "covering", "invitable", "assisting")
_PATTERN = Candidate._fields.index("pattern")


def _write_day(day: date | None) -> str | None:
    return day.isoformat() if day else None


def _read_day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def pack(finding: Finding) -> dict[str, Any]:
    facts = finding.circumstances
    stored: dict[str, Any] = {
        "format": FORMAT,
        "rule": facts.rule,
        "edition": finding.edition,
        "outcome": finding.outcome.value,
        "headline": finding.headline,
        "facts": [
            facts.received_on.isoformat(),
            facts.latitude,
            facts.longitude,
            facts.uncertainty_m,
            _write_day(facts.installed_on),
            facts.exclusion,
            facts.offender_id,
            _write_day(facts.ended_on),
        ],
        "gates": list(finding.gates),
        "candidates": [
            [
                *c[1:_PATTERN],
                [list(point) for point in c.pattern],
                [[w.opens.isoformat(), w.closes.isoformat(), w.reason] for w in c.windows],
                *c[_PATTERN + 2 :],
            ]
            for c in finding.candidates
        ],
    }
    for group in _GROUPS:
        if parties := getattr(finding, group):
            stored[group] = [list(party) for party in parties]
    if finding.notes:
        stored["notes"] = list(finding.notes)
    if finding.sharing_ids:
        stored["sharing"] = list(finding.sharing_ids)
    if finding.missing:
        stored["missing"] = [fact.value for fact in finding.missing]
    return stored


def _unpack_candidate(facts: Circumstances, row: list[Any]) -> Candidate:
    values: list[Any] = [facts, *row]
    values[_PATTERN] = tuple((bearing, field) for bearing, field in values[_PATTERN])
    values[_PATTERN + 1] = tuple(
        Window(date.fromisoformat(opens), date.fromisoformat(closes), reason)
        for opens, closes, reason in values[_PATTERN + 1]
    )
    return Candidate._make(values)


def unpack(stored: dict[str, Any]) -> Finding:
    if stored["format"] != FORMAT:
        raise ValueError("This finding was stored by a later release of RF Docket.")
    received, latitude, longitude, uncertainty, installed, exclusion, offender, ended = stored[
        "facts"
    ]
    facts = Circumstances(
        stored["rule"],
        date.fromisoformat(received),
        latitude,
        longitude,
        uncertainty,
        _read_day(installed),
        exclusion,
        offender,
        _read_day(ended),
    )
    responsible, covering, invitable, assisting = (
        tuple(Party(*party) for party in stored.get(group, ())) for group in _GROUPS
    )
    return Finding(
        circumstances=facts,
        edition=stored["edition"],
        outcome=Outcome(stored["outcome"]),
        headline=stored["headline"],
        notes=tuple(stored.get("notes", ())),
        gates=tuple(stored["gates"]),
        candidates=tuple(_unpack_candidate(facts, row) for row in stored["candidates"]),
        responsible=responsible,
        covering=covering,
        invitable=invitable,
        assisting=assisting,
        sharing_ids=tuple(stored.get("sharing", ())),
        missing=tuple(Missing(fact) for fact in stored.get("missing", ())),
    )
