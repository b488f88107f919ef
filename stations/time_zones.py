from datetime import date

from tzfpy import get_tz

from core.days import day_in


def time_zone_at(latitude: float, longitude: float) -> str:
    """The IANA name of the zone at a point, such as America/Chicago."""
    return get_tz(longitude, latitude) or "UTC"


def today_in(time_zone: str) -> date:
    return day_in(time_zone)
