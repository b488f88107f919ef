"""Stations that cover a receiver but are missing from the finding, which 1.0.0 cut at twelve."""

from collections.abc import Iterator, Sequence

from complaints.assessing import Assessor
from complaints.models.cases import Complaint
from rulebook.findings import MOST_LISTED, Finding
from rulebook.geodesy import distance_m
from stations import power_history
from stations.models.sites import Transmitter


def cut_from(
    found: Sequence[tuple[Complaint, Finding]], station: Transmitter, assessor: Assessor
) -> Iterator[tuple[int, float | None]]:
    """Each such case's id, with the station's distance. Nothing stored is changed."""
    doubtful = [
        (case, finding)
        for case, finding in found
        if len(finding.candidates) >= MOST_LISTED
        and case.law.service == station.service
        and all(each.station_id != station.pk for each in finding.candidates)
    ]
    whole = [case for case, _ in doubtful if not case.erased_at]
    for case, again in zip(whole, assessor.findings(whole), strict=True):
        for each in again.candidates if isinstance(again, Finding) else ():
            if each.station_id == station.pk and each.may_cover:
                yield case.pk, each.distance_m
    for case, finding in doubtful:
        if case.erased_at and _may_have_covered(case, finding, station):
            mates = (c.distance_m for c in finding.candidates if c.tower_id == station.tower_id)
            yield case.pk, next(mates, None)


def _may_have_covered(case: Complaint, finding: Finding, station: Transmitter) -> bool:
    """The position is erased, but the distances to the listed stations bound this one's."""
    watts = power_history.watts_on(list(station.power_changes.all()), case.received_date)
    if not watts:
        return False
    least_m = [
        abs(distance_m(c.latitude, c.longitude, station.latitude, station.longitude) - c.distance_m)
        for c in finding.candidates
        if c.distance_m is not None
    ]
    is_narrowed = not least_m or finding.circumstances.offender_id
    if is_narrowed and all(c.tower_id != station.tower_id for c in finding.candidates):
        return False
    reach_m = case.law.reach_m(watts) + finding.circumstances.uncertainty_m
    return max(least_m, default=0) <= reach_m
