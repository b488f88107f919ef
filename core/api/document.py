"""The OpenAPI document. Anyone may ask for it and it takes seconds to make, so it is made once."""

from functools import cache
from typing import Any

from django.http import HttpResponse
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request


@cache
def document() -> dict[str, Any]:
    return dict(SchemaGenerator().get_schema(public=True))  # type: ignore[no-untyped-call]


@cache
def _rendered(media_type: str) -> bytes | str:
    (renderer,) = (one for one in DocumentView().get_renderers() if one.media_type == media_type)
    rendered: bytes | str = renderer.render(document(), renderer_context={})
    return rendered


class DocumentView(SpectacularAPIView):
    @extend_schema(exclude=True)
    def get(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        media_type = request.accepted_renderer.media_type
        return HttpResponse(_rendered(media_type), content_type=f"{media_type}; charset=utf-8")
