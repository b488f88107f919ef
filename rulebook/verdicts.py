"""From the engine's arrays to findings: who has a part, and which facts are missing."""

from collections.abc import Iterable, Sequence
from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from rulebook import headlines
from rulebook.batch import ComplaintBatch
from rulebook.engine import INVALID, OUTCOMES, Assessment, Measured
from rulebook.facts import ComplaintFacts, InvalidFacts, Options
from rulebook.findings import (
    MET,
    MOST_LISTED,
    NOT_MET,
    UNKNOWN,
    Candidate,
    Circumstances,
    Finding,
    Missing,
    Outcome,
    Party,
    name_order,
)
from rulebook.network import Network, StationIndex
from rulebook.phrases import spell_date
from rulebook.windows import Window

if TYPE_CHECKING:
    from rulebook.complaint_rule import ComplaintRule

_WINDOWS_KEPT = 3


def _licensees(candidates: Iterable[Candidate]) -> tuple[Party, ...]:
    names = {c.licensee_id: c.licensee_name for c in candidates}
    return tuple(sorted(map(Party._make, names.items()), key=name_order))


def write_findings(
    rule: "ComplaintRule", complaints: Sequence[ComplaintFacts], network: Network, options: Options
) -> list[Finding | InvalidFacts]:
    batch = ComplaintBatch.of(complaints)
    assessment = Assessment(rule, batch, network, options)
    measured = assessment.measure(assessment.explaining_pairs())
    circumstances = [
        _circumstances(rule, complaint, placed, options)
        for complaint, placed in zip(complaints, batch.placed.tolist(), strict=True)
    ]
    rows = zip(
        complaints,
        circumstances,
        assessment.outcomes(measured).tolist(),
        assessment.gates.T.tolist(),
        _candidates(rule, assessment.index, measured, circumstances),
        strict=True,
    )
    findings: list[Finding | InvalidFacts] = []
    for complaint, facts, code, gates, candidates in rows:
        if code == INVALID:
            findings.append(_wrong_offender(rule, complaint, network))
        elif facts.exclusion and facts.exclusion not in rule.exclusions:
            known = ", ".join(rule.exclusions)
            message = f"{facts.exclusion!r} is not an exclusion of {rule.citation}. Use: {known}."
            findings.append(InvalidFacts("exclusion", message))
        else:
            outcome = OUTCOMES[code]
            findings.append(_finding(rule, complaint, facts, outcome, gates, candidates, options))
    return findings


def _circumstances(
    rule: "ComplaintRule", complaint: ComplaintFacts, placed: bool, options: Options
) -> Circumstances:
    return Circumstances(
        rule.text.citation,
        complaint.received_on,
        complaint.latitude if placed else None,
        complaint.longitude if placed else None,
        float(complaint.uncertainty_m or 0.0) if placed else 0.0,
        complaint.installed_on if "installed_on" in rule.questions else None,
        (complaint.exclusion or "") if "exclusion" in rule.questions else "",
        complaint.offender_id,
        # An end date after the day of receipt has no bearing, so it must not alter the finding.
        ended if (ended := rule.ended_on(options)) and ended <= complaint.received_on else None,
    )


def _wrong_offender(
    rule: "ComplaintRule", complaint: ComplaintFacts, network: Network
) -> InvalidFacts:
    station = network.stations.get(complaint.offender_id or 0)
    if station is None:
        problem = f"Transmitter {complaint.offender_id} is not among the {rule.service} stations"
    elif station.service != rule.service:
        problem = f"{station.name} is in the {station.service} service, not {rule.service}"
    else:
        day = spell_date(complaint.received_on)
        problem = f"{station.name} was off the air on {day}, when the complaint was received"
    return InvalidFacts("offender_id", f"{problem}, so it cannot be the offending transmitter.")


def _windows_by(index: StationIndex, station: int, span: int) -> tuple[Window, ...]:
    """Later windows are left out, so that a later change of power alters no earlier finding."""
    windows, day = index.windows[station], int(index.span_start[span])
    opened = tuple(window for window in windows if window.opens.toordinal() <= day)
    if opened or index.span_watts[span] > 0:
        return opened[-_WINDOWS_KEPT:]
    return windows[:1]


def _candidates(
    rule: "ComplaintRule", index: StationIndex, m: Measured, facts: list[Circumstances]
) -> list[list[Candidate]]:
    """Each complaint's candidates, the most telling first."""
    distance = m.distance_m.round(2)
    exposed = np.minimum(m.eligible, m.inside)
    level = np.minimum(exposed, m.in_window)
    keys = (m.station, -index.span_opened[m.span], -m.in_window, np.nan_to_num(distance))
    order = np.lexsort((*keys, -m.inside, -exposed, -level, m.complaint))
    columns = (
        *(m.complaint, m.station, m.span, m.full_watts, m.watts.round(6), m.radius_m.round(2)),
        *(distance, m.bearing_deg.round(1), m.eligible, m.inside, m.in_window),
    )
    listed: list[list[Candidate]] = [[] for _ in facts]
    standing: dict[int, tuple[object, ...]] = {}
    for row in zip(*(column[order].tolist() for column in columns), strict=True):
        complaint, number, span = row[:3]
        if span not in standing:
            s = index.stations[number]
            standing[span] = (
                *(s.id, s.name, s.licensee_id, s.licensee_name, s.tower_id, s.tower_name),
                *(s.station_class, s.latitude, s.longitude, s.directional, rule.pattern(s)),
                _windows_by(index, number, span),
            )
        figures = (*row[3:6], None, None, *row[8:]) if isnan(row[6]) else row[3:]
        listed[complaint].append(Candidate._make((facts[complaint], *standing[span], *figures)))
    return listed


def _missing(
    rule: "ComplaintRule", facts: Circumstances, candidates: list[Candidate]
) -> list[Missing]:
    """What is unknown about the transmitters that have failed nothing."""
    missing = []
    open_ones = [c for c in candidates if c.level > NOT_MET]
    if not open_ones and rule.owes_assistance:
        open_ones = [c for c in candidates if c.inside == UNKNOWN]
    if any(c.level == MET for c in open_ones):
        return []
    if any(c.inside == UNKNOWN for c in open_ones):
        missing.append(Missing.POSITION if facts.latitude is None else Missing.EXACT_POSITION)
    if any(c.in_window == UNKNOWN for c in open_ones):
        missing.append(Missing.ON_AIR_DATE)
    return missing


def _finding(
    rule: "ComplaintRule",
    complaint: ComplaintFacts,
    facts: Circumstances,
    outcome: Outcome,
    gates: list[int],
    candidates: list[Candidate],
    options: Options,
) -> Finding:
    best = candidates[0].level if candidates else NOT_MET
    volunteers = options.policy_licensee_ids
    if complaint.joined_ids:
        volunteers = volunteers | complaint.joined_ids
    responsible: tuple[Party, ...] = ()
    covering = invitable = assisting = responsible
    sharers: list[Candidate] = []
    missing: list[Missing] = []

    if outcome is Outcome.OWED:
        sharers = rule.sharers(candidates, options)
        responsible = _licensees(sharers)
    elif outcome is Outcome.ASSISTANCE_ONLY:
        inside = [c for c in candidates if c.inside == MET]
        assisting = _licensees([c for c in inside if c.is_offender] or inside)
    elif rule.allows_policy and best == MET:
        sharers = rule.sharers(candidates, options)
        would_owe = _licensees(sharers)
        covering = tuple(party for party in would_owe if party.id in volunteers)
        invitable = tuple(party for party in would_owe if party.id not in volunteers)

    if outcome is Outcome.NEEDS_FACTS:
        missing = _missing(rule, facts, candidates) + rule.missing_for_gates(facts)
    elif rule.allows_policy and best == UNKNOWN:
        # The law is settled, but whether a policy covers the case is not.
        towers = {c.tower_id for c in candidates if c.level == UNKNOWN}
        if any(c.licensee_id in volunteers and c.tower_id in towers for c in candidates):
            missing = _missing(rule, facts, candidates)

    verdict = headlines.Verdict(
        rule, facts, outcome, gates, candidates, sharers, responsible, covering, invitable,
        assisting, missing, volunteers,
    )  # fmt: skip
    sharing_ids = tuple(sorted(c.station_id for c in sharers))
    if len(candidates) > MOST_LISTED:
        always = {*sharing_ids, facts.offender_id}
        candidates = [
            c
            for n, c in enumerate(candidates)
            if n < MOST_LISTED or c.station_id in always or c.may_cover
        ]
    return Finding(
        facts,
        rule.text.edition,
        outcome,
        verdict.headline(),
        verdict.notes(options),
        tuple(gates),
        tuple(candidates),
        responsible,
        covering,
        invitable,
        assisting,
        sharing_ids,
        tuple(missing),
    )
