"""A transmitter's contour on the ground: a circle, or the shape of its antenna pattern."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rulebook.facts import Pattern
from rulebook.geodesy import Floats, circle

_OUTLINE_POINTS = 120


def relative_field(pattern: Pattern, bearing: ArrayLike) -> Floats:
    """The field on a bearing, as a fraction of the greatest, interpolated linearly."""
    bearings, fields = zip(*pattern, strict=True)
    field = np.interp(np.asarray(bearing, dtype=np.float64), bearings, fields, period=360.0)
    return np.asarray(np.clip(field, 0.0, 1.0))


@dataclass(frozen=True, slots=True)
class Contour:
    latitude: float
    longitude: float
    # The radius at full power; a pattern draws it in on other bearings.
    radius_m: float
    pattern: Pattern = ()

    @property
    def is_circle(self) -> bool:
        return not self.pattern

    def outline(self) -> list[tuple[float, float]]:
        """A closed ring of (latitude, longitude)."""
        bearings = np.linspace(0.0, 360.0, _OUTLINE_POINTS, endpoint=False)
        # Power goes as the square of the field and the radius as the root of the power.
        scale = relative_field(self.pattern, bearings) if self.pattern else 1.0
        return circle(self.latitude, self.longitude, self.radius_m * scale, _OUTLINE_POINTS)
