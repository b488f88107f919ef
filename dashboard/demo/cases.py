"""Cases at every step: history from 1998 to 2001, recent voluntary ones, and FM blanketing."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from accounts.models import User
from complaints.assessing import Assessor, rules_for
from complaints.models.cases import Closure, Complaint
from complaints.models.costs import Answer
from complaints.models.work import ActivityKind, RemedyKind, Result, Unit
from complaints.services import history, intake
from complaints.services.costs import record_cost
from complaints.services.imported_costs import record_imported_costs
from complaints.services.notes import add_note
from complaints.services.payments import record_payment
from complaints.services.standings import answer_share
from complaints.services.work import activities, closing, fixes, remedies, shutdown
from core.access import COMMAND_LINE, PRODUCT
from dashboard.demo.network import TOWERS
from dashboard.demo.people import Cast
from rulebook.geodesy import destination

# Received, tower, metres, bearing, installed, cost of the remedy, what was wrong.
_HISTORY = (
    ("1998-06-01", "Quarry Road", 240, 115, "1996-09-12", "85.00", "All channels break up."),
    ("1998-11-09", "Quarry Road", 520, 300, "1997-02-03", None, "Snow on the upper channels."),
    ("1999-04-06", "Mill Hill", 412, 62, "1997-05-01", "140.00", "Picture lost since March."),
    ("1999-07-19", "Mill Hill", 180, 215, "1996-11-18", "96.50", "Rolling bars on every set."),
    ("1999-10-04", "Mill Hill", 305, 340, "1999-01-20", None, "School channels are unwatchable."),
    ("2000-04-10", "Mill Hill", 260, 150, "1997-08-22", None, "The sound drops out."),
    ("2001-07-02", "Water Tank", 390, 25, "1997-03-14", "210.00", "No picture at all."),
    ("2001-11-13", "Water Tank", 470, 250, "1998-04-30", "100.00", "Herringbone pattern."),
)


def add_cases(cast: Cast) -> None:
    _add_history(cast)
    _add_voluntary_cases(cast)
    _add_fm_cases(cast)


def _add_history(cast: Cast) -> None:
    cases, costs = [], []
    for number, (day, tower, metres, bearing, installed, cost, trouble) in enumerate(_HISTORY, 1):
        received = date.fromisoformat(day)
        case = Complaint(
            licensee=cast.alpine,
            rule=rules_for(cast.alpine)[0].citation,
            reference=f"{received.year}-{number:03}",
            complainant=f"Household {number}",
            description=trouble,
            received_date=received,
            installed_date=date.fromisoformat(installed),
            closed_date=received + timedelta(days=9 + number) if number < len(_HISTORY) else None,
            **_near(tower, metres, bearing),
        )
        cases.append(case)
        costs.append((case, Decimal(cost) if cost else None))
    assessor = Assessor()
    history.add_cases(actor=PRODUCT, assessed=[(case, assessor.finding(case)) for case in cases])
    record_imported_costs(COMMAND_LINE, costs)


def _add_voluntary_cases(cast: Cast) -> None:
    actor, ago = cast.staff, cast.days_ago
    installed = {"installed_date": date(2016, 8, 15)}

    trouble = "The classroom feed freezes every few seconds."
    case = _log(actor, "Example Elementary School", ago(41), trouble, "Mill Hill", 412, **installed)
    _call(actor, case, ago(40), "Booked a visit with the caretaker.")
    _remedy(actor, case, RemedyKind.FILTER, ago(36), "Band-pass filter ahead of the mixer.")
    _cost(actor, case, "Filter and fitting", "186.40", ago(36))
    fixes.confirm_fix(actor=actor, case=case, text="Clean for a week.", on=ago(29))
    closing.close_case(actor=actor, case=case, kind=Closure.RESOLVED, on=ago(29))
    answer_share(actor=cast.neighbour, case=case, licensee=cast.bayside, answer=Answer.ACCEPTED)
    record_payment(
        actor=cast.manager,
        payer=cast.bayside,
        payee=cast.alpine,
        amount=Decimal("55.92"),
        paid_on=ago(12),
        reference="Check 2041",
    )
    record_payment(
        actor=cast.neighbour,
        payer=cast.bayside,
        payee=cast.alpine,
        amount=Decimal("120.00"),
        paid_on=ago(2),
        reference="Check 2077",
    )

    trouble = "Wireless cable drops out most evenings, on both sets."
    case = _log(actor, "Household 21", ago(9), trouble, "Water Tank", 365, **installed)
    _call(actor, case, ago(8), "They are home on weekday mornings.")
    activities.record_activity(
        actor=actor,
        case=case,
        kind=ActivityKind.MEASUREMENT,
        text="At the downconverter input, on the roof.",
        on=ago(5),
        value=-11.5,
        unit=Unit.DBM,
    )
    _remedy(actor, case, RemedyKind.FILTER, ago(5), "Notch filter.", Result.PARTLY)
    _cost(actor, case, "Notch filter and visit", "142.75", ago(5))
    add_note(actor=actor, case=case, text="A replacement downconverter is on order.", shared=True)

    trouble = "Channels 14 to 22 went black last week."
    case = _log(actor, "Household 22", ago(4), trouble, "Grain Elevator", 210, **installed)
    _call(actor, case, ago(4), "Talked them through a power cycle, with no change.")
    _remedy(actor, case, RemedyKind.NEW_EQUIPMENT, ago(1), "Fitted an interdigital model.")
    _cost(actor, case, "Downconverter", "264.00", ago(1))

    trouble = "Nothing but snow since the new antennas went up."
    case = _log(actor, "Household 25", ago(13), trouble, "Quarry Road", 130, **installed)
    _call(actor, case, ago(13), "Their dish looks straight at the tower.")
    _remedy(actor, case, RemedyKind.FILTER, ago(10), "Notch filter.", Result.FAILED)
    _remedy(actor, case, RemedyKind.NEW_EQUIPMENT, ago(6), "A newer model.", Result.FAILED)
    _cost(actor, case, "Filter, downconverter and two visits", "412.00", ago(6))
    reason = "The dish cannot be moved, and no filter is steep enough."
    shutdown.declare_remedies_failed(actor=actor, case=case, reason=reason)

    _log(actor, "Sample Street Clinic", ago(3), "The training channel has lines across it.")
    _log(
        actor, "Household 23", ago(1), "Static on every channel.", "Quarry Road", 1450, **installed
    )
    _log(cast.neighbour, "Household 24", ago(0), "No picture since Friday.", "Mill Hill", 280)


def _add_fm_cases(cast: Cast) -> None:
    actor, ago = cast.engineer, cast.days_ago
    trouble = "91.3 comes in all over the dial of the kitchen radio."
    case = _log(actor, "Household 31", ago(6), trouble, "Signal Knob", 1250)
    _call(actor, case, ago(5), "An older table radio with a wire antenna.")
    _remedy(actor, case, RemedyKind.FILTER, ago(2), "FM trap, tuned to 91.3.", Result.PENDING)
    _cost(actor, case, "FM trap", "38.90", ago(2))
    outlay: dict[str, Any] = {
        "description": "A repair shop's fee",
        "amount": Decimal(45),
        "spent_on": ago(6),
    }
    record_cost(actor=actor, case=case, paid_by=None, **outlay)
    _log(actor, "Household 32", ago(2), "Music on the television's sound.", "Signal Knob", 2400)
    _log(actor, "Example Barber Shop", ago(1), "Cannot tune other stations.", "Ridge Line", 900)
    _log(actor, "Household 34", ago(0), "A hum on the stereo. They will call with the address.")
    trouble = "The car radio loses its station on this street."
    _log(actor, "Household 33", ago(0), trouble, "Signal Knob", 600, exclusion="mobile_receiver")


def _near(tower: str, metres: float, bearing: float) -> dict[str, float]:
    latitude, longitude = destination(*TOWERS[tower], bearing, metres)
    return {"latitude": round(float(latitude), 6), "longitude": round(float(longitude), 6)}


def _log(
    actor: User, who: str, day: date, trouble: str, tower: str = "", metres: int = 0, **facts: Any
) -> Complaint:
    return intake.log_complaint(
        actor=actor,
        licensee=actor.licensee,
        rule=rules_for(actor.licensee)[0].citation,
        assignee=actor,
        complainant=who,
        email=f"{who.lower().replace(' ', '.')}@example.org",
        phone=f"816-555-01{60 + metres % 37}",
        address=f"{metres} Example Road, Kansas City, MO" if tower else "",
        description=trouble,
        received_date=day,
        # Any bearing will do; this one scatters them.
        **(_near(tower, metres, bearing=metres * 7 % 360) if tower else {}),
        **facts,
    )


def _call(actor: User, case: Complaint, day: date, text: str) -> None:
    activities.record_activity(actor=actor, case=case, kind=ActivityKind.CALL, text=text, on=day)


def _remedy(
    actor: User, case: Complaint, kind: str, day: date, text: str, result: str = Result.WORKED
) -> None:
    remedies.try_remedy(actor=actor, case=case, kind=kind, text=text, on=day, result=result)


def _cost(actor: User, case: Complaint, description: str, amount: str, day: date) -> None:
    record_cost(
        actor=actor,
        case=case,
        description=description,
        amount=Decimal(amount),
        spent_on=day,
        paid_by=actor.licensee,
    )
