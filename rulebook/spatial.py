"""Which discs on the globe may touch which: a bounding-box search that never misses a pair."""

import numpy as np
import shapely
from numpy.typing import NDArray

from rulebook.batch import Ints
from rulebook.geodesy import Floats

# A degree of latitude is never shorter than this, nor one of longitude than this × cos(latitude).
_LEAST_DEGREE_M = 110_574.0


def _boxes(
    latitude: Floats, longitude: Floats, radius_m: Floats
) -> tuple[NDArray[np.object_], Ints]:
    """A box around each disc, a second one where it crosses the date line, and whose each is."""
    tall = radius_m / _LEAST_DEGREE_M
    poleward = np.radians(np.minimum(np.abs(latitude) + tall, 90.0))
    wide = np.minimum(tall / np.cos(poleward), 180.0)
    owner = np.arange(len(latitude))
    crossing = np.flatnonzero(np.abs(longitude) + wide >= 180.0)
    if crossing.size:
        owner = np.concatenate([owner, crossing])
        shifted = longitude[crossing] - np.copysign(360.0, longitude[crossing])
        longitude = np.concatenate([longitude, shifted])
        latitude, tall, wide = latitude[owner], tall[owner], wide[owner]
    # Points are several times cheaper to make than boxes, and most complaints are points.
    shapes = np.empty(len(owner), dtype=object)
    point = tall == 0
    if point.any():
        shapes[point] = shapely.points(longitude[point], latitude[point])
    if not point.all():
        x, y, dx, dy = longitude[~point], latitude[~point], wide[~point], tall[~point]
        shapes[~point] = shapely.box(x - dx, y - dy, x + dx, y + dy)
    return shapes, owner


class Discs:
    def __init__(self, latitude: Floats, longitude: Floats, radius_m: Floats) -> None:
        shapes, self._owner = _boxes(latitude, longitude, radius_m)
        self._count = len(latitude)
        self._tree = shapely.STRtree(shapes)

    def near(self, latitude: Floats, longitude: Floats, radius_m: Floats) -> tuple[Ints, Ints]:
        """Pairs (index of a disc given here, index of one of ours) whose boxes overlap."""
        shapes, owner = _boxes(latitude, longitude, radius_m)
        hits = self._tree.query(shapes)
        theirs, ours = owner[hits[0]], self._owner[hits[1]]
        if theirs.size and (len(owner) > len(latitude) or len(self._owner) > self._count):
            return np.divmod(np.unique(theirs * self._count + ours), self._count)
        return theirs, ours
