"""Cases logged through the service, as staff would log them."""

from datetime import date
from pathlib import Path

from complaints.assessing import rules_for
from complaints.imports.cases import KINDS
from complaints.models.cases import Complaint
from complaints.services.intake import log_complaint
from core.access import COMMAND_LINE
from core.tables import run_import

WORKED_CASES = Path(__file__).parents[1] / "cases"
# 200 m north of Mill Hill, inside the contour of the default test transmitter.
RECEIVER = {"latitude": 39.101801, "longitude": -94.6}


def log_case(licensee, actor=COMMAND_LINE, **facts):
    """By default it is owed by whoever has the default transmitter on Mill Hill."""
    rule = facts.pop("rule", None) or rules_for(licensee)[0].citation
    usual = {
        "complainant": "Household 1",
        "email": "household1@example.org",
        "description": "The picture breaks up in the evening.",
        "received_date": date(1999, 7, 1),
        **RECEIVER,
        **({"installed_date": date(1997, 5, 1)} if rule == "27.58" else {}),
    }
    return log_complaint(actor=actor, licensee=licensee, rule=rule, **usual | facts)


def fresh(case):
    """Unlike `refresh_from_db`, this forgets the cached determination too."""
    return Complaint.objects.get(pk=case.pk)


def import_cases(path, actor=COMMAND_LINE, **options):
    return run_import(KINDS[0], path, actor=actor, **options)


def parts_in(case):
    """Each party's first name, with its duty and whether it may see the case."""
    return {
        party.licensee.name.split()[0]: (party.duty, party.disclosed)
        for party in case.parties.all()
    }
