"""How far a place is from Canada and from Mexico."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rulebook.geodesy import WGS84, Floats
from rulebook.geography import plane, storage

_LONGEST_EDGE_M = plane.LONGEST_EDGE_DEG * 112_000


def _in_space(points: Floats) -> Floats:
    """Rows of x, y and z, in meters from the earth's center."""
    longitude, latitude = np.radians(points).T
    radius = WGS84.a / np.sqrt(1 - WGS84.es * np.sin(latitude) ** 2)
    across, up = radius * np.cos(latitude), radius * (1 - WGS84.es) * np.sin(latitude)
    return np.array([across * np.cos(longitude), across * np.sin(longitude), up])


@dataclass(frozen=True, eq=False)
class Border:
    """Lines in degrees of longitude and latitude, to be measured from many places."""

    lines: BaseGeometry

    @cached_property
    def edges(self) -> Floats:
        """By edge, end and (longitude, latitude). Each line's last point is an edge of its own."""
        parts = shapely.get_parts(shapely.segmentize(self.lines, plane.LONGEST_EDGE_DEG))
        points, part = shapely.get_coordinates(parts, return_index=True)
        following = np.arange(len(points)) + np.append(part[:-1] == part[1:], False)
        return np.stack([points, points[following]], axis=1)

    @cached_property
    def _starts(self) -> tuple[Floats, Floats]:
        starts = _in_space(self.edges[:, 0])
        return starts, (starts**2).sum(axis=0)

    def distance_m(self, latitude: float, longitude: float) -> float:
        here = _in_space(np.array([[longitude, latitude]]))[:, 0]
        starts, squares = self._starts
        # Straight lines through the earth pick the few edges worth measuring along its surface.
        chords_squared = squares - (2 * here) @ starts + here @ here
        limit = chords_squared.min() + _LONGEST_EDGE_M**2
        flattening = 1 + 0.01 * limit / WGS84.a**2
        edges = self.edges[chords_squared <= limit * flattening]
        flat = plane.seen_from(latitude, longitude, edges.reshape(-1, 2)).reshape(-1, 2, 2)
        return float(shapely.distance(shapely.multilinestrings(flat), shapely.Point(0, 0)))


@cache
def outlines() -> Mapping[str, Border]:
    """Each neighbor's land border and shore, by its name."""
    return {country: Border(lines) for lines, (country,) in storage.read("borders")}


def distances_m(latitude: float, longitude: float) -> dict[str, float]:
    """Meters to the nearest land border or shore of each neighbor, by its name."""
    return {name: each.distance_m(latitude, longitude) for name, each in outlines().items()}
