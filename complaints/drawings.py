"""A finding as a map and as a time line. Both show the stations as they stood that day."""

from django.urls import reverse

from core.maps import Map
from core.templatetags.figures import distance
from core.timeline import Timeline
from rulebook.findings import NOT_MET, Candidate, Finding
from rulebook.registry import COMPLAINT_RULES

_MOST_BARS = 6
_RECENT_DAYS = 3 * 365


def map_of(finding: Finding) -> Map | None:
    facts, shown = finding.circumstances, telling(finding)
    if facts.latitude is None and not shown:
        return None
    rule = COMPLAINT_RULES[finding.rule]
    drawing = Map(f"The {rule.receiver_name}, the transmitters and their contours")
    for one in shown:
        if one.contour:
            detail = f"{one.power}; reaches {distance(one.contour.radius_m)}"
            drawing.contour(one.contour, one.name, detail=detail, legend=rule.contour_name)
    for one in {one.tower_id: one for one in reversed(shown)}.values():
        url = reverse("tower-detail", args=[one.tower_id])
        place = (one.latitude, one.longitude)
        drawing.marker(*place, one.tower_name, shape="tower", url=url, legend="Tower")
    if facts.latitude is not None and facts.longitude is not None:
        place, name = (facts.latitude, facts.longitude), rule.receiver_name.capitalize()
        if facts.uncertainty_m:
            doubt = f"Position good to {distance(facts.uncertainty_m)}"
            drawing.circle(
                *place, facts.uncertainty_m, doubt, tone="bad", dashed=True, legend=doubt
            )
        drawing.marker(*place, name, shape="home", tone="bad", legend=name)
    if shown:
        drawing.range_rings(shown[0].latitude, shown[0].longitude)
    return drawing


def timeline_of(finding: Finding) -> Timeline | None:
    line = Timeline(
        "The one-year windows and the complaint",
        marked_day=finding.circumstances.received_on,
        marked_label="Complaint received",
    )
    windows = [(window, one.name) for one in telling(finding) for window in reversed(one.windows)]
    # Windows of long ago would squeeze the ones that matter into a sliver.
    received = finding.circumstances.received_on
    recent = [pair for pair in windows if (received - pair[0].closes).days <= _RECENT_DAYS]
    for window, name in recent[:_MOST_BARS] or windows[:1]:
        line.window(window, name)
    return line if windows else None


def telling(finding: Finding) -> list[Candidate]:
    """Those on the towers that reach the receiver or lead the finding; far ones would shrink it."""
    candidates = finding.candidates
    towers = {one.tower_id for one in candidates if one.distance_m and one.inside != NOT_MET}
    towers |= {one.tower_id for one in candidates[:1]}
    return [one for one in candidates if one.tower_id in towers]
