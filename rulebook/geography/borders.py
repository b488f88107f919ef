"""How far a place is from Canada and from Mexico."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely

from rulebook.geodesy import Floats
from rulebook.geography import plane, storage

_EARTH_RADIUS_M = 6_371_000
_LONGEST_EDGE_M = plane.LONGEST_EDGE_DEG * 112_000


@dataclass(frozen=True, slots=True)
class _Outline:
    edges: Floats  # edge, end, (longitude, latitude)
    directions: Floats  # from the earth's centre to the start of each edge


def _directions(points: Floats) -> Floats:
    longitude, latitude = np.radians(points).T
    across = np.cos(latitude)
    return np.array([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])


@cache
def _outlines() -> dict[str, _Outline]:
    outlines = {}
    for lines, (country,) in storage.read("borders"):
        parts = shapely.get_parts(shapely.segmentize(lines, plane.LONGEST_EDGE_DEG))
        points, part = shapely.get_coordinates(parts, return_index=True)
        edges = np.stack([points[:-1], points[1:]], axis=1)[part[:-1] == part[1:]]
        outlines[country] = _Outline(edges, _directions(edges[:, 0]))
    return outlines


def distances_m(latitude: float, longitude: float) -> dict[str, float]:
    """Metres to the nearest land border or shore of each neighbour, by its name."""
    here = _directions(np.array([[longitude, latitude]]))[:, 0]
    found = {}
    for country, outline in _outlines().items():
        # A sphere, good to 1%, picks the few edges that are worth measuring on the ellipsoid.
        cosines = here @ outline.directions
        nearest = np.arccos(min(1.0, cosines.max()))
        limit = min(np.pi, nearest * 1.01 + _LONGEST_EDGE_M / _EARTH_RADIUS_M)
        edges = outline.edges[cosines >= np.cos(limit)]
        flat = plane.seen_from(latitude, longitude, edges.reshape(-1, 2)).reshape(-1, 2, 2)
        found[country] = float(
            shapely.distance(shapely.linestrings(flat), shapely.Point(0, 0)).min()
        )
    return found
