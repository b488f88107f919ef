"""Distances, bearings and circles on the WGS84 ellipsoid.

Arguments are degrees in latitude, longitude order. Numbers and arrays can be mixed: they broadcast.
"""

from functools import cache
from typing import overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import Geod, Transformer

Floats = NDArray[np.float64]

WGS84 = Geod(ellps="WGS84")

# EPSG's three-parameter shifts from NAD27, each with the box that it is valid in:
# operation, south, north, west, east.
_NAD27_SHIFTS = (
    (1173, 24.41, 49.38, -124.79, -66.91),  # the contiguous states
    (1176, 54.34, 71.40, -168.26, -129.99),  # mainland Alaska
    (1249, 51.54, 54.34, -178.30, -164.84),  # the Aleutians east of the date line
    (1250, 51.30, 53.07, 172.42, 179.86),  # the Aleutians west of it
)


def _columns(*values: ArrayLike) -> tuple[tuple[int, ...], list[Floats | list[float]]]:
    """The values' common shape, and each of them flattened to that size for pyproj."""
    arrays = np.broadcast_arrays(*(np.asarray(value, dtype=np.float64) for value in values))
    # pyproj takes a one-element array for a scalar, which NumPy deprecates; a list is safe.
    return arrays[0].shape, [[a.item()] if a.size == 1 else a.ravel() for a in arrays]


def bearing_and_distance(
    lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike
) -> tuple[Floats, Floats]:
    """The initial bearing (0-360°) and length in metres of the geodesic from point 1 to point 2."""
    shape, (y1, x1, y2, x2) = _columns(lat1, lon1, lat2, lon2)
    bearing, _, distance = WGS84.inv(x1, y1, x2, y2)
    return np.reshape(np.mod(bearing, 360.0), shape), np.reshape(distance, shape)


@overload
def distance_m(lat1: float, lon1: float, lat2: float, lon2: float) -> float: ...
@overload
def distance_m(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats: ...
def distance_m(
    lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike
) -> float | Floats:
    distance = bearing_and_distance(lat1, lon1, lat2, lon2)[1]
    return distance if distance.ndim else float(distance)


@overload
def bearing_deg(lat1: float, lon1: float, lat2: float, lon2: float) -> float: ...
@overload
def bearing_deg(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats: ...
def bearing_deg(
    lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike
) -> float | Floats:
    """Degrees clockwise from true north, at point 1, towards point 2."""
    bearing = bearing_and_distance(lat1, lon1, lat2, lon2)[0]
    return bearing if bearing.ndim else float(bearing)


def destination(
    latitude: ArrayLike, longitude: ArrayLike, bearing: ArrayLike, metres: ArrayLike
) -> tuple[Floats, Floats]:
    """The latitudes and longitudes reached by setting out on a bearing for a distance."""
    shape, (y, x, azimuth, length) = _columns(latitude, longitude, bearing, metres)
    longitudes, latitudes, _ = WGS84.fwd(x, y, azimuth, length)
    return np.reshape(latitudes, shape), np.reshape(longitudes, shape)


def circle(
    latitude: float, longitude: float, radius_m: ArrayLike, points: int = 72
) -> list[tuple[float, float]]:
    """A closed ring of (latitude, longitude), clockwise from north.

    `radius_m` is one radius, or one for each of the evenly spaced bearings. Longitudes run on past
    ±180°, so that a ring across the date line stays in one piece.
    """
    bearings = np.linspace(0.0, 360.0, points, endpoint=False)
    latitudes, longitudes = destination(latitude, longitude, bearings, radius_m)
    longitudes = longitude + (longitudes - longitude + 180.0) % 360.0 - 180.0
    ring = list(zip(latitudes.tolist(), longitudes.tolist(), strict=True))
    return [*ring, ring[0]]


@cache
def _shift(operation: int) -> Transformer:
    return Transformer.from_pipeline(f"urn:ogc:def:coordinateOperation:EPSG::{operation}")


def nad27_to_nad83(latitude: float, longitude: float) -> tuple[float, float]:
    """Convert one position, offline and the same on every machine.

    Left to choose, pyproj uses whichever grid files happen to be installed, and where it knows no
    shift it returns the position unchanged. So the operation is named here. EPSG rates these at
    10 m in the contiguous states and 12 to 18 m in Alaska. They end on WGS84, which EPSG puts
    within 4 m of NAD83. Raises ValueError anywhere else, as in Hawaii and Puerto Rico.
    """
    for operation, south, north, west, east in _NAD27_SHIFTS:
        if south <= latitude <= north and west <= longitude <= east:
            shifted_latitude, shifted_longitude = _shift(operation).transform(latitude, longitude)
            return shifted_latitude, shifted_longitude
    raise ValueError(
        f"{latitude:.4f}, {longitude:.4f} cannot be converted from NAD27: the conversion covers "
        "only the contiguous states, mainland Alaska and the Aleutians."
    )
