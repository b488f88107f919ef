"""Which licensed areas the reach of a site touches, for many sites and areas at once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import shapely

from rulebook.geodesy import Floats, bearing_and_distance, destination, distance_m
from rulebook.geography import counties, plane
from rulebook.geography.areas import Area, Circle, Patch, Piece


@dataclass(frozen=True, slots=True)
class Reach:
    """A disc round a site and, for a fixed link, the geodesic path to its far end."""

    latitude: float
    longitude: float
    radius_m: float
    far_end: tuple[float, float] | None = None

    def path(self) -> tuple[float, float]:
        """Bearing in degrees and length in metres, which is 0 with no far end."""
        if self.far_end is None:
            return 0.0, 0.0
        bearing, length = bearing_and_distance(self.latitude, self.longitude, *self.far_end)
        return float(bearing), float(length)

    def boxes(self) -> list[plane.Box]:
        """Boxes that between them hold everything this reach could touch."""
        radius_m = max(self.radius_m, self.path()[1]) + counties.MARGIN_M
        return plane.either_side(plane.box_around(self.latitude, self.longitude, radius_m))


class Contact(IntEnum):
    """How a reach meets an area, the most direct first."""

    INSIDE = 1
    DISC = 2
    PATH = 3
    MARGIN = 4


@dataclass(frozen=True, slots=True, order=True)
class Touch:
    contact: Contact
    distance_m: float  # from the site to the piece
    piece: str
    gap_m: float = 0.0  # from the reach to the piece, when only the margin catches it

    @property
    def margin_only(self) -> bool:
        return self.contact is Contact.MARGIN

    @property
    def reason(self) -> str:
        match self.contact:
            case Contact.INSIDE:
                return f"The site is inside the licensed area ({self.piece})."
            case Contact.DISC:
                away = _length(self.distance_m)
                return f"The site's reach enters the licensed area ({self.piece}), {away} away."
            case Contact.PATH:
                return f"The link's path enters the licensed area ({self.piece})."
            case Contact.MARGIN:
                return (
                    f"The site's reach stops {_length(self.gap_m)} short of the licensed area "
                    f"({self.piece}), within the {counties.MARGIN_M / 1000:g} km margin for "
                    "county outlines."
                )


def _length(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 999.5 else f"{metres / 1000:,.1f} km"


def touches(areas: Sequence[Area], reaches: Sequence[Reach]) -> list[dict[int, Touch]]:
    """For each reach, the areas that it touches, by their place in `areas`."""
    owners = _owners_of_pieces(areas)
    pieces = list(owners)
    boxes = [(box, index) for index, piece in enumerate(pieces) for box in piece.boxes]
    tree = shapely.STRtree(_rectangles([box for box, _ in boxes]))
    piece_of_box = np.array([index for _, index in boxes], dtype=int)

    results = []
    for reach in reaches:
        near = [
            pieces[i] for i in np.unique(piece_of_box[tree.query(_rectangles(reach.boxes()))[1]])
        ]
        found: dict[int, Touch] = {}
        for piece, touch in _touched(reach, near):
            for area in owners[piece]:
                found[area] = min(touch, found[area]) if area in found else touch
        results.append(found)
    return results


def _owners_of_pieces(areas: Sequence[Area]) -> dict[Piece, list[int]]:
    """Many licences share a circle or a county, so each piece is tested once for them all."""
    alike: dict[Area, list[int]] = defaultdict(list)
    for index, area in enumerate(areas):
        alike[area].append(index)
    owners: dict[Piece, list[int]] = defaultdict(list)
    for area, indexes in alike.items():
        for piece in area.pieces():
            owners[piece] += indexes
    return owners


def _rectangles(boxes: Sequence[plane.Box]) -> np.ndarray[tuple[int], np.dtype[np.object_]]:
    return np.asarray(shapely.box(*np.array(boxes, dtype=float).reshape(-1, 4).T))


def _touched(reach: Reach, pieces: Sequence[Piece]) -> Iterator[tuple[Piece, Touch]]:
    circles = [piece for piece in pieces if isinstance(piece, Circle)]
    patches = [piece for piece in pieces if isinstance(piece, Patch)]
    measured: list[tuple[Piece, float, float]] = []
    if circles:
        measured += zip(circles, *_to_circles(reach, circles).tolist(), strict=True)
    if patches:
        measured += zip(patches, *_to_patches(reach, patches).tolist(), strict=True)
    for piece, from_site, from_path in measured:
        gap_m = min(from_site - reach.radius_m, from_path)
        if from_site <= 0:
            yield piece, Touch(Contact.INSIDE, 0.0, piece.label)
        elif from_site <= reach.radius_m:
            yield piece, Touch(Contact.DISC, from_site, piece.label)
        elif from_path <= 0:
            yield piece, Touch(Contact.PATH, from_site, piece.label)
        elif isinstance(piece, Patch) and gap_m <= piece.margin_m:
            yield piece, Touch(Contact.MARGIN, from_site, piece.label, gap_m)


def _to_circles(reach: Reach, circles: Sequence[Circle]) -> Floats:
    """Two rows of metres: from the site, and from its path. Not above 0 means inside."""
    centres = np.array([(circle.longitude, circle.latitude) for circle in circles])
    radii = np.array([circle.radius_m for circle in circles])
    flat = plane.seen_from(reach.latitude, reach.longitude, centres)
    from_site = from_path = np.hypot(*flat.T)
    bearing, length = reach.path()
    if length:
        along = np.clip(flat @ _heading(bearing), 0, length)
        nearest = destination(reach.latitude, reach.longitude, bearing, along)
        from_path = distance_m(*nearest, centres[:, 1], centres[:, 0])
    return np.array([from_site - radii, from_path - radii])


def _to_patches(reach: Reach, patches: Sequence[Patch]) -> Floats:
    """As for circles. Seen from the site, its path is a straight line."""
    inside = shapely.intersects_xy([p.land for p in patches], reach.longitude, reach.latitude)
    edges = shapely.transform(
        [patch.edge for patch, holds_site in zip(patches, inside, strict=True) if not holds_site],
        lambda points: plane.seen_from(reach.latitude, reach.longitude, points),
    )
    distances = np.zeros((2, len(patches)))
    distances[:, ~inside] = shapely.distance(edges, shapely.Point(0, 0))
    bearing, length = reach.path()
    if length:
        path = shapely.LineString(np.outer([0, length], _heading(bearing)))
        distances[1, ~inside] = shapely.distance(edges, path)
    return distances


def _heading(bearing: float) -> Floats:
    return np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
