"""Maps, built in Python and drawn by `{% load maps %}{% map the_map %}`, in htmx swaps too.

    the_map = Map("The contour and the receiver")
    the_map.contour(contour, "MILL-A", detail="1,000 W", legend="−34 dBW/m² contour")
    the_map.marker(39.1, -94.6, "Mill Hill", shape="tower", url=url, legend="Tower")
    the_map.marker(39.102, -94.6, "Receiver", shape="home", tone="bad", legend="Receiver")
    the_map.range_rings(39.1, -94.6)

The view fits whatever was drawn. Whatever has a `legend` is explained in words below the map.
"""

from core.maps.drawing import Map

__all__ = ["Map"]
