"""The wording of the conditions that complaint rules have in common."""

from typing import TYPE_CHECKING

from rulebook.findings import MET, STATES, UNKNOWN, Candidate, Circumstances, Condition, State
from rulebook.phrases import spell_count, spell_date, spell_distance, spell_distances

if TYPE_CHECKING:
    from rulebook.complaint_rule import ComplaintRule


def out_of_force(rule: "ComplaintRule", facts: Circumstances, level: int) -> tuple[Condition, ...]:
    """Worth a line only when it fails."""
    if level == MET:
        return ()
    sentence = f"Received on {spell_date(facts.received_on)}"
    if facts.ended_on:
        sentence += f"; the rule is recorded as ended from {spell_date(facts.ended_on)}"
    elif rule.text.in_force_from:
        sentence += f"; the rule applies from {spell_date(rule.text.in_force_from)}"
    return (Condition(rule.citation, "Rule in force", State.NOT_MET, f"{sentence}."),)


def off_air(citation: str, c: Candidate) -> tuple[Condition, ...]:
    received = c.circumstances.received_on
    sentence = f"{c.name} was not on the air on {spell_date(received)}, so it is no candidate."
    if c.windows and c.windows[0].opens > received:
        sentence += f" It starts on {spell_date(c.windows[0].opens)}."
    if c.distance_m is not None:
        sentence += f" It is {spell_distance(c.distance_m)} away."
    return (Condition(citation, "On the air", State.NOT_MET, sentence),)


def inside_contour(rule: "ComplaintRule", citation: str, c: Candidate) -> Condition:
    if c.distance_m is None:
        radius = spell_distance(c.radius_m)
        sentence = f"The position is not known; the contour reaches {radius} from {c.name}."
    else:
        distance, radius = spell_distances(c.distance_m, c.radius_m)
        if doubt := c.circumstances.uncertainty_m:
            distance += f" (give or take {spell_distance(doubt)})"
        sentence = f"The {rule.receiver_name} is {distance} from {c.name}; "
        sentence += f"the contour reaches {radius}"
        if c.pattern and c.bearing_deg is not None:
            sentence += f" on that bearing ({c.bearing_deg:.0f}°, {c.power} {rule.power_label})."
        else:
            sentence += f" at {c.power}."
        if c.inside == UNKNOWN:
            sentence += " It could lie on either side."
    return Condition(citation, f"Inside the {rule.contour_name}", STATES[c.inside], sentence)


def within_window(citation: str, c: Candidate, none_opened: str) -> Condition:
    if c.in_window == UNKNOWN:
        sentence = f"The date on which {c.name} went on the air is not on file."
    elif not c.windows:
        sentence = none_opened
    else:
        window = c.windows[-1]
        opened = f"opened on {spell_date(window.opens)} with {window.reason}"
        closes = spell_date(window.closes)
        if c.in_window == MET:
            sentence = f"Received inside the window that {opened} and runs through {closes}."
        else:
            late = spell_count((c.circumstances.received_on - window.closes).days, "day")
            sentence = f"Received {late} late: the last window {opened} and closed on {closes}."
    return Condition(citation, "Reported within the year", STATES[c.in_window], sentence)
