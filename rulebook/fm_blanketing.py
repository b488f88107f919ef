"""47 CFR 73.318: blanketing interference near an FM station."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from rulebook import conditions, fm_advice
from rulebook.batch import ComplaintBatch, Levels
from rulebook.catalogue import Reading, RuleText
from rulebook.complaint_rule import ComplaintRule
from rulebook.facts import Options, Station
from rulebook.findings import MET, NOT_MET, STATES, Candidate, Circumstances, Condition, Finding
from rulebook.geodesy import Floats
from rulebook.phrases import spell_count, spell_date, spell_list
from rulebook.windows import Window

WINDOWS_FROM = date(1985, 1, 1)
RADIUS_M_AT_ONE_KW = 394.0
# ERP is measured against a half-wave dipole, which has this gain over an isotropic antenna.
DIPOLE_GAIN = 1.64

_OPENED_BY = {"program_tests": "program tests", "new_antenna": "programming on a replaced antenna"}
_EXCLUDED = {
    "faulty_receiver": "a faulty or mistuned receiver",
    "faulty_antenna": "a badly installed antenna",
    "high_gain_antenna": "a high-gain antenna",
    "booster": "a booster amplifier",
    "mobile_receiver": "a mobile receiver",
    "non_rf_device": "a non-RF device",
}

TEXT = RuleText(
    citation="73.318",
    title="FM blanketing interference",
    summary=(
        "For a year after program tests begin or an antenna is replaced, an FM or low-power FM "
        "station remedies blanketing complaints inside its contour free of charge. The contour's "
        "radius in km is 0.394 times the square root of the ERP in kW. After the year, the station "
        "still owes technical help."
    ),
    edition="Unofficial eCFR copy of about January 2025",
    services=("FM",),
    in_force_from=WINDOWS_FROM,
    readings=(
        Reading(
            "73.318",
            "The ERP is the greater of horizontal and vertical. For a directional antenna it is "
            "the ERP on the bearing to the receiver, with the relative field interpolated linearly "
            "between the bearings on file. With no pattern on file, the maximum ERP is used and "
            "the case says so.",
        ),
        Reading(
            "73.318",
            "Distance is the ground geodesic on WGS84, and a point on the contour is inside. With "
            "no position, the candidates are the receiving licensee's own transmitters. Whether "
            "the receiver is inside is then unknown, as it is where a position's stated "
            "uncertainty straddles the contour.",
        ),
        Reading(
            "73.318",
            "The day of receipt is the day any licensee first heard of the complaint, as a "
            "calendar date at the tower. A window includes its anniversary; one opened on "
            "February 29 ends on February 28. A weekend or holiday does not extend it.",
        ),
        Reading(
            "73.318",
            "A station's first day on the air counts as the start of program tests. After that, "
            "only recorded program tests or a replaced antenna open a window; a change of power "
            "alone does not. Nothing before January 1, 1985 opens one.",
        ),
        Reading(
            "73.318",
            "Where the date on which a station went on the air is not known, a complaint inside "
            "its contour needs facts.",
        ),
        Reading(
            "73.318",
            "A blank exclusion means that none applies. On an excluded complaint nothing is owed, "
            "not even technical help.",
        ),
        Reading(
            "73.318",
            "Of the qualifying transmitters on a tower, the one whose window opened last pays, and "
            "any that opened up to 30 days before it (a setting) share with it. Where several "
            "towers qualify, each tower's newcomers share.",
        ),
        Reading(
            "73.318",
            "Naming the offending transmitter narrows the question to its tower. An offender that "
            "qualifies pays everything. If it does not, a newcomer on that tower still pays for "
            "its year.",
        ),
        Reading(
            "73.318",
            "Inside the contour and outside every window, each station whose contour covers the "
            "receiver owes technical help, with no end date.",
        ),
    ),
)


class FmBlanketing(ComplaintRule):
    text = TEXT
    service = "FM"
    receiver_name = "receiver"
    contour_name = "blanketing contour"
    no_charge_citation = "73.318"
    sharing_citation = "73.318"
    questions = frozenset({"exclusion"})
    exclusions = {code: phrase[2].upper() + phrase[3:] for code, phrase in _EXCLUDED.items()}
    power_label = "ERP"
    power_unit = "kW"
    power_column = "erp_kw"
    eirp_per_watt = DIPOLE_GAIN
    window_events = {"program_tests": "Program tests began", "new_antenna": "Antenna replaced"}
    allows_pattern = True
    owes_assistance = True

    def radius_m(self, watts: Floats) -> Floats:
        return RADIUS_M_AT_ONE_KW * np.sqrt(watts / 1000.0)

    def windows(self, station: Station) -> tuple[Window, ...]:
        windows = []
        for number, step in enumerate(step for step in station.steps if step.watts > 0):
            event = step.event or ("program_tests" if number == 0 else "")
            if step.on and step.on >= WINDOWS_FROM and event in _OPENED_BY:
                windows.append(Window.year_from(step.on, _OPENED_BY[event]))
        return tuple(windows)

    def gates(self, batch: ComplaintBatch) -> list[Levels]:
        return [np.where(batch.excluded, NOT_MET, MET).astype(np.int8)]

    def sharers(self, candidates: Sequence[Candidate], options: Options) -> list[Candidate]:
        qualifying = [c for c in candidates if c.level == MET]
        if offenders := [c for c in qualifying if c.is_offender]:
            return offenders
        latest: dict[int, date] = {}
        for c in qualifying:
            latest[c.tower_id] = max(latest.get(c.tower_id, date.min), c.windows[-1].opens)
        return [
            c
            for c in qualifying
            if (latest[c.tower_id] - c.windows[-1].opens).days <= options.newcomer_days
        ]

    def complaint_conditions(
        self, facts: Circumstances, gates: Sequence[int]
    ) -> tuple[Condition, ...]:
        in_force, not_excluded = gates
        sentence = "No exclusion is recorded."
        if facts.exclusion:
            sentence = f"The complaint concerns {_EXCLUDED[facts.exclusion]}."
        return (
            *conditions.out_of_force(self, facts, in_force),
            Condition("73.318", "Equipment not excluded", STATES[not_excluded], sentence),
        )

    def transmitter_conditions(self, candidate: Candidate) -> tuple[Condition, ...]:
        if not candidate.on_air:
            return conditions.off_air("73.318", candidate)
        no_window = (
            f"No program tests or replaced antenna since {spell_date(WINDOWS_FROM)} are on file "
            f"for {candidate.name}."
        )
        return (
            conditions.inside_contour(self, "73.318", candidate),
            conditions.within_window("73.318", candidate, no_window),
        )

    def why_barred(self, facts: Circumstances, gates: Sequence[int]) -> str:
        return f"73.318 excludes complaints about {_EXCLUDED[facts.exclusion]}"

    def notes(
        self, candidates: Sequence[Candidate], sharers: Sequence[Candidate], options: Options
    ) -> list[str]:
        notes = []
        blind = [c.name for c in candidates if c.directional and not c.pattern and c.on_air]
        if blind:
            notes.append(
                f"No pattern is on file for the directional antenna of {spell_list(blind)}, so the "
                "maximum ERP was used in every direction."
            )
        if not sharers or sharers[0].is_offender:
            return notes
        sharing = {c.station_id for c in sharers}
        if earlier := [
            c.name for c in candidates if c.level == MET and c.station_id not in sharing
        ]:
            notes.append(
                f"The newcomer to a tower pays in full for its year. That relieves "
                f"{spell_list(earlier)}, whose year began more than "
                f"{spell_count(options.newcomer_days, 'day')} earlier."
            )
        if offender := next((c for c in candidates if c.is_offender), None):
            notes.append(
                f"{offender.name} does not itself meet the conditions, so the newcomer to its "
                "tower still pays."
            )
        return notes

    def advice_letter(self, finding: Finding) -> tuple[str, ...]:
        return fm_advice.letter(finding)


RULE = FmBlanketing()
