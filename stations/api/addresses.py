from typing import Any

from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import actor_of
from core.api.exact import exact_data
from stations.addresses import LookUpFailed, look_up_address


class AddressSerializer(serializers.Serializer[Any]):
    address = serializers.CharField(max_length=300)


class AddressMatchSerializer(AddressSerializer):
    latitude = serializers.FloatField()
    longitude = serializers.FloatField()
    uncertainty_m = serializers.FloatField()


class AddressLookUpViewSet(viewsets.ViewSet):
    @extend_schema(
        request=AddressSerializer,
        responses={
            200: AddressMatchSerializer(many=True),
            424: OpenApiResponse(description="The geocoder gave no usable answer."),
        },
    )
    def create(self, request: Request) -> Response:
        """Send an address to the US Census geocoder. A POST keeps it out of access logs."""
        asked = exact_data(AddressSerializer(data=request.data, context={"request": request}))
        try:
            matches = look_up_address(actor=actor_of(request), **asked)
        except LookUpFailed as failure:
            return Response({"detail": str(failure)}, status=status.HTTP_424_FAILED_DEPENDENCY)
        return Response(AddressMatchSerializer(matches, many=True).data)
