"""Calendar days. A day is a tower's or a licensee's, and never the viewer's or the server's.

Ask `Tower.today`, `Plan.today` or `Licensee.today`, which all come here.
"""

from collections import defaultdict
from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo, available_timezones

from django.db.models import Case, DateField, Value, When
from django.utils import timezone

# The US and its territories run from American Samoa to Wake Island.
_LAST_TO_MIDNIGHT = ZoneInfo("Pacific/Pago_Pago")
_FIRST_TO_MIDNIGHT = ZoneInfo("Pacific/Wake")


def day_in(zone: ZoneInfo | str, instant: datetime | None = None) -> date:
    """The date in that zone, now or at another instant."""
    zone = ZoneInfo(zone or "UTC") if isinstance(zone, str) else zone
    return (instant or timezone.now()).astimezone(zone).date()


def earliest_today() -> date:
    """Every day before this one is over at every tower."""
    return day_in(_LAST_TO_MIDNIGHT)


def latest_today() -> date:
    """No day after this one has begun at any tower."""
    return day_in(_FIRST_TO_MIDNIGHT)


def today_by_column(zone_column: str, *, plus: timedelta = timedelta()) -> Case:
    """Today in each row's own zone, for use in a query."""
    now = timezone.now()
    # Every zone's midnight falls on a quarter of an hour.
    quarter = now.replace(second=0, microsecond=0) - timedelta(minutes=now.minute % 15)
    *others, (usual_day, _) = sorted(_zones_by_day(quarter).items(), key=lambda pair: len(pair[1]))
    whens = (When(**{f"{zone_column}__in": zones}, then=Value(day + plus)) for day, zones in others)
    return Case(*whens, default=Value(usual_day + plus), output_field=DateField())


@lru_cache(maxsize=1)
def _zones_by_day(instant: datetime) -> dict[date, list[str]]:
    zones = defaultdict(list)
    for zone in _all_zones():
        zones[day_in(zone, instant)].append(zone.key)
    return zones


@lru_cache(maxsize=1)
def _all_zones() -> list[ZoneInfo]:
    return [ZoneInfo(name) for name in sorted(available_timezones())]
