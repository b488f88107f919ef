"""County outlines by FIPS code, as the Census Bureau drew them in 2016."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rulebook.geodesy import Floats
from rulebook.geography import storage

# Our outlines stray from their source by 0.7 km at most; the rest is for the source's own error.
MARGIN_M = 2_000.0

RENAMED = {"02270": "02158", "12025": "12086", "46113": "46102"}

# Codes with no outline of their own, and the counties of 2016 that hold all of their land.
HELD_BY = {
    "02063": ("02261",),
    "02066": ("02261",),
    "02201": ("02130", "02198", "02275"),
    "02232": ("02105", "02195", "02230"),
    "02280": ("02195", "02198", "02275"),
    "51515": ("51019",),
    "51560": ("51005",),
}

# Broomfield, Colorado was formed in 2001 from parts of four counties.
_GAVE_LAND_SINCE_2000 = dict.fromkeys(("08001", "08013", "08059", "08123"), "08014")


@dataclass(frozen=True, slots=True)
class County:
    fips: str
    name: str
    state: str
    outline: BaseGeometry

    @property
    def label(self) -> str:
        return f"{self.name}, {self.state}"


@cache
def all_counties() -> dict[str, County]:
    return {
        fips: County(fips, name, state, outline)
        for outline, (fips, name, state) in storage.read("counties")
    }


def is_known(fips: str) -> bool:
    return fips in all_counties() or fips in RENAMED or fips in HELD_BY


def covering(codes: Iterable[str]) -> frozenset[str]:
    """The outlines that hold all the land of these counties, and perhaps more."""
    found = {held for code in codes for held in HELD_BY.get(code, (RENAMED.get(code, code),))}
    return frozenset(code for code in found if code in all_counties())


def covered_by(codes: Iterable[str]) -> frozenset[str]:
    """The outlines that hold nothing but land of these counties, and so are safe to cut out."""
    return covering(code for code in codes if code not in HELD_BY)


def with_land_lost_since_2000(codes: Iterable[str]) -> frozenset[str]:
    """Markets are lists of the counties of 2000, so a newer county goes with each that it left."""
    listed = frozenset(codes)
    return listed | {new for old, new in _GAVE_LAND_SINCE_2000.items() if old in listed}


@cache
def _index() -> tuple[list[County], shapely.STRtree]:
    counties = list(all_counties().values())
    return counties, shapely.STRtree([county.outline for county in counties])


def counties_in(south: float, west: float, north: float, east: float) -> list[County]:
    """The counties that show in a box, in order of code."""
    counties, tree = _index()
    found = tree.query(shapely.box(west, south, east, north), predicate="intersects")
    return [counties[index] for index in sorted(found)]


def on_land(points: Floats) -> Floats:
    """Those of the points, given as (longitude, latitude), that lie in a county."""
    inside = _index()[1].query(shapely.points(points), predicate="intersects")[0]
    return np.take(points, np.unique(inside), axis=0)
