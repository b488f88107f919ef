"""A licensed area: a circle, counties and drawn polygons, less whatever is cut out of them."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rulebook import geodesy
from rulebook.geography import counties, plane

# 27.1206: 35 miles.
INCUMBENT_RADIUS_KM = 56.327


@dataclass(frozen=True, slots=True)
class Circle:
    latitude: float
    longitude: float
    radius_m: float

    @property
    def label(self) -> str:
        return f"a circle of {self.radius_m / 1000:,.1f} km"

    @property
    def boxes(self) -> list[plane.Box]:
        return plane.either_side(plane.box_around(self.latitude, self.longitude, self.radius_m))

    def polygon(self, sides: int = 360) -> BaseGeometry:
        """A polygon drawn round the outside of the circle, so that it loses no land."""
        radius_m = self.radius_m / np.cos(np.pi / sides)
        ring = geodesy.circle(self.latitude, self.longitude, radius_m, sides)
        return plane.ring_interior(np.fliplr(ring))


@dataclass(frozen=True)
class Patch:
    """Land with an outline, and how far outside it we still treat a reach as touching."""

    land: BaseGeometry
    label: str
    margin_m: float

    @cached_property
    def edge(self) -> BaseGeometry:
        return shapely.segmentize(self.land.boundary, plane.LONGEST_EDGE_DEG)

    @cached_property
    def boxes(self) -> list[plane.Box]:
        return [plane.Box(*bounds) for bounds in shapely.bounds(shapely.get_parts(self.land))]

    def __hash__(self) -> int:
        # Hashing a geometry serialises it, which costs more than the test that follows.
        return hash((self.label, self.boxes[0]))


Piece = Circle | Patch


@cache
def _county_patch(fips: str) -> Patch:
    county = counties.all_counties()[fips]
    return Patch(county.outline, county.label, counties.MARGIN_M)


@dataclass(frozen=True, slots=True)
class Area:
    circle: Circle | None = None
    counties: frozenset[str] = frozenset()
    polygon: BaseGeometry | None = None
    excluded_counties: frozenset[str] = frozenset()
    excluded_polygon: BaseGeometry | None = None

    def pieces(self) -> list[Piece]:
        """What is left after the exclusions. Nothing is left of an area that is unknown."""
        excluded = counties.covered_by(self.excluded_counties)
        # Counties come off counties by code: subtracting their outlines would leave slivers.
        kept = counties.covering(self.counties - self.excluded_counties) - excluded
        pieces = [self._cut(_county_patch(code), frozenset()) for code in sorted(kept)]
        if self.polygon is not None:
            pieces.append(self._cut(Patch(self.polygon, "a drawn outline", 0), excluded))
        if self.circle is not None:
            pieces.append(self._cut(self.circle, excluded))
        return [p for p in pieces if isinstance(p, Circle) or not p.land.is_empty]

    def _cut(self, piece: Piece, codes: frozenset[str]) -> Piece:
        if not codes and self.excluded_polygon is None:
            return piece
        whole = piece if isinstance(piece, Patch) else Patch(piece.polygon(), piece.label, 0)
        holes = [_county_patch(code) for code in sorted(codes)]
        if self.excluded_polygon is not None:
            holes.append(Patch(self.excluded_polygon, "", 0))
        holes = [hole for hole in holes if hole.land.intersects(whole.land)]
        if not holes:
            return piece
        left = whole.land.difference(shapely.union_all([hole.land for hole in holes]))
        margin_m = max(patch.margin_m for patch in [whole, *holes])
        return Patch(plane.polygons_in(left), f"part of {piece.label}", margin_m)

    def bounds(self) -> plane.Box | None:
        """One box round the whole area; it goes right round the world across the date line."""
        boxes = [box for piece in self.pieces() for box in piece.boxes]
        if not boxes:
            return None
        wests, souths, easts, norths = zip(*boxes, strict=True)
        return plane.Box(*map(float, (min(wests), min(souths), max(easts), max(norths))))

    def outline(self) -> BaseGeometry:
        """The area as one shape, for drawing."""
        lands = [p.polygon(72) if isinstance(p, Circle) else p.land for p in self.pieces()]
        if len(lands) < 2:
            return shapely.union_all(lands)
        # Neighbours were simplified one by one; growing and shrinking closes the gaps between them.
        grown = shapely.union_all(shapely.buffer(lands, 0.005, join_style="mitre"))
        return grown.buffer(-0.005, join_style="mitre").simplify(0.001)
