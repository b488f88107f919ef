"""The OpenAPI document. Anyone may ask for it and it takes seconds to make, so it is made once."""

from functools import cache
from typing import Any

from django.http import HttpResponse
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request


@cache
def document() -> dict[str, Any]:
    return dict(SchemaGenerator().get_schema(public=True))  # type: ignore[no-untyped-call]


@cache
def _rendered(renderer: type[BaseRenderer]) -> bytes | str:
    rendered: bytes | str = renderer().render(document(), renderer_context={})
    return rendered


class DocumentView(SpectacularAPIView):
    @extend_schema(exclude=True)
    def get(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        renderer = request.accepted_renderer
        return HttpResponse(
            _rendered(type(renderer)), content_type=f"{renderer.media_type}; charset=utf-8"
        )
