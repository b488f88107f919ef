"""The checks on a case's facts that pages, the API and imports share."""

from datetime import date

from django.core.exceptions import ValidationError

from accounts.models import Licensee
from complaints.models.cases import Complaint
from core.values import BadPosition, check_position
from rulebook.phrases import spell_date
from rulebook.registry import COMPLAINT_RULES
from stations.time_zones import time_zone_at, today_in

EXCLUSIONS = {
    value: label for rule in COMPLAINT_RULES.values() for value, label in rule.exclusions.items()
}


def check_facts(case: Complaint) -> None:
    faults = {}
    if case.rule not in COMPLAINT_RULES:
        faults["rule"] = f"The rule must be one of {', '.join(COMPLAINT_RULES)}."
    if case.exclusion and case.exclusion not in EXCLUSIONS:
        faults["exclusion"] = f"The exclusion must be one of {', '.join(EXCLUSIONS)}."
    try:
        check_position(case.latitude, case.longitude)
    except BadPosition as refusal:
        faults[refusal.part] = str(refusal)
    received = spell_date(case.received_date)
    if _is_in_the_future(case):
        faults["received_date"] = f"{received} is in the future."
    if case.installed_date and case.installed_date > case.received_date:
        faults["installed_date"] = f"This is after the complaint was received, on {received}."
    if case.closed_date and case.closed_date < case.received_date:
        faults["closed_date"] = f"A case cannot be closed before it was received, on {received}."
    if faults:
        raise ValidationError(faults)


def _is_in_the_future(case: Complaint) -> bool:
    """The day may have begun at the tower while it is still yesterday at the office."""
    if case.received_date <= case.licensee.today:
        return False
    return case.received_date > today_near(case.licensee, case.latitude, case.longitude)


def today_near(licensee: Licensee, latitude: float | None, longitude: float | None) -> date:
    """Today at the towers around a receiver, or at the office if it has no position."""
    if latitude is None or longitude is None:
        return licensee.today
    return today_in(time_zone_at(latitude, longitude))
