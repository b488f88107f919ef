"""Boxes of latitude and longitude, which an index can search."""

import math

from django.db.models import Q

# The least on the ellipsoid, so that a box is never too small.
_METRES_PER_DEGREE = 110_500.0


def in_box(south: float, west: float, north: float, east: float) -> Q:
    """Longitudes may run on past ±180°, as they do for a box across the date line."""
    band = Q(latitude__gte=south, latitude__lte=north)
    if east - west >= 360:
        return band
    if not -180 < west <= east < 180:
        west, east = (west + 180) % 360 - 180, (east + 180) % 360 - 180
    if west <= east:
        return band & Q(longitude__gte=west, longitude__lte=east)
    return band & (Q(longitude__gte=west) | Q(longitude__lte=east))


def around(latitude: float, longitude: float, radius_m: float) -> Q:
    """A box that holds every point within the radius, and some more."""
    tall = radius_m / _METRES_PER_DEGREE
    poleward = abs(latitude) + tall
    wide = 180.0 if poleward >= 89 else tall / math.cos(math.radians(poleward))
    return in_box(latitude - tall, longitude - wide, latitude + tall, longitude + wide)
