"""Answers a map's question about the box in view, at a size that does not grow with the table."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from django.db.models import Avg, Case, Count, F, IntegerField, Max, Min, Model, QuerySet, When
from django.db.models.functions import Cast
from django.http import HttpRequest, JsonResponse

from core.maps.views import Box, box_of
from stations.boxes import in_box

M = TypeVar("M", bound=Model)
CELL_PIXELS = 64
MOST_CELLS_ACROSS = 30
LEAST_GAP = 0.6  # of a cell
# In a view this narrow, what is still together will never come apart.
CLOSEST_DEGREES = 0.008
MOST_MARKERS = 900
# Maps draw Guam and the western Aleutians west of the date line.
_WESTWARD = Case(When(longitude__gt=90, then=F("longitude") - 360), default=F("longitude"))
_EXTENT = {
    "south": Min("latitude"),
    "west": Min(_WESTWARD),
    "north": Max("latitude"),
    "east": Max(_WESTWARD),
}


def clustered(
    request: HttpRequest, rows: QuerySet[M], describe: Callable[[M], Mapping[str, str]]
) -> JsonResponse:
    """For rows with `latitude` and `longitude`. `describe` gives a label, detail, url and tone."""
    box = box_of(request)
    plain = rows.order_by()
    if box is None:
        extent = plain.aggregate(**_EXTENT)
        return JsonResponse({"extent": _corners(extent) if extent["south"] is not None else []})
    inside = plain.filter(in_box(*box))
    crowds: list[dict[str, Any]] = []
    if box[3] - box[1] > CLOSEST_DEGREES:
        cells = _cells(inside, box, request.GET.get("across", ""))
        crowds = [cell for cell in cells if cell["count"] > 1]
        inside = plain.filter(pk__in=[cell["first"] for cell in cells if cell["count"] == 1])
    alone: list[Any] = list(inside.order_by("pk")[:MOST_MARKERS])
    points = [{"at": [row.latitude, row.longitude], **describe(row)} for row in alone]
    points += [{"at": [c["y"], c["x"]], "count": c["count"], "extent": _corners(c)} for c in crowds]
    return JsonResponse({"points": points})


def _cells(rows: QuerySet[Any], box: Box, pixels: str) -> list[dict[str, Any]]:
    south, west, north, east = box
    across = int(pixels) / CELL_PIXELS if pixels.isdecimal() and len(pixels) < 6 else 12
    across = min(max(across, 1), MOST_CELLS_ACROSS)
    # Cells of fixed sizes keep the clusters still while the map is dragged.
    wide = 2 ** (round(2 * math.log2(min(east - west, 360) / across)) / 2)
    middle = min(abs(south / 2 + north / 2), 80) // 10 * 10
    tall = max(wide * math.cos(math.radians(middle)), min(north - south, 180) / MOST_CELLS_ACROSS)
    cells = rows.values(
        row=Cast((F("latitude") + 90) / tall, IntegerField()),
        column=Cast((F("longitude") + 180) / wide, IntegerField()),
    )
    figures = {"count": Count("pk"), "first": Min("pk"), "y": Avg("latitude"), "x": Avg(_WESTWARD)}
    found = cells.annotate(**figures, **_EXTENT).order_by("-count", "row", "column")
    return _spread(found, tall * LEAST_GAP, wide * LEAST_GAP)


def _spread(
    largest_first: Iterable[dict[str, Any]], tall: float, wide: float
) -> list[dict[str, Any]]:
    """Join the cells of a crowd that lies on a line of the grid, whose markers would overlap."""
    kept: list[dict[str, Any]] = []
    for cell in largest_first:
        for host in kept:
            if abs(host["y"] - cell["y"]) < tall and abs(host["x"] - cell["x"]) < wide:
                host["count"] += cell["count"]
                for edge, outer in (("south", min), ("west", min), ("north", max), ("east", max)):
                    host[edge] = outer(host[edge], cell[edge])
                break
        else:
            kept.append(cell)
    return kept


def _corners(extent: Mapping[str, float]) -> list[list[float]]:
    return [[extent["south"], extent["west"]], [extent["north"], extent["east"]]]
