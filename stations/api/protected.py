from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Actor
from core.api import fields
from core.api.views import Editable, HistoryViewSet, ReasonSerializer
from stations.exports.protected import TELEMETRY_COLUMNS, TV_COLUMNS
from stations.filters.protected import TelemetryFilter, TvStationFilter
from stations.models.protected import TelemetryReceiver, TvStation
from stations.selectors import protected as selectors
from stations.services import protected as services


class PlaceSerializer(serializers.ModelSerializer[Any]):
    version = fields.VersionField()
    latitude = fields.LatitudeField()
    longitude = fields.LongitudeField()


class TvStationSerializer(PlaceSerializer):
    class Meta:
        model = TvStation
        fields = ["id", "version", *TV_COLUMNS]


class TelemetryReceiverSerializer(PlaceSerializer):
    antenna_height_m = fields.NumberField(unit="m")
    ground_elevation_m = fields.NumberField(unit="m", required=False, allow_null=True)

    class Meta:
        model = TelemetryReceiver
        fields = ["id", "version", *TELEMETRY_COLUMNS]


class PlaceViewSet(Editable, HistoryViewSet[Any]):
    def perform_create(self, serializer: Any) -> None:
        serializer.validated_data.pop("version", None)
        serializer.instance = services.add_place(
            actor=self.actor, model=serializer.Meta.model, **serializer.validated_data
        )

    def perform_update(self, serializer: Any) -> None:
        serializer.instance = services.change_place(
            actor=self.actor, place=serializer.instance, **serializer.validated_data
        )

    @extend_schema(request=ReasonSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def remove(self, request: Request, pk: str) -> Response:
        place = self.get_object()
        services.remove_place(actor=self.actor, place=place, **self.validated(ReasonSerializer))
        return Response(status=status.HTTP_204_NO_CONTENT)


class TvStationViewSet(PlaceViewSet):
    serializer_class = TvStationSerializer
    filterset_class = TvStationFilter

    def visible(self, actor: Actor) -> QuerySet[TvStation]:
        return selectors.tv_stations()


class TelemetryReceiverViewSet(PlaceViewSet):
    serializer_class = TelemetryReceiverSerializer
    filterset_class = TelemetryFilter

    def visible(self, actor: Actor) -> QuerySet[TelemetryReceiver]:
        return selectors.telemetry_receivers()
