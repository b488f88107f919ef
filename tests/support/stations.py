"""Towers and transmitters put straight into the database, with no events and no plans needed."""

from datetime import date

from rulebook.geodesy import destination
from stations.models.sites import PowerChange, Source, Tower, Transmitter
from stations.services.power import settle

MILL_HILL = (39.1, -94.6)


def make_tower(name="Mill Hill", latitude=MILL_HILL[0], longitude=MILL_HILL[1], **fields):
    tower = Tower(name=name, latitude=latitude, longitude=longitude, **fields)
    tower.clean()
    tower.save()
    return tower


def make_transmitter(licensee, name="MILL-A", tower=None, *, power=None, **fields):
    """`power` maps days to watts, or to (watts, event). A day is a date, ISO text or None.

    By default it stands on Mill Hill, at 1,000 W (a contour of 447 m) since 1999-03-15.
    """
    tower = tower or Tower.objects.filter(name="Mill Hill").first() or make_tower()
    fields = {"latitude": tower.latitude, "longitude": tower.longitude, **fields}
    transmitter = Transmitter(licensee=licensee, name=name, tower=tower, **fields)
    transmitter.clean()
    transmitter.save()
    for day, step in ({"1999-03-15": 1000} if power is None else power).items():
        watts, event = step if isinstance(step, tuple) else (step, "")
        PowerChange.objects.create(
            transmitter=transmitter,
            effective_date=date.fromisoformat(day) if isinstance(day, str) else day,
            watts=watts,
            event=event,
            source=Source.IMPORT,
        )
    settle(transmitter, list(transmitter.power_changes.all()))
    return transmitter


def point_near(place, metres, bearing=0):
    """The latitude and longitude that far from a tower or a transmitter."""
    latitude, longitude = destination(place.latitude, place.longitude, bearing, metres)
    return float(latitude), float(longitude)


def history_of(transmitter):
    return [
        (change.effective_date and change.effective_date.isoformat(), change.watts)
        for change in PowerChange.objects.filter(transmitter=transmitter)
    ]
