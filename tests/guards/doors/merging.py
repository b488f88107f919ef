"""Merging. A page's first post only previews, so these confirm what they were shown."""

from django.core.exceptions import PermissionDenied

from core.access import COMMAND_LINE
from dashboard.merging.cases import merge_cases
from dashboard.merging.licensees import merge_licensees
from dashboard.merging.towers import merge_towers
from tests.guards.doors.kinds import *
from tests.guards.visits import undone


def seen(merge, merged, into):
    def preview(world, person):
        pair = {"merged": getattr(world, merged), "into": getattr(world, into)}
        try:
            with undone():
                report = merge(actor=getattr(world, person, COMMAND_LINE), reason="One", **pair)
        except PermissionDenied:
            return ""
        return f"{pair['into'].pk}:{report.digest}"

    return preview


def number(world, person):
    return world.fixed_case.reference


LICENSEES = {"into": "@dogwood", **REASON}
TOWERS = {"into": "@own_tower", **REASON}
CASES = {"into": "@fixed_case", **REASON}

# fmt: off
ROWS = [
    write(ADMINISTRATOR, "api:duplicate-licensee-merge", LICENSEES, on="@fir"),
    write(ADMINISTRATOR, "licensee-merge", LICENSEES | {"seen": seen(merge_licensees, "fir", "dogwood")}, on="@fir"),
    write(KEEPING_STAFF, "api:duplicate-tower-merge", TOWERS, on="@twin_tower"),
    write(KEEPING_STAFF, "tower-merge", TOWERS | {"seen": seen(merge_towers, "twin_tower", "own_tower")}, on="@twin_tower"),
    write(RECEIVER_STAFF, "api:duplicate-complaint-merge", CASES, on="@case"),
    write(RECEIVER_STAFF, "complaint-merge", CASES | {"into": number, "despite_doubt": "on", "seen": seen(merge_cases, "case", "fixed_case")}, on="@case"),
]
