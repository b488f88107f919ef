"""What a complaint rule answers. A finding is whole by itself: it needs no database to be read.

It keeps its figures, the state of each condition, its headline and its notes. The sentence beside
each condition is written from those when it is read, which keeps a million findings small.
"""

import math
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import TYPE_CHECKING, Any, NamedTuple

from rulebook.contours import Contour
from rulebook.facts import Pattern
from rulebook.windows import Window

if TYPE_CHECKING:
    from rulebook.complaint_rule import ComplaintRule

# Flux has no finite value at the antenna itself.
_LEAST_DISTANCE_M = 1.0
# Past this number, a finding lists only those that pay, offend or may cover the receiver.
MOST_LISTED = 12


class Outcome(StrEnum):
    OWED = "owed"
    NOT_OWED = "not_owed"
    NEEDS_FACTS = "needs_facts"
    ASSISTANCE_ONLY = "assistance_only"

    @property
    def label(self) -> str:
        return self.replace("_", " ").capitalize()


class State(StrEnum):
    MET = "met"
    NOT_MET = "not_met"
    UNKNOWN = "unknown"

    @property
    def label(self) -> str:
        return self.replace("_", " ").capitalize()


# In arrays and in storage a state is a level, ordered so that "and" is the minimum and "or" the
# maximum.
NOT_MET, UNKNOWN, MET = range(3)
STATES = (State.NOT_MET, State.UNKNOWN, State.MET)


class Missing(StrEnum):
    """A fact that could change the answer."""

    POSITION = "position"
    EXACT_POSITION = "exact_position"
    INSTALLED_ON = "installed_on"
    ON_AIR_DATE = "on_air_date"

    @property
    def label(self) -> str:
        return {
            "position": "the receiver's position",
            "exact_position": "a more exact position",
            "installed_on": "the date the equipment was installed",
            "on_air_date": "the date the station went on the air",
        }[self]


class Party(NamedTuple):
    id: int
    name: str


def name_order(party: Party) -> tuple[str, str, int]:
    return party.name.casefold(), party.name, party.id


@dataclass(frozen=True, slots=True)
class Condition:
    citation: str
    label: str
    state: State
    sentence: str


def _rule(citation: str) -> "ComplaintRule":
    from rulebook.registry import COMPLAINT_RULES  # The rules import this module.

    return COMPLAINT_RULES[citation]


class Circumstances(NamedTuple):
    """The facts of the complaint as they stood when it was assessed."""

    rule: str
    received_on: date
    latitude: float | None
    longitude: float | None
    uncertainty_m: float
    installed_on: date | None
    exclusion: str
    offender_id: int | None
    ended_on: date | None


class Candidate(NamedTuple):
    """One transmitter as it stood on the day of receipt, measured against the complaint."""

    circumstances: Circumstances
    station_id: int
    name: str
    licensee_id: int
    licensee_name: str
    tower_id: int
    tower_name: str
    station_class: str
    latitude: float
    longitude: float
    directional: bool
    pattern: Pattern
    # The latest few that had opened by that day; before the first, that one.
    windows: tuple[Window, ...]
    full_watts: float
    # Power and radius are those on the bearing to the receiver.
    watts: float
    radius_m: float
    distance_m: float | None
    bearing_deg: float | None
    eligible: int
    inside: int
    in_window: int

    @property
    def licensee(self) -> Party:
        return Party(self.licensee_id, self.licensee_name)

    @property
    def on_air(self) -> bool:
        return self.full_watts > 0

    @property
    def may_cover(self) -> bool:
        return self.on_air and self.inside != NOT_MET

    @property
    def is_offender(self) -> bool:
        return self.station_id == self.circumstances.offender_id

    @property
    def level(self) -> int:
        """How far it meets the conditions that concern the transmitter."""
        return min(self.eligible, self.inside, self.in_window)

    @property
    def state(self) -> State:
        return STATES[self.level]

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """The conditions that concern this transmitter; `Finding.conditions` has the rest."""
        return _rule(self.circumstances.rule).transmitter_conditions(self)

    @property
    def power(self) -> str:
        return _rule(self.circumstances.rule).spell_power(self.watts)

    @property
    def contour(self) -> Contour | None:
        if not self.on_air:
            return None
        radius = _rule(self.circumstances.rule).reach_m(self.full_watts)
        return Contour(self.latitude, self.longitude, radius, self.pattern)

    @property
    def flux_w_m2(self) -> float | None:
        """Free-space power flux density at the receiver."""
        if self.distance_m is None:
            return None
        eirp = self.watts * _rule(self.circumstances.rule).eirp_per_watt
        return eirp / (4 * math.pi * max(self.distance_m, _LEAST_DISTANCE_M) ** 2)

    @property
    def flux_dbw_m2(self) -> float | None:
        flux = self.flux_w_m2
        return 10 * math.log10(flux) if flux else None


@dataclass(frozen=True, slots=True)
class Finding:
    circumstances: Circumstances
    edition: str
    outcome: Outcome
    headline: str
    notes: tuple[str, ...]
    # The level of each condition that concerns the complaint alone, in the rule's order.
    gates: tuple[int, ...]
    # Most telling first. Where no contour covers the receiver, these are the nearest.
    candidates: tuple[Candidate, ...]
    # Each in name order. Those who owe under the rule; who cover the case voluntarily; who would
    # owe but for the waived dates and have no policy; who owe technical help but no money.
    responsible: tuple[Party, ...] = ()
    covering: tuple[Party, ...] = ()
    invitable: tuple[Party, ...] = ()
    assisting: tuple[Party, ...] = ()
    # The transmitters through which the responsible, covering or invitable licensees have a part.
    sharing_ids: tuple[int, ...] = ()
    missing: tuple[Missing, ...] = ()

    @property
    def rule(self) -> str:
        return self.circumstances.rule

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """The conditions that concern the complaint alone, whatever the transmitter."""
        return _rule(self.rule).complaint_conditions(self.circumstances, self.gates)

    @property
    def checklist(self) -> tuple[Condition, ...]:
        """Every condition, for the most telling transmitter."""
        return self.conditions + (self.candidates[0].conditions if self.candidates else ())

    @property
    def payers(self) -> tuple[Party, ...]:
        """Those who share the cost."""
        return self.responsible or self.covering

    @property
    def parties(self) -> tuple[Party, ...]:
        """Those with a part in the case, who see it and get its mail. One who only might owe,
        or could be invited, has none yet."""
        return self.payers or self.assisting

    @property
    def sharing(self) -> tuple[Candidate, ...]:
        """The payers' transmitters that bring them into the case."""
        payer_ids = {party.id for party in self.payers}
        return tuple(
            c
            for c in self.candidates
            if c.station_id in self.sharing_ids and c.licensee_id in payer_ids
        )

    @property
    def shutdown_binds(self) -> bool:
        """If not, under a rule that has a shutdown it is a question for a manager."""
        return _rule(self.rule).has_shutdown and self.outcome is Outcome.OWED

    @property
    def decision(self) -> tuple[object, ...]:
        """Equal for two findings that differ only in figures, names or wording."""
        groups = (self.responsible, self.covering, self.assisting)
        return (self.outcome, *(frozenset(party.id for party in group) for group in groups))

    @property
    def abridged(self) -> "Finding":
        """As release 1.0.0 wrote it: past the first few, only those that pay or offend."""
        if len(self.candidates) <= MOST_LISTED:
            return self
        first, rest = self.candidates[:MOST_LISTED], self.candidates[MOST_LISTED:]
        kept = (c for c in rest if c.is_offender or c.station_id in self.sharing_ids)
        return replace(self, candidates=(*first, *kept))

    def is_stored_as(self, stored: dict[str, Any]) -> bool:
        """A list that an earlier release cut short is no reason to determine a case again."""
        if self.as_dict() == stored:
            return True
        return len(self.candidates) > MOST_LISTED and self.abridged.as_dict() == stored

    def as_dict(self) -> dict[str, Any]:
        """Plain JSON values, equal to themselves after a trip through a database."""
        from rulebook.storage import pack

        return pack(self)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Finding":
        from rulebook.storage import unpack

        return unpack(stored)
