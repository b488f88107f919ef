"""`{% map the_map %}` and `{% timeline the_timeline %}`. Each brings its own script and styles."""

from typing import Any

from django import template
from django.templatetags.static import static
from django.urls import reverse

from core.maps import Map
from core.maps.tiles import street_tiles
from core.timeline import Timeline

register = template.Library()


@register.inclusion_tag("core/_map.html", name="map", takes_context=True)
def draw_map(context: template.RequestContext, the_map: Map) -> dict[str, Any]:
    request = context.request
    base = {
        "leaflet": static("leaflet/leaflet.js"),
        "outlines": static("core/outlines.json"),
        "counties": reverse("map-counties") if request.user.is_authenticated else None,
        "tiles": street_tiles(request),
    }
    return {"map": the_map, "data": the_map.as_data() | base}


@register.inclusion_tag("core/_timeline.html")
def timeline(the_timeline: Timeline) -> dict[str, Any]:
    return {"timeline": the_timeline}
