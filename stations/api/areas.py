from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Actor
from core.api import fields
from core.api.views import Editable, HistoryViewSet
from core.values import parse_frn
from stations.area_codes import parse_county_list, parse_markets
from stations.filters.areas import AreaFilter, HolderFilter
from stations.models.areas import CONTACT_FIELDS, AreaHolder, ServiceArea
from stations.selectors import areas as selectors
from stations.services import areas as services


def _codes(parse: Any, help_text: str) -> fields.ParsedField:
    return fields.ParsedField(parse=parse, required=False, allow_blank=True, help_text=help_text)


def _outline() -> serializers.DictField:
    return serializers.DictField(
        required=False, allow_null=True, help_text="A GeoJSON Polygon or MultiPolygon."
    )


class HolderSerializer(serializers.ModelSerializer[AreaHolder]):
    version = fields.VersionField()
    frn = _codes(parse_frn, "The FCC Registration Number.")
    keep = serializers.BooleanField(
        write_only=True, required=False, help_text="False lets imports replace the contact again."
    )

    class Meta:
        model = AreaHolder
        fields = ["id", "version", "name", "frn", *CONTACT_FIELDS, "contact_source", "keep"]
        read_only_fields = ["contact_source"]
        validators: list[Any] = []


class HolderViewSet(Editable, HistoryViewSet[AreaHolder]):
    """The licensees and lessees that get notices. Managers keep them up."""

    serializer_class = HolderSerializer
    filterset_class = HolderFilter

    def visible(self, actor: Actor) -> QuerySet[AreaHolder]:
        return selectors.all_holders()

    def perform_create(self, serializer: Any) -> None:
        given = serializer.validated_data
        wanted = {name: given[name] for name in ("name", "frn", *CONTACT_FIELDS) if name in given}
        serializer.instance = services.add_holder(actor=self.actor, **wanted)

    def perform_update(self, serializer: Any) -> None:
        serializer.instance = services.change_holder(
            actor=self.actor, holder=serializer.instance, **serializer.validated_data
        )


class ServiceAreaSerializer(serializers.ModelSerializer[ServiceArea]):
    version = fields.VersionField()
    holder_name = serializers.CharField(source="holder.name", read_only=True)
    state = serializers.CharField(read_only=True)
    expires = fields.DateField(required=False, allow_null=True)
    latitude = fields.LatitudeField(required=False, allow_null=True)
    longitude = fields.LongitudeField(required=False, allow_null=True)
    radius_km = fields.NumberField(unit="km", required=False, allow_null=True)
    counties = _codes(parse_county_list, "FIPS codes, with spaces between them.")
    market = _codes(parse_markets, "A Basic Trading Area, like BTA166.")
    geometry = _outline()
    excluded_counties = _codes(parse_county_list, "FIPS codes, with spaces between them.")
    excluded_market = _codes(parse_markets, "A Basic Trading Area, like BTA166.")
    excluded_geometry = _outline()

    class Meta:
        model = ServiceArea
        exclude = ["west", "south", "east", "north"]
        read_only_fields = ["uls_id", "doubt", "drawn_by_staff", "unplaced"]
        validators: list[Any] = []


class ServiceAreaViewSet(Editable, HistoryViewSet[ServiceArea]):
    """BRS, EBS and SDARS licences. One that has ended is retired, never deleted."""

    serializer_class = ServiceAreaSerializer
    filterset_class = AreaFilter

    def visible(self, actor: Actor) -> QuerySet[ServiceArea]:
        return selectors.all_areas()

    def perform_create(self, serializer: Any) -> None:
        serializer.validated_data.pop("version", None)
        serializer.instance = services.add_area(actor=self.actor, **serializer.validated_data)

    def perform_update(self, serializer: Any) -> None:
        serializer.instance = services.change_area(
            actor=self.actor, area=serializer.instance, **serializer.validated_data
        )

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Accept an area that the FCC's file left in doubt."""
        area = services.confirm_area(actor=self.actor, area=self.get_object())
        return Response(self.get_serializer(area).data)
