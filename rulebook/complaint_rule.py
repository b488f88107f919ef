"""What the rest of the product may ask of a rule that decides complaints."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from rulebook.batch import ComplaintBatch, Levels
from rulebook.catalogue import RuleText
from rulebook.contours import Contour
from rulebook.engine import Assessment
from rulebook.facts import ComplaintFacts, InvalidFacts, Options, Pattern, Station
from rulebook.findings import Candidate, Circumstances, Condition, Finding, Missing
from rulebook.geodesy import Floats
from rulebook.network import Network
from rulebook.phrases import spell_number
from rulebook.verdicts import write_findings
from rulebook.windows import Window

_WATTS_PER_UNIT = {"W": 1.0, "kW": 1000.0}
_DEFAULTS = Options()


class ComplaintRule(ABC):
    """A rule of the shape "inside a contour, within a window, so the licensee pays"."""

    text: RuleText
    service: str
    # What suffers the interference, and the contour's name, as they read in a sentence.
    receiver_name: str
    contour_name: str
    # Where the rule says that the complainant pays nothing, and how licensees share.
    no_charge_citation: str
    sharing_citation: str

    # The optional fields of ComplaintFacts that it asks about, and the choices for `exclusion`.
    questions: frozenset[str] = frozenset()
    exclusions: Mapping[str, str] = {}

    power_label: str
    power_unit: str
    # The import and export column that holds the power, in that unit.
    power_column: str
    eirp_per_watt: float = 1.0
    # The choices for a transmitter's class and a power step's event; empty if it has none.
    station_classes: Mapping[str, str] = {}
    window_events: Mapping[str, str] = {}
    allows_pattern: bool = False

    # Whether licensees may waive the rule's dates by a voluntary policy.
    allows_policy: bool = False
    # Whether technical help is owed inside the contour once the window has closed.
    owes_assistance: bool = False
    # Where the rule makes a facility stop, if it does.
    shutdown_citation: str = ""

    @property
    def citation(self) -> str:
        return self.text.citation

    @property
    def has_shutdown(self) -> bool:
        return bool(self.shutdown_citation)

    @property
    def watts_per_unit(self) -> float:
        return _WATTS_PER_UNIT[self.power_unit]

    def spell_power(self, watts: float) -> str:
        return f"{spell_number(watts / self.watts_per_unit, 4)} {self.power_unit}"

    def ended_on(self, options: Options) -> date | None:
        return options.ended_on or self.text.removed_on

    def pattern(self, station: Station) -> Pattern:
        return station.pattern if self.allows_pattern else ()

    def reach_m(self, watts: float) -> float:
        """The contour's greatest radius at this power."""
        return float(self.radius_m(np.array(watts, dtype=np.float64)))

    def contour(self, station: Station, day: date) -> Contour | None:
        """None while the station is off the air."""
        watts = station.watts_on(day)
        if watts <= 0:
            return None
        radius = self.reach_m(watts)
        return Contour(station.latitude, station.longitude, radius, self.pattern(station))

    def assess(
        self, complaint: ComplaintFacts, network: Network, options: Options = _DEFAULTS
    ) -> Finding:
        """Raises InvalidFacts. `Network` says which stations it must hold."""
        [finding] = self.assess_many([complaint], network, options)
        if isinstance(finding, InvalidFacts):
            raise finding
        return finding

    def assess_many(
        self, complaints: Sequence[ComplaintFacts], network: Network, options: Options = _DEFAULTS
    ) -> list[Finding | InvalidFacts]:
        """One answer for each complaint, in order; a bad row gets its error, not an exception."""
        return write_findings(self, complaints, network, options)

    def outcomes(
        self, batch: ComplaintBatch, network: Network, options: Options = _DEFAULTS
    ) -> Levels:
        """The outcomes alone, as indexes into `rulebook.engine.OUTCOMES`, or INVALID."""
        assessment = Assessment(self, batch, network, options)
        return assessment.outcomes(assessment.measure(assessment.deciding_pairs()))

    # The law itself.

    @abstractmethod
    def radius_m(self, watts: Floats) -> Floats: ...

    @abstractmethod
    def windows(self, station: Station) -> tuple[Window, ...]:
        """Every window with a known date, in order. Each opens on the day of a power step."""

    def is_eligible(self, station: Station, watts: float) -> bool:
        """Whether a station on the air at this power is of a kind that the rule binds."""
        return True

    @abstractmethod
    def gates(self, batch: ComplaintBatch) -> list[Levels]:
        """The level of each condition that concerns the complaint alone."""

    def missing_for_gates(self, facts: Circumstances) -> list[Missing]:
        """The facts whose absence leaves one of those conditions unknown."""
        return []

    @abstractmethod
    def sharers(self, candidates: Sequence[Candidate], options: Options) -> list[Candidate]:
        """The transmitters whose licensees pay, given that at least one qualifies."""

    # Its words.

    @abstractmethod
    def complaint_conditions(
        self, facts: Circumstances, gates: Sequence[int]
    ) -> tuple[Condition, ...]:
        """`gates` has the level of "the rule is in force", then those from `gates()`."""

    @abstractmethod
    def transmitter_conditions(self, candidate: Candidate) -> tuple[Condition, ...]: ...

    @abstractmethod
    def why_barred(self, facts: Circumstances, gates: Sequence[int]) -> str:
        """A clause that says which condition from `gates()` failed."""

    def why_ineligible(self, candidate: Candidate) -> str:
        """A clause that says why `is_eligible` was false."""
        return f"{candidate.name} is not a kind of station that {self.citation} binds"

    def notes(
        self, candidates: Sequence[Candidate], sharers: Sequence[Candidate], options: Options
    ) -> list[str]:
        """Anything else that the reader of this finding should know. No `sharers` unless owed."""
        return []

    def advice_letter(self, finding: Finding) -> tuple[str, ...]:
        """The paragraphs of a letter of technical advice, without greeting or signature.

        Empty under a rule that owes none.
        """
        return ()
