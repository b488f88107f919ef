"""The radio services and time zones that a licensee may have."""

from collections.abc import Iterable
from functools import cache
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError

from rulebook.registry import COMPLAINT_RULES

SERVICES = {
    "WCS": "WCS (2.3 GHz)",
    "FM": "FM broadcast",
    "700MHz": "700 MHz",
}
_US_ZONES = {
    "America/New_York": "Eastern",
    "America/Chicago": "Central",
    "America/Denver": "Mountain",
    "America/Phoenix": "Arizona",
    "America/Los_Angeles": "Pacific",
    "America/Anchorage": "Alaska",
    "America/Adak": "Aleutian",
    "Pacific/Honolulu": "Hawaii",
    "America/Puerto_Rico": "Puerto Rico and the Virgin Islands",
    "Pacific/Guam": "Guam and the Northern Marianas",
    "Pacific/Pago_Pago": "American Samoa",
}


@cache
def _zones() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime", "Factory"})


def zone_label(zone: str) -> str:
    return _US_ZONES.get(zone, zone.replace("_", " "))


def zone_choices(blank: str) -> list[tuple[str, str | list[tuple[str, str]]]]:
    others = [(zone, zone_label(zone)) for zone in sorted(_zones() - set(_US_ZONES))]
    return [("", blank), ("United States", list(_US_ZONES.items())), ("All others", others)]


def check_time_zone(zone: str) -> None:
    if zone not in _zones():
        raise ValidationError("That is not a time zone. Use a name such as America/Denver.")


def check_services(services: object) -> None:
    if not isinstance(services, list) or any(name not in list(SERVICES) for name in services):
        raise ValidationError(f"The radio services are {', '.join(SERVICES)}.")


def allows_policy(services: Iterable[str]) -> bool:
    """Whether a licensee in these services, or in any if none is named, can adopt a policy."""
    named = set(services)
    return any(
        rule.allows_policy and (not named or rule.service in named)
        for rule in COMPLAINT_RULES.values()
    )
