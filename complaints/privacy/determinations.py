"""A case's determinations, for a licensee that may not know where the complainant lives.

A rival can add a transmitter and see whether the case is determined again. So determinations that
follow each other with the same decision count as one, which keeps the id and time of the first.
"""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

from complaints.models.cases import Determination
from complaints.privacy.grounds import grounds_in, read_grounds
from rulebook.discretion import without_position
from rulebook.findings import Candidate, Finding


def one_for_each_decision(
    oldest_first: Sequence[Determination], reader_id: int | None
) -> list[Determination]:
    """Unsaved stand-ins, the one in force first."""
    runs = [list(run) for _, run in groupby(oldest_first, attrgetter("decision", "overruled_by"))]
    return [_stand_in(run[0], run[-1], reader_id) for run in reversed(runs)]


def _stand_in(first: Determination, last: Determination, reader_id: int | None) -> Determination:
    own = _strongest_of(first.found, reader_id or 0)
    notes = (f"{own.licensee_name} has a transmitter on {own.tower_name}.",) if own else ()
    finding = without_position(last.found, reader_id, notes)
    stand_in = Determination(
        pk=first.pk,
        complaint_id=first.complaint_id,
        made_at=first.made_at,
        cause="" if first.overruled_by else first.cause,
        finding=finding.as_dict(),
        outcome=last.outcome,
        headline=last.headline if last.overruled_by else finding.headline,
        duties=last.duties,
        overruled_by=last.overruled_by,
    )
    stand_in.found = finding
    stand_in.readers_tower_id = own.tower_id if own else None
    return stand_in


def _strongest_of(finding: Finding, licensee_id: int) -> Candidate | None:
    """Of the transmitters that give it its duty, the one whose contour says least."""
    bound = {ground.own for ground in read_grounds(grounds_in(finding, licensee_id))}
    own = [one for one in finding.candidates if one.licensee_id == licensee_id and one.on_air]
    own = [one for one in own if one.station_id in bound] or own
    return max(own, key=lambda one: (one.full_watts, -one.station_id), default=None)
