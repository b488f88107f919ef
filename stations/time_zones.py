from datetime import date
from zoneinfo import ZoneInfo

from django.utils import timezone
from tzfpy import get_tz


def time_zone_at(latitude: float, longitude: float) -> str:
    """The IANA name of the zone at a point, such as America/Chicago."""
    return get_tz(longitude, latitude) or "UTC"


def today_in(time_zone: str) -> date:
    return timezone.localdate(timezone=ZoneInfo(time_zone or "UTC"))
