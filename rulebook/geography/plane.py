"""Geodesic helpers for shapes held in degrees of longitude (x) and latitude (y)."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from rulebook.geodesy import Floats, bearing_and_distance

# An edge this long, straight in degrees, stays within about 4 m of the geodesic between its ends.
LONGEST_EDGE_DEG = 0.1
_SHORTEST_DEGREE_M = 110_500


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float


def seen_from(latitude: float, longitude: float, points: Floats) -> Floats:
    """Metres east and north on the plane where distances and bearings from one place are true."""
    bearings, distances = bearing_and_distance(latitude, longitude, points[:, 1], points[:, 0])
    angles = np.radians(bearings)
    return np.column_stack([distances * np.sin(angles), distances * np.cos(angles)])


def box_around(latitude: float, longitude: float, radius_m: float) -> Box:
    """A box that holds the whole disc. Its longitudes may run past 180."""
    height = radius_m / _SHORTEST_DEGREE_M
    furthest = abs(latitude) + height
    width = 360 if furthest >= 90 else min(360, height / math.cos(math.radians(furthest)))
    return Box(longitude - width, latitude - height, longitude + width, latitude + height)


def either_side(box: Box) -> list[Box]:
    """The box, and its copy on the other side of the date line if it runs past it."""
    shifts = [0, *([360] if box.west < -180 else []), *([-360] if box.east > 180 else [])]
    return [box._replace(west=box.west + shift, east=box.east + shift) for shift in shifts]


def polygons_in(geometry: BaseGeometry) -> BaseGeometry:
    """A valid version of the geometry, keeping only what encloses land."""
    valid = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
    return shapely.union_all([part for part in shapely.get_parts(valid) if part.area > 0])


def ring_interior(points: Floats) -> BaseGeometry:
    """The land inside a ring, which may be open, cross itself or cross the date line."""
    if len(np.unique(points, axis=0)) < 3:
        return shapely.Polygon()
    unwrapped = np.column_stack([np.unwrap(points[:, 0], period=360), points[:, 1]])
    inside = polygons_in(shapely.Polygon(unwrapped))
    if np.abs(unwrapped[:, 0]).max() <= 180:
        return inside
    world = shapely.box(-180, -90, 180, 90)
    copies = [translate(inside, shift) for shift in (-360, 0, 360)]
    return polygons_in(shapely.union_all(shapely.intersection(copies, world)))
