"""What a complaint rule is told: the stations, the complaint and the install's choices."""

from collections.abc import Set
from dataclasses import dataclass
from datetime import date

# (bearing in degrees from true north, relative field from 0 to 1), as the FCC tabulates patterns.
Pattern = tuple[tuple[float, float], ...]


class InvalidFacts(ValueError):
    """Facts that contradict each other. `field` names the one in `ComplaintFacts` to correct."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(field, message)
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, slots=True)
class PowerStep:
    """The power from a day onwards. Zero is off the air; no day means "since an unknown date"."""

    on: date | None
    watts: float
    event: str = ""


@dataclass(frozen=True, slots=True)
class Station:
    id: int
    name: str
    licensee_id: int
    licensee_name: str
    tower_id: int
    tower_name: str
    service: str
    station_class: str
    latitude: float
    longitude: float
    history: tuple[PowerStep, ...]
    directional: bool = False
    pattern: Pattern = ()

    @property
    def steps(self) -> list[PowerStep]:
        """The history in order, the undated step first. Of two on one day, the later one counts."""
        by_day = {step.on or date.min: step for step in self.history}
        return [by_day[day] for day in sorted(by_day)]

    def watts_on(self, day: date) -> float:
        in_force = [step for step in self.steps if step.on is None or step.on <= day]
        return in_force[-1].watts if in_force else 0.0


@dataclass(frozen=True, slots=True)
class ComplaintFacts:
    received_on: date
    # The licensee that received the complaint.
    licensee_id: int
    latitude: float | None = None
    longitude: float | None = None
    uncertainty_m: float | None = None
    installed_on: date | None = None
    exclusion: str = ""
    # The station identified as the source, if one has been.
    offender_id: int | None = None
    # Licensees with no standing policy that accepted an invitation to cover this one case.
    joined_ids: Set[int] = frozenset()


@dataclass(frozen=True, slots=True)
class Options:
    # Licensees that have adopted a voluntary policy.
    policy_licensee_ids: Set[int] = frozenset()
    # Stations whose windows open within this many days of each other arrived together.
    newcomer_days: int = 30
    # The first day on which the rule no longer applies, if an administrator has recorded one.
    ended_on: date | None = None
