"""The interface of a rule that checks a site, and what it answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from rulebook.catalogue import RuleText
from rulebook.phrases import spell_number
from rulebook.site_checks.facts import Basis, Evidence, EvidenceKind, Site, Surroundings


class Result(StrEnum):
    CLEAR = "clear"
    FLAGGED = "flagged"
    NEEDS_STUDY = "needs_study"

    @property
    def label(self) -> str:
        return self.value.replace("_", " ").capitalize()


@dataclass(frozen=True, slots=True)
class Check:
    """One rule's answer about one subject: a TV station, a border, a block."""

    key: str  # the same each time, unique among a site's checks, and fit for a URL
    subject: str
    result: Result
    sentence: str
    figures: tuple[tuple[str, str], ...] = ()  # (label, value with its unit)
    distance_m: float | None = None
    accepts: tuple[EvidenceKind, ...] = ()
    basis: Basis = field(default_factory=dict)

    @property
    def distance_km(self) -> float | None:
        return None if self.distance_m is None else round(self.distance_m / 1000, 2)


class SiteRule(ABC):
    text: RuleText
    # Whether a check that is not clear stands in the way of a start, or only informs.
    binding = True

    @abstractmethod
    def checks(
        self, site: Site, surroundings: Surroundings, evidence: Sequence[Evidence]
    ) -> Iterable[Check]:
        """The checks as calculation leaves them, before any study, consent or agreement."""

    def overview(self, site: Site) -> str:
        """What holds for all of this rule's checks of the site, if there is anything to say."""
        return ""


def km(metres: float) -> str:
    return f"{metres / 1000:,.1f} km"


def watts(power: float) -> str:
    return f"{spell_number(power)} W"
