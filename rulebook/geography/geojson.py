"""Reading a GeoJSON Polygon or MultiPolygon as people really draw them."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rulebook.geodesy import Floats
from rulebook.geography import plane

MOST_POINTS = 200_000


class BadOutline(ValueError):
    """The message says what is wrong, in words fit for the user."""


def plain(geometry: object) -> dict[str, object]:
    """A checked copy that holds the type and the points, and nothing else."""
    land_of(geometry)
    polygons = [[ring.tolist() for ring in rings] for rings in _rings(geometry)]
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons}


def land_of(geometry: object) -> BaseGeometry:
    """The land inside a geometry. Open rings are closed and crossed ones untangled."""
    lands = []
    for rings in _rings(geometry):
        shell, *holes = (plane.ring_interior(ring) for ring in rings)
        lands.append(shell.difference(shapely.union_all(holes)))
    land = plane.polygons_in(shapely.union_all(lands))
    if land.is_empty:
        raise BadOutline("The outline encloses no land: it needs at least three corners.")
    return land


def _rings(geometry: object) -> list[list[Floats]]:
    polygons = [[_points(ring) for ring in _items(rings)] for rings in _polygons(geometry)]
    if sum(len(ring) for rings in polygons for ring in rings) > MOST_POINTS:
        raise BadOutline(f"The outline has more than {MOST_POINTS:,} points. Simplify it.")
    return polygons


def _polygons(geometry: object) -> list[object]:
    match geometry:
        case {"type": "Polygon", "coordinates": rings}:
            return [rings]
        case {"type": "MultiPolygon", "coordinates": polygons}:
            return _items(polygons)
        case {"type": "Feature", "geometry": {"type": "Polygon" | "MultiPolygon"} as inner}:
            return _polygons(inner)
        case {"type": "GeometryCollection", "geometries": members} if not any(
            isinstance(member, dict) and "geometries" in member for member in _items(members)
        ):
            return [polygon for member in members for polygon in _polygons(member)]
    raise BadOutline("The outline must be a GeoJSON Polygon or MultiPolygon.")


def _items(value: object) -> list[object]:
    if not isinstance(value, list | tuple) or not value:
        raise BadOutline("The outline's coordinates must be lists of [longitude, latitude] points.")
    return list(value)


def _points(ring: object) -> Floats:
    return np.array([_point(point) for point in _items(ring)], dtype=float)


def _point(point: object) -> tuple[float, float]:
    match point:
        case [int() | float() as longitude, int() | float() as latitude, *_]:
            if abs(longitude) <= 180 and abs(latitude) <= 90:
                return longitude, latitude
            raise BadOutline(
                f"The point [{longitude}, {latitude}] is not on the earth. GeoJSON gives "
                "longitude first, then latitude, both in degrees."
            )
    raise BadOutline("Each point of the outline must be two numbers: [longitude, latitude].")
