"""What a map fetches for the box that it has in view."""

import math

from django.core.exceptions import BadRequest
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe
from shapely.geometry import mapping

from core.maps.drawing import polygons_of
from rulebook.geography.counties import counties_in

Box = tuple[float, float, float, float]
MOST_COUNTIES = 600


def box_of(request: HttpRequest) -> Box | None:
    """`?box=south,west,north,east`, whose longitudes may run on past ±180°."""
    if "box" not in request.GET:
        return None
    try:
        south, west, north, east = box = tuple(map(float, request.GET["box"].split(",")))
    except ValueError:
        raise BadRequest("A box is four numbers: south, west, north, east.") from None
    if not (all(map(math.isfinite, box)) and south < north and west < east):
        raise BadRequest("A box runs from south to north and from west to east.")
    return south, west, north, east


@require_safe
@cache_control(private=True, max_age=86_400)
def counties(request: HttpRequest) -> JsonResponse:
    box = box_of(request)
    found = counties_in(*box) if box else []
    return JsonResponse(
        {
            "counties": [
                {
                    "name": county.label,
                    "at": polygons_of(mapping(county.outline)),
                    "centre": county.outline.representative_point().coords[0][::-1],
                }
                for county in (found if len(found) <= MOST_COUNTIES else [])
            ]
        }
    )
