"""Tells which border some lines draw, and whether they draw all of it.

A site is cleared by its distance from the nearest line, so a missing piece would clear it wrongly.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rulebook.geodesy import WGS84, Floats, distance_m
from rulebook.geography import counties, plane
from rulebook.geography.borders import Border, outlines

_JOINED_DEG = 0.001  # about 100 m
_KEPT_TO_DEG = 0.00002  # about 2 m
_END_REACHED_M = 2000
_OUTLINE_GOOD_TO_M = 5000
_LONGEST_STEP_M = 25_000


class _End(NamedTuple):
    name: str
    latitude: float
    longitude: float


def _end(name: str, north: tuple[int, int], west: tuple[int, int]) -> _End:
    return _End(name, north[0] + north[1] / 60, -west[0] - west[1] / 60)


# Each unbroken stretch of a border, by its ends, to the nearest minute.
_STRETCHES = {
    "Canada": (
        (_end("the Arctic coast", (69, 39), (141, 0)), _end("Cape Muzon", (54, 40), (132, 41))),
        (_end("Cape Flattery", (48, 30), (124, 44)), _end("Georges Bank", (40, 27), (65, 42))),
    ),
    "Mexico": (
        (
            _end("the sea off San Diego", (32, 35), (117, 28)),
            _end("the sea off the Rio Grande", (25, 59), (96, 55)),
        ),
    ),
}


@dataclass(frozen=True, slots=True)
class Survey:
    country: str
    lines: BaseGeometry  # those that run from end to end
    fault: str  # empty if they are the whole border

    @property
    def length_km(self) -> float:
        return float(WGS84.geometry_length(self.lines)) / 1000


def survey(lines: Sequence[Floats]) -> list[Survey]:
    """One for each border that the lines follow anywhere. Points are (longitude, latitude)."""
    drawn = [shapely.LineString(points) for points in lines]
    pieces = shapely.simplify(drawn, _KEPT_TO_DEG, preserve_topology=False)
    everything = Border(shapely.MultiLineString(drawn))
    chains = [Border(shapely.MultiLineString(list(pieces[chain]))) for chain in _chains(pieces)]
    surveys = []
    for country, stretches in _STRETCHES.items():
        land_border = counties.on_land(outlines()[country].edges[:, 0])
        if not any(_follows(everything, land_border)):
            continue
        found = [next((c for c in chains if _joins(c, ends)), None) for ends in stretches]
        whole = [shapely.get_parts(chain.lines) for chain in dict.fromkeys(found) if chain]
        border = Border(shapely.MultiLineString([part for parts in whole for part in parts]))
        if None in found:
            start, end = stretches[found.index(None)]
            fault = f"no unbroken line runs from {start.name} to {end.name}"
        else:
            fault = _shortcut(country, lines, border) or _detour(border, land_border)
        surveys.append(Survey(country, border.lines, fault))
    return surveys


def _chains(pieces: np.ndarray[tuple[int], np.dtype[np.object_]]) -> Iterator[list[int]]:
    """The pieces in groups that hang together."""
    tree, left = shapely.STRtree(pieces), set(range(len(pieces)))
    while left:
        chain = [left.pop()]
        for index in chain:
            joined = left.intersection(tree.query(pieces[index], "dwithin", _JOINED_DEG).tolist())
            left -= joined
            chain += joined
        yield sorted(chain)


def _joins(chain: Border, ends: Sequence[_End]) -> bool:
    return all(chain.distance_m(end.latitude, end.longitude) <= _END_REACHED_M for end in ends)


def _follows(border: Border, points: Floats) -> Iterator[bool]:
    return (border.distance_m(y, x) <= _OUTLINE_GOOD_TO_M for x, y in points)


def _shortcut(country: str, lines: Sequence[Floats], border: Border) -> str:
    """Points lost from the middle of a line leave one long step, which only a straight may have."""
    for points in lines:
        lengths = distance_m(points[:-1, 1], points[:-1, 0], points[1:, 1], points[1:, 0])
        for at in np.flatnonzero(lengths > _LONGEST_STEP_M):
            step = shapely.segmentize(
                shapely.LineString(points[at : at + 2]), plane.LONGEST_EDGE_DEG
            )
            along = shapely.get_coordinates(step)
            if all(_follows(border, along)) and not all(_follows(outlines()[country], along)):
                return f"the line jumps {lengths[at] / 1000:,.0f} km at {_place(points[at])}"
    return ""


def _detour(border: Border, land_border: Floats) -> str:
    for point, is_followed in zip(land_border, _follows(border, land_border), strict=True):
        if not is_followed:
            return f"the line leaves the border near {_place(point)}"
    return ""


def _place(point: Floats) -> str:
    return f"{point[1]:.2f}, {point[0]:.2f}"
