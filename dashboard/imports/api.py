from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.http import Http404, StreamingHttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, status, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Actor, actor_of
from core.api.views import ActorViewSet
from core.tables import Reading
from core.tables.responses import export_download
from core.tables.writers import FORMATS
from dashboard.imports import downloads, selectors, serializers, services
from dashboard.kinds import EXPORT_KINDS, IMPORT_KINDS
from dashboard.models.imports import Upload

K = TypeVar("K")
F = TypeVar("F", bound=Callable[..., Any])


def _file_schema(kinds: Mapping[str, object], *formats: str) -> Callable[[F], F]:
    media_types = (FORMATS[name].content_type.partition(";")[0] for name in formats)
    return extend_schema(
        parameters=[
            OpenApiParameter("name", str, OpenApiParameter.PATH, enum=list(kinds)),
            OpenApiParameter("ending", str, OpenApiParameter.PATH, enum=formats),
        ],
        responses={(200, media_type): OpenApiTypes.BINARY for media_type in media_types},
    )


def _named(kinds: Mapping[str, K], name: str) -> K:
    if name not in kinds:
        raise Http404("There is no such kind.")
    return kinds[name]


class _ServesFiles(viewsets.ViewSetMixin):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client may ask for text/csv, which no renderer knows: the view writes it itself."""
        return super().perform_content_negotiation(request, force=True)  # type: ignore[misc]


class UploadViewSet(
    _ServesFiles,
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.DestroyModelMixin,
    ActorViewSet[Upload],
):
    """Files on their way in. Upload one, poll it until it is `ready`, then confirm it."""

    def visible(self, actor: Actor) -> QuerySet[Upload]:
        uploads = selectors.uploads(actor)
        return uploads.defer("stored_report") if self.action == "list" else uploads

    def get_serializer_class(self) -> type[serializers.UploadSummarySerializer]:
        is_list = self.action == "list"
        return serializers.UploadSummarySerializer if is_list else serializers.UploadSerializer

    @extend_schema(
        request={MultiPartParser.media_type: serializers.NewUploadSerializer},
        responses={201: serializers.UploadSerializer},
    )
    def create(self, request: Request) -> Response:
        options = self.validated(serializers.NewUploadSerializer)
        kind, file = options.pop("kind"), options.pop("file")
        upload = services.upload_file(actor=self.actor, kind=kind, file=file, options=options)
        return self._current(upload, status.HTTP_201_CREATED)

    def perform_destroy(self, instance: Upload) -> None:
        services.discard(actor=self.actor, upload=instance)

    @extend_schema(request=serializers.ImportReadingSerializer)
    @action(detail=True, methods=["post"])
    def check(self, request: Request, pk: str) -> Response:
        """Check the file again, read in this way. Options that are not sent stay as they were."""
        upload = self.get_object()
        sent = self.validated(serializers.ImportReadingSerializer)
        reading = Reading(sent.pop("sheet"), sent.pop("encoding"), sent.pop("columns"))
        options = upload.options | sent
        services.check_again(actor=self.actor, upload=upload, reading=reading, options=options)
        return self._current(upload)

    @extend_schema(request=serializers.ImportConfirmationSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Import the file: all of its rows, or none."""
        upload = self.get_object()
        sent = self.validated(serializers.ImportConfirmationSerializer)
        services.confirm(actor=self.actor, upload=upload, **sent)
        return self._current(upload)

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=True)
    def problems(self, request: Request, pk: str) -> StreamingHttpResponse:
        """The report's problems as CSV."""
        return downloads.problems(self.get_object().report)

    def _current(self, upload: Upload, code: int = status.HTTP_200_OK) -> Response:
        """A small file has been read by now."""
        current = self.get_queryset().get(pk=upload.pk)
        return Response(self.get_serializer(current).data, code)


class ImportKindViewSet(_ServesFiles, viewsets.ViewSet):
    """The kinds of file that you may import, with their columns."""

    lookup_field = "name"

    @extend_schema(responses=serializers.ImportKindSerializer(many=True))
    def list(self, request: Request) -> Response:
        kinds = selectors.import_kinds(actor_of(request))
        context = {"request": request}
        return Response(serializers.ImportKindSerializer(kinds, many=True, context=context).data)

    @_file_schema(IMPORT_KINDS, "csv", "xlsx")
    @action(detail=True, url_path="template/(?P<ending>csv|xlsx)")
    def template(self, request: Request, name: str, ending: str) -> StreamingHttpResponse:
        actor = actor_of(request)
        kind = selectors.allowed_kind(actor, _named(IMPORT_KINDS, name).name)
        return downloads.template(actor, kind, ending)


class ExportViewSet(_ServesFiles, viewsets.ViewSet):
    """Every record of a kind that you may see, as a file."""

    lookup_field = "name"

    @extend_schema(responses=serializers.ExportKindSerializer(many=True))
    def list(self, request: Request) -> Response:
        return Response(serializers.ExportKindSerializer(EXPORT_KINDS.values(), many=True).data)

    @_file_schema(EXPORT_KINDS, *FORMATS)
    @action(detail=True, url_path=f"(?P<ending>{'|'.join(FORMATS)})")
    def file(self, request: Request, name: str, ending: str) -> StreamingHttpResponse:
        actor, kind = actor_of(request), _named(EXPORT_KINDS, name)
        return export_download(kind, ending, actor, kind.select(actor))
