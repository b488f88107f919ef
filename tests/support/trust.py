"""Trust, and transmitters whose audit trail says who entered them."""

from datetime import date

from complaints.services.trust import decide_trust
from core.access import COMMAND_LINE
from core.events import run_pending
from stations.services.transmitters import add_transmitter
from tests.support.stations import MILL_HILL


def trust(receiver, licensee, granted=True, actor=COMMAND_LINE):
    return decide_trust(actor=actor, receiver=receiver, licensee=licensee, granted=granted)


def enter(actor, licensee, name, watts=1000, tower="Mill Hill", at=MILL_HILL, **fields):
    """Back-dated to 1999, so that it has a duty in the default case."""
    fields.setdefault("effective_date", date(1999, 3, 15))
    transmitter = add_transmitter(
        actor=actor,
        licensee=licensee,
        name=name,
        tower=tower,
        latitude=at[0],
        longitude=at[1],
        watts=watts,
        historic=True,
        **fields,
    )
    run_pending()
    return transmitter
