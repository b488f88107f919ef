"""A case on a shared tower, and shorthand for its money."""

from datetime import date
from decimal import Decimal

from complaints.exports.costs import share_rows
from complaints.selectors.statements import Period, get_statement, statements_of
from complaints.services.costs import record_cost
from complaints.services.decisions import name_offender
from complaints.services.intake import log_complaint
from complaints.services.pending_answers import accept_pending
from core.access import COMMAND_LINE
from core.events import run_pending
from stations.models.sites import Transmitter
from tests.support.stations import make_transmitter, point_near

RECEIVED = date(1999, 7, 1)
SPENT = date(1999, 7, 9)


def shared_case(receiver, *others, received=RECEIVED, watts=(1000, 1000, 1000)):
    """Each licensee has a transmitter on Mill Hill, named MILL-A, MILL-B and so on."""
    since = received.replace(month=1, day=1)
    for licensee, power in zip((receiver, *others), watts, strict=False):
        transmitter = make_transmitter(licensee, f"MILL-{licensee.name[0]}", power={since: power})
    latitude, longitude = point_near(transmitter, 200)
    case = log_complaint(
        actor=COMMAND_LINE,
        licensee=receiver,
        rule="27.58",
        received_date=received,
        complainant="Pat Household",
        address="12 Elm Street",
        description="Snow on every channel",
        latitude=latitude,
        longitude=longitude,
        installed_date=date(1997, 5, 1),
    )
    run_pending()
    return case


def spend(case, amount, paid_by, *, actor=COMMAND_LINE, on=SPENT, description="Filter"):
    return record_cost(
        actor=actor,
        case=case,
        description=description,
        amount=Decimal(amount),
        spent_on=on,
        paid_by=paid_by,
    )


def blame(case, name, *, actor=COMMAND_LINE):
    transmitter = Transmitter.objects.get(name=name) if name else None
    name_offender(actor=actor, case=case, transmitter=transmitter, evidence="On/off test")
    run_pending()


def shares(case):
    rows = share_rows(COMMAND_LINE, case.ledger.all())
    return {row["licensee"].split()[0]: str(row["amount"]) for row in rows}


def balances(licensee, first=None, last=None):
    """What each other licensee owes this one."""
    statements = statements_of(licensee, Period.between(first, last))
    return {s.other.name.split()[0]: str(s.closing) for s in statements}


def position(licensee, other, last=None):
    """What `other` owes this licensee: agreed, and pending."""
    statement = get_statement(licensee, other.pk, Period.between(last=last))
    return str(statement.agreed), str(statement.pending)


def accept_all(manager, other):
    accept_pending(actor=manager, licensee=manager.licensee, other=other)
    run_pending()
