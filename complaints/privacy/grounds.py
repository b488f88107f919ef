"""The transmitters through which a licensee has its duty in a case.

A party's row keeps them as text, such as "12:7 13:7", so that no list has to read findings.
"""

from typing import NamedTuple

from complaints.models.cases import Complaint
from rulebook.findings import MET, Finding


class Ground(NamedTuple):
    own: int  # the licensee's transmitter
    cause: int  # the one that reaches the complainant: the same, or another on its tower


def grounds_of(case: Complaint, licensee_id: int) -> str:
    """Under the determination in force. The receiver needs none."""
    if licensee_id == case.licensee_id:
        return ""
    return grounds_in(case.determination.found, licensee_id)


def grounds_in(finding: Finding, licensee_id: int) -> str:
    if finding.sharing_ids:
        causes = [one for one in finding.candidates if one.level == MET]
        bound = [one for one in finding.candidates if one.station_id in finding.sharing_ids]
    else:
        causes = bound = [one for one in finding.candidates if one.inside == MET]
    pairs = []
    for own in bound:
        if own.licensee_id == licensee_id:
            mates = [one.station_id for one in causes if one.tower_id == own.tower_id]
            pairs += [
                (own.station_id, pk) for pk in mates if own not in causes or pk == own.station_id
            ]
    return " ".join(f"{own}:{cause}" for own, cause in sorted(pairs))


def read_grounds(stored: str) -> list[Ground]:
    return [Ground(*map(int, pair.split(":"))) for pair in stored.split()]
