"""47 CFR 27.58(a) to (d): interference from WCS transmitters to BRS/EBS downconverters."""

import math
from collections.abc import Sequence
from datetime import date

import numpy as np

from rulebook import conditions
from rulebook.batch import NO_DAY, ComplaintBatch, Levels
from rulebook.catalogue import Reading, RuleText
from rulebook.complaint_rule import ComplaintRule
from rulebook.facts import Options, Station
from rulebook.findings import (
    MET,
    NOT_MET,
    STATES,
    UNKNOWN,
    Candidate,
    Circumstances,
    Condition,
    Missing,
)
from rulebook.geodesy import Floats
from rulebook.phrases import spell_date, spell_list
from rulebook.windows import Window

RECEIVED_BEFORE = date(2002, 2, 20)  # (a)(1)
INSTALLED_BEFORE = date(1998, 8, 20)  # (a)(2)
LEAST_EIRP_W = 50.0  # (a)(3)
BOUND_CLASSES = frozenset({"fixed", "land"})  # (a)(3)
CONTOUR_DBW_M2 = -34.0  # (a)(4)

TEXT = RuleText(
    citation="27.58",
    title="Interference to BRS/EBS downconverters, paragraphs (a) to (d)",
    summary=(
        "A WCS licensee pays to remedy interference to a BRS/EBS block downconverter when five "
        "conditions all hold. The complainant pays nothing, licensees on one tower share the cost, "
        "and a facility whose interference cannot be removed must stop. Paragraph (a) reaches only "
        "complaints received before February 20, 2002."
    ),
    edition="62 FR 16498 (1997), as amended at 69 FR 72034 (2004)",
    services=("WCS",),
    readings=(
        Reading(
            "27.58(a)",
            "Each condition is met, not met or unknown. A remedy is owed if some transmitter meets "
            "all five. The case needs facts if some transmitter fails none but has an unknown. A "
            "missing fact never counts as a failure.",
        ),
        Reading(
            "27.58(a)",
            "The day of receipt is the day any licensee first heard of the complaint, as a "
            "calendar date at the tower. The power that counts is the one in force that day, and a "
            "transmitter that is off the air that day is no candidate.",
        ),
        Reading(
            "27.58(a)(1), (2)",
            "A licensee may adopt a voluntary policy that waives the two cut-off dates. The legal "
            "outcome does not change. Those who would owe without the dates, and have a policy, "
            "cover the case and share its whole cost. Others on the tower are not bound, and can "
            "be invited. A policy goes on applying after an end date is recorded for the rule.",
        ),
        Reading("27.58(a)(3)", "A base station is a land station. A mobile never qualifies."),
        Reading(
            "27.58(a)(4)",
            "Distance is the ground geodesic on WGS84. A point on the contour is inside. Peak EIRP "
            "applies in every direction.",
        ),
        Reading(
            "27.58(a)(4)",
            "With no position, the candidates are the receiving licensee's own transmitters and "
            "this condition is unknown. The centre of a ZIP code is not a position. The condition "
            "is also unknown where a position's stated uncertainty straddles the contour.",
        ),
        Reading(
            "27.58(a)(5)",
            "A window opens on the day of first operation and on the day of each rise above the "
            "last on-air power. Coming back from silence at the old power opens none. A move ends "
            "one transmitter and starts another, so it opens a window.",
        ),
        Reading(
            "27.58(a)(5)",
            "A window includes its anniversary; one opened on February 29 ends on February 28. A "
            "weekend or holiday does not extend it, but the case says when that would change the "
            "outcome.",
        ),
        Reading(
            "27.58(c)",
            "Once one transmitter on a tower qualifies, every licensee with a fixed or land WCS "
            "transmitter on the air on that tower that day shares, whatever its own power or "
            "window. Where several towers qualify, all their licensees share.",
        ),
        Reading(
            "27.58(c)",
            "Naming the offending transmitter narrows the question to its tower. If that tower has "
            "a qualifying transmitter, the offender's licensee pays everything; if not, the case "
            "is judged on that tower alone. An offender that was off the air is an input error.",
        ),
        Reading(
            "27.58(c)",
            "The rule gives no split. It is equal per licensee, not per transmitter, unless the "
            "tower has an agreement: fixed percentages, or in proportion to each licensee's flux "
            "at the receiver. Cents go by largest remainder, ties in name order. On a case that "
            "nobody owes or covers, a cost stays with whoever paid it.",
        ),
        Reading(
            "27.58(d)",
            "The duty to stop has no date of its own. It binds where a remedy is owed; on any "
            "other case it is a question for a manager, who records the decision.",
        ),
        Reading(
            "27.58(d)",
            "The rule sets no repair deadline. Response and repair targets are the licensee's own.",
        ),
    ),
)


class Downconverters(ComplaintRule):
    text = TEXT
    service = "WCS"
    receiver_name = "downconverter"
    contour_name = "−34 dBW/m² contour"
    no_charge_citation = "27.58(b)"
    sharing_citation = "27.58(c)"
    shutdown_citation = "27.58(d)"
    questions = frozenset({"installed_on"})
    power_label = "Peak EIRP"
    power_unit = "W"
    power_column = "peak_eirp_w"
    station_classes = {"fixed": "Fixed", "land": "Land (base)", "mobile": "Mobile"}
    allows_policy = True

    def radius_m(self, watts: Floats) -> Floats:
        return np.sqrt(watts / (4 * math.pi * math.pow(10, CONTOUR_DBW_M2 / 10)))

    def windows(self, station: Station) -> tuple[Window, ...]:
        windows, last_on_air = [], 0.0
        for step in station.steps:
            if step.on and step.watts > last_on_air:
                reason = "first operation"
                if last_on_air:
                    reason = f"a power increase to {self.spell_power(step.watts)}"
                windows.append(Window.year_from(step.on, reason))
            last_on_air = step.watts or last_on_air
        return tuple(windows)

    def is_eligible(self, station: Station, watts: float) -> bool:
        return station.station_class in BOUND_CLASSES and watts >= LEAST_EIRP_W

    def gates(self, batch: ComplaintBatch) -> list[Levels]:
        received = np.where(batch.received < RECEIVED_BEFORE.toordinal(), MET, NOT_MET)
        installed = np.where(batch.installed < INSTALLED_BEFORE.toordinal(), MET, NOT_MET)
        installed[batch.installed == NO_DAY] = UNKNOWN
        return [received.astype(np.int8), installed.astype(np.int8)]

    def missing_for_gates(self, facts: Circumstances) -> list[Missing]:
        return [] if facts.installed_on else [Missing.INSTALLED_ON]

    def sharers(self, candidates: Sequence[Candidate], options: Options) -> list[Candidate]:
        if candidates[0].circumstances.offender_id is not None:
            return [c for c in candidates if c.is_offender]
        towers = {c.tower_id for c in candidates if c.level == MET}
        return [c for c in candidates if c.tower_id in towers and c.station_class in BOUND_CLASSES]

    def complaint_conditions(
        self, facts: Circumstances, gates: Sequence[int]
    ) -> tuple[Condition, ...]:
        in_force, received, installed = gates
        installation = "The installation date is not known."
        if facts.installed_on:
            installation = f"Installed on {spell_date(facts.installed_on)}."
        return (
            *conditions.out_of_force(self, facts, in_force),
            Condition(
                "27.58(a)(1)",
                f"Complaint received before {spell_date(RECEIVED_BEFORE)}",
                STATES[received],
                f"Received on {spell_date(facts.received_on)}.",
            ),
            Condition(
                "27.58(a)(2)",
                f"Downconverter installed before {spell_date(INSTALLED_BEFORE)}",
                STATES[installed],
                installation,
            ),
        )

    def transmitter_conditions(self, candidate: Candidate) -> tuple[Condition, ...]:
        if not candidate.on_air:
            return conditions.off_air("27.58(a)(3)", candidate)
        no_window = f"No power increase is on file for {candidate.name} in the year before."
        return (
            Condition(
                "27.58(a)(3)",
                "Fixed or land station at 50 W peak EIRP or more",
                STATES[candidate.eligible],
                f"{candidate.name} is a {candidate.station_class} station and was at "
                f"{candidate.power} peak EIRP that day.",
            ),
            conditions.inside_contour(self, "27.58(a)(4)", candidate),
            conditions.within_window("27.58(a)(5)", candidate, no_window),
        )

    def why_barred(self, facts: Circumstances, gates: Sequence[int]) -> str:
        if gates[1] == NOT_MET or not facts.installed_on:
            cut_off = spell_date(RECEIVED_BEFORE)
            return f"27.58(a) has run out: it applies only to complaints received before {cut_off}"
        return (
            f"the downconverter was installed on {spell_date(facts.installed_on)} and 27.58(a) "
            f"protects only those installed before {spell_date(INSTALLED_BEFORE)}"
        )

    def why_ineligible(self, candidate: Candidate) -> str:
        if candidate.station_class not in BOUND_CLASSES:
            return f"{candidate.name} is a mobile station, which 27.58(a) does not bind"
        return f"{candidate.name} was at {candidate.power} peak EIRP, below the rule's 50 W"

    def notes(
        self, candidates: Sequence[Candidate], sharers: Sequence[Candidate], options: Options
    ) -> list[str]:
        if len(sharers) < 2:
            return []
        qualifying = {c.licensee_id for c in sharers if c.level == MET}
        drawn_in = sorted({c.licensee_name for c in sharers if c.licensee_id not in qualifying})
        if not drawn_in:
            return []
        return [
            "Under 27.58(c) everyone on a qualifying tower shares, whatever their own power or "
            f"window. That brings in {spell_list(drawn_in)}."
        ]


RULE = Downconverters()
