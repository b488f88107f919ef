"""A finding's map, drawn to scale: the receiver, the transmitters and their contours."""

import math
from collections import defaultdict
from collections.abc import Callable

from complaints.drawings import telling
from core.pdf import Document
from core.pdf.fonts import printable
from core.pdf.page import ACCENT, INK, MUTED, RULE, TINT, Colour, Page
from rulebook.findings import Finding
from rulebook.geodesy import bearing_deg, distance_m
from rulebook.phrases import spell_distance

HEIGHT_MM = 95
_EDGE_MM = 11
_LEAST_SPAN_M = 50
_RECEIVER: Colour = (163, 35, 27)
Point = tuple[float, float]
Place = Callable[[Point], Point]


def draw_map(document: Document, finding: Finding, receiver_name: str) -> None:
    """Needs at least one candidate."""
    facts = finding.circumstances
    towers: dict[int, list[str]] = defaultdict(list)
    positions: dict[int, Point] = {}
    shown = telling(finding)
    for each in shown:
        towers[each.tower_id].append(each.name)
        positions.setdefault(each.tower_id, (each.latitude, each.longitude))
    outlines = [contour.outline() for each in shown if (contour := each.contour)]
    receiver = None
    if facts.latitude is not None and facts.longitude is not None:
        receiver = facts.latitude, facts.longitude
    points = [*positions.values(), *(point for ring in outlines for point in ring)]
    with document.figure(HEIGHT_MM) as (page, left, top, width):
        place, mm_per_m = _fit([*points, receiver] if receiver else points, left, top, width)
        _stroke(page, RULE, 0.4)
        page.rect(left, top, width, HEIGHT_MM)
        _stroke(page, ACCENT, 0.35)
        page.set_fill_color(*TINT)
        for style in ("F", "D"):
            for ring in outlines:
                page.polygon([place(point) for point in ring], style=style)
        for tower, names in towers.items():
            _tower(page, place(positions[tower]), names)
        if receiver:
            _receiver(page, place(receiver), facts.uncertainty_m * mm_per_m, receiver_name)
        _scale(page, left + 5, top + HEIGHT_MM - 5, mm_per_m)
        _north(page, left + width - 8, top + 6)


def _fit(points: list[Point], left: float, top: float, width: float) -> tuple[Place, float]:
    """True distance and bearing from the first point, which also holds across the date line."""

    def offset(point: Point) -> Point:
        metres = float(distance_m(*points[0], *point))
        bearing = math.radians(float(bearing_deg(*points[0], *point)))
        return metres * math.sin(bearing), metres * math.cos(bearing)

    easts, norths = zip(*map(offset, points), strict=True)
    mm_per_m = min(
        (room - 2 * _EDGE_MM) / max(max(along) - min(along), _LEAST_SPAN_M)
        for room, along in ((width - 40, easts), (HEIGHT_MM, norths))
    )

    def place(point: Point) -> Point:
        east, north = offset(point)
        return (
            left + width / 2 + (east - (max(easts) + min(easts)) / 2) * mm_per_m,
            top + HEIGHT_MM / 2 - (north - (max(norths) + min(norths)) / 2) * mm_per_m,
        )

    return place, mm_per_m


def _stroke(page: Page, colour: Colour, width: float) -> None:
    page.set_draw_color(*colour)
    page.set_fill_color(*colour)
    page.set_line_width(width)


def _label(page: Page, x: float, y: float, text: str, colour: Colour = INK) -> None:
    page.pen(8.5, colour, bold=True)
    text = printable(text)
    page.text(x - page.get_string_width(text) / 2, y, text)


def _tower(page: Page, at: Point, names: list[str]) -> None:
    x, y = at
    _stroke(page, INK, 0.2)
    page.polygon([(x, y - 1.8), (x + 1.6, y + 1.2), (x - 1.6, y + 1.2)], style="F")
    more = f" and {len(names) - 2} more" if len(names) > 2 else ""
    _label(page, x, y + 4.8, ", ".join(names[:2]) + more)


def _receiver(page: Page, at: Point, doubt_mm: float, name: str) -> None:
    x, y = at
    _stroke(page, _RECEIVER, 0.25)
    page.circle(x, y, 1.2, style="F")
    if doubt_mm > 1.2:
        page.set_dash_pattern(1, 1)
        page.circle(x, y, doubt_mm)
        page.set_dash_pattern()
    _label(page, x, y - 1.4 - min(max(doubt_mm, 1.2), 6), name.capitalize(), _RECEIVER)


def _scale(page: Page, x: float, y: float, mm_per_m: float) -> None:
    most = 35 / mm_per_m
    decade = 10 ** math.floor(math.log10(most))
    metres = max(step * decade for step in (1, 2, 5) if step * decade <= most)
    end = x + metres * mm_per_m
    _stroke(page, MUTED, 0.35)
    page.polyline([(x, y - 1.3), (x, y), (end, y), (end, y - 1.3)])
    _label(page, (x + end) / 2, y - 1.6, spell_distance(metres), MUTED)


def _north(page: Page, x: float, y: float) -> None:
    _stroke(page, MUTED, 0.2)
    page.polygon([(x, y), (x + 1.7, y + 5), (x, y + 3.8), (x - 1.7, y + 5)], style="F")
    _label(page, x, y + 8.8, "N", MUTED)
