from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import actor_of
from core.agenda import Item, Urgency
from dashboard import agenda


class TodayLineSerializer(serializers.Serializer[Item]):
    urgency = serializers.ChoiceField([(one.value, one.name.lower()) for one in Urgency])
    title = serializers.CharField()
    detail = serializers.CharField()
    action = serializers.CharField()
    url = serializers.CharField()
    due = serializers.DateField(allow_null=True)


class TodaySerializer(serializers.Serializer[Any]):
    results = TodayLineSerializer(many=True)


class TodayViewSet(viewsets.ViewSet):
    @extend_schema(responses=TodaySerializer)
    @action(detail=False)
    def lines(self, request: Request) -> Response:
        """What needs the caller, the most urgent first."""
        lines = agenda.needs_attention(actor_of(request))
        return Response(TodaySerializer({"results": lines}).data)
