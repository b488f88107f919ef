from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import selectors
from core.access import Actor, Agent, actor_of
from core.api.exact import exact_data, refuse_unknown_fields
from core.audit import topic_of
from core.models import Event

M = TypeVar("M", bound=Model)
AnySerializer = type[serializers.Serializer[Any]]
_SCHEMA_READER = Agent("Schema", licensee_id=0)


class ActorViewSet(viewsets.GenericViewSet[M]):
    """Reads through the selector in `visible`. Add DRF's mixins, and write through services."""

    lookup_value_regex = r"[0-9]{1,18}"

    def visible(self, actor: Actor) -> QuerySet[M]:
        raise NotImplementedError

    @property
    def actor(self) -> Actor:
        return (
            _SCHEMA_READER if getattr(self, "swagger_fake_view", False) else actor_of(self.request)
        )

    def get_queryset(self) -> QuerySet[M]:
        return self.visible(self.actor)

    def get_serializer(self, *args: Any, **options: Any) -> Any:
        serializer: Any = super().get_serializer(*args, **options)
        if "data" in options:
            refuse_unknown_fields(serializer)
        return serializer

    def validated(self, serializer: AnySerializer, *, partial: bool = False) -> dict[str, Any]:
        """The body of an action's request, checked by that serializer."""
        body = serializer(
            data=self.request.data, partial=partial, context=self.get_serializer_context()
        )
        # A record may be sent back as it was read.
        is_whole_record = self.action in ("create", "update", "partial_update")
        return exact_data(body, self.get_serializer().fields if is_whole_record else ())

    def paged(self, rows: QuerySet[Any], serializer: AnySerializer) -> Response:
        """A page of rows other than the view's own."""
        page = serializer(
            self.paginate_queryset(rows), many=True, context=self.get_serializer_context()
        )
        return self.get_paginated_response(page.data)


class Editable(
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.CreateModelMixin,
    mixins.UpdateModelMixin,
):
    """Everything but deletion."""


class ReasonSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=5000)


class EventSerializer(serializers.ModelSerializer[Event]):
    class Meta:
        model = Event
        fields = ["id", "at", "actor_name", "action", "summary", "reason", "before", "after"]


class HistoryViewSet(ActorViewSet[M]):
    """Adds `history/` to each record."""

    @extend_schema(responses=EventSerializer(many=True), filters=False)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        events = selectors.history(self.actor, topic_of(self.get_object()))
        return self.paged(events, EventSerializer)
