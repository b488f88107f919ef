"""The sentence that opens a finding, and the notes beneath it."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from datetime import date, timedelta
from typing import TYPE_CHECKING

from rulebook.business_days import BusinessCalendar
from rulebook.facts import Options
from rulebook.findings import (
    MET,
    NOT_MET,
    UNKNOWN,
    Candidate,
    Circumstances,
    Missing,
    Outcome,
    Party,
)
from rulebook.network import NEAREST_WITHIN_M
from rulebook.phrases import spell_date, spell_distances, spell_list

if TYPE_CHECKING:
    from rulebook.complaint_rule import ComplaintRule


def _subject(parties: Sequence[Party], one: str, several: str) -> str:
    return f"{spell_list(p.name for p in parties)} {one if len(parties) == 1 else several}"


def _only_days_off(first: date, before: date) -> bool:
    days = (first + timedelta(days=n) for n in range((before - first).days))
    return not any(map(BusinessCalendar().is_business_day, days))


@dataclass(slots=True)
class Verdict:
    """A finding that has been decided but not yet put into words."""

    rule: "ComplaintRule"
    facts: Circumstances
    outcome: Outcome
    gates: list[int]
    candidates: list[Candidate]
    sharers: list[Candidate]
    responsible: tuple[Party, ...]
    covering: tuple[Party, ...]
    invitable: tuple[Party, ...]
    assisting: tuple[Party, ...]
    missing: list[Missing]
    volunteers: Set[int]

    def headline(self) -> str:
        if self.outcome is Outcome.OWED:
            if len(self.sharers) == 1 and (offender := self.sharers[0]).is_offender:
                return (
                    f"{offender.licensee_name} must pay the whole cost of the remedy, because its "
                    f"transmitter {offender.name} was identified as the source."
                )
            payers = _subject(self.responsible, "must pay for", "share the cost of")
            return f"{payers} the remedy."
        if self.outcome is Outcome.ASSISTANCE_ONLY:
            helpers = _subject(self.assisting, "owes", "owe")
            return (
                f"{helpers} technical help but not the cost of a remedy, because the complaint "
                "came outside the one-year window."
            )
        if self.outcome is Outcome.NEEDS_FACTS:
            opening = f"This cannot be decided without {self._missing_facts()}"
        else:
            opening = f"Nobody owes a remedy, because {self._why_not()}"
        if self.covering:
            return f"{opening}; {_subject(self.covering, 'covers', 'cover')} the case voluntarily."
        return f"{opening}."

    def notes(self, options: Options) -> tuple[str, ...]:
        bound = self.sharers if self.outcome is Outcome.OWED else []
        notes = [*self._policy_notes(), *self.rule.notes(self.candidates, bound, options)]
        if self.facts.offender_id is not None:
            offender = next(c for c in self.candidates if c.is_offender)
            notes.append(
                f"{offender.name} was identified as the source, so only its tower, "
                f"{offender.tower_name}, was considered."
            )
        elif self.facts.latitude is None:
            notes.append(
                "With no position, only the receiving licensee's own transmitters were considered. "
                "A position may bring in others."
            )
        if self.outcome is Outcome.OWED:
            notes += self._undecided_notes()
        notes += self._day_off_notes()
        return tuple(notes)

    def _missing_facts(self) -> str:
        return spell_list(fact.label for fact in self.missing)

    def _why_not(self) -> str:
        rule, facts = self.rule, self.facts
        if NOT_MET in self.gates[1:]:
            return rule.why_barred(facts, self.gates)
        if facts.ended_on:
            return f"{rule.citation} is recorded as ended from {spell_date(facts.ended_on)}"
        if self.gates[0] == NOT_MET and rule.text.in_force_from:
            return f"{rule.citation} applies only from {spell_date(rule.text.in_force_from)}"
        if self.candidates:
            return self._why_fails(self.candidates[0])
        if facts.latitude is None:
            return f"the receiving licensee had no {rule.service} transmitter on the air that day"
        return f"no {rule.service} transmitter is on file within {NEAREST_WITHIN_M / 1000:.0f} km"

    def _why_fails(self, c: Candidate) -> str:
        if not c.on_air:
            day = spell_date(self.facts.received_on)
            return (
                f"the nearest transmitter, {c.name}, was not on the air on {day} and no other "
                f"reached the {self.rule.receiver_name}"
            )
        if c.inside == NOT_MET and c.distance_m is not None:
            distance, radius = spell_distances(c.distance_m, c.radius_m)
            return (
                f"the {self.rule.receiver_name} is {distance} from {c.name}, whose contour reaches "
                f"only {radius}"
            )
        if c.eligible == NOT_MET:
            return self.rule.why_ineligible(c)
        if c.windows:
            return f"the one-year window for {c.name} closed on {spell_date(c.windows[-1].closes)}"
        return f"no one-year window was open for {c.name}"

    def _policy_notes(self) -> list[str]:
        if self.outcome is Outcome.NOT_OWED and self.missing:
            return [f"A voluntary policy may cover this case; that needs {self._missing_facts()}."]
        if self.invitable and self.covering:
            others = _subject(self.invitable, "is", "are")
            return [f"{others} not bound by a voluntary policy, and can be invited to join."]
        if self.invitable and self.outcome is Outcome.NOT_OWED:
            would_owe = _subject(self.invitable, "would owe", "would share the cost of")
            return [
                f"{would_owe} a remedy but for the rule's dates. A licensee can adopt a voluntary "
                "policy that waives them, and so cover cases like this one."
            ]
        return []

    def _undecided_notes(self) -> list[str]:
        sharing = {c.station_id for c in self.sharers}
        undecided = [
            c.name for c in self.candidates if c.level == UNKNOWN and c.station_id not in sharing
        ]
        if not undecided or any(c.is_offender for c in self.sharers):
            return []
        names = spell_list(undecided if len(undecided) <= 4 else [*undecided[:3], "others"])
        return [f"Facts are missing for {names}, which could change who pays."]

    def _day_off_notes(self) -> list[str]:
        """Say so where carrying a window past a weekend or holiday would change the answer."""
        received, best = self.facts.received_on, NOT_MET
        for c in self.candidates:
            best = max(best, c.level)
            if c.in_window == MET or not c.on_air or not c.windows:
                continue
            closes = c.windows[-1].closes
            if (received - closes).days > 7 or not self._would_matter(c, best):
                continue
            if _only_days_off(closes, received):
                return [
                    f"The window for {c.name} closed on {spell_date(closes)}, a weekend day or "
                    "federal holiday, and the complaint came by the next business day. The window "
                    "is not extended for that, but the answer would differ if it were."
                ]
        return []

    def _would_matter(self, candidate: Candidate, best: int) -> bool:
        waived = self.rule.allows_policy and any(
            c.licensee_id in self.volunteers and c.tower_id == candidate.tower_id
            for c in self.candidates
        )
        gate = MET if waived else min(self.gates)
        level = min(gate, candidate.eligible, candidate.inside)
        if level > min(gate, best):
            return True
        if level < MET:
            return False
        extended = [c._replace(in_window=MET) if c is candidate else c for c in self.candidates]
        payers = {c.licensee_id for c in self.rule.sharers(extended, Options())}
        return payers != {c.licensee_id for c in self.sharers}
