"""Street tiles, which a browser fetches only while the administrator's switch is on."""

from collections.abc import Callable
from urllib.parse import urlsplit

from csp.decorators import csp_update
from django.conf import settings
from django.http import HttpRequest, HttpResponse

from core.selectors import site_settings

View = Callable[[HttpRequest], HttpResponse]
_DRAWN = "rfdocket.street_tiles"


def is_online(request: HttpRequest) -> bool:
    """The switch, read once for a page however many of its parts ask."""
    if _DRAWN not in request.META:
        request.META[_DRAWN] = site_settings().online_maps
    return bool(request.META[_DRAWN])


def street_tiles(request: HttpRequest) -> dict[str, str] | None:
    if not is_online(request):
        return None
    return {"url": settings.RFDOCKET_TILE_URL, "credit": settings.RFDOCKET_TILE_CREDIT}


def allow_street_tiles(get_response: View) -> View:
    """Middleware: the security policy names the tile server only on a page that draws its tiles."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if request.META.get(_DRAWN):
            server = urlsplit(settings.RFDOCKET_TILE_URL)
            origin = f"{server.scheme}://{server.netloc.replace('{s}', '*')}"
            csp_update({"img-src": [origin]})(lambda _: response)(request)
        return response

    return middleware
