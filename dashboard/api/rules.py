from typing import Any, cast

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import actor_of, require_admin
from core.api.exact import exact_data
from core.api.fields import DateField
from dashboard.selectors.rules import get_rule, listed_rules
from dashboard.services.rules import record_end, remove_end


class ReadingSerializer(serializers.Serializer[Any]):
    citation = serializers.CharField()
    text = serializers.CharField()


class RuleEndSerializer(serializers.Serializer[Any]):
    ended_on = DateField(help_text="The first day on which the rule no longer applies.")
    source = serializers.CharField(  # type: ignore[assignment]
        max_length=2000, help_text="The order or notice that ended it."
    )


class RuleSerializer(serializers.Serializer[Any]):
    slug = serializers.CharField(source="text.slug")
    citation = serializers.CharField(source="text.citation")
    title = serializers.CharField(source="text.title")
    summary = serializers.CharField(source="text.summary")
    edition = serializers.CharField(source="text.edition")
    services = serializers.ListField(source="text.services", child=serializers.CharField())
    in_force_from = serializers.DateField(source="text.in_force_from", allow_null=True)
    removed_on = serializers.DateField(source="text.removed_on", allow_null=True)
    end = RuleEndSerializer(allow_null=True, help_text="An administrator's record, if any.")
    readings = ReadingSerializer(source="text.readings", many=True)


class RulePages(PageNumberPagination):
    page_size = 50


_SLUG = [OpenApiParameter("slug", str, OpenApiParameter.PATH, description="Such as 27-58-e.")]


class RuleViewSet(viewsets.GenericViewSet[Any]):
    """The rules, each with its edition, dates in force and readings."""

    serializer_class = RuleSerializer
    pagination_class = RulePages
    filter_backends = ()
    lookup_field = "slug"

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(cast(Any, listed_rules()))
        return self.get_paginated_response(RuleSerializer(page, many=True).data)

    @extend_schema(parameters=_SLUG)
    def retrieve(self, request: Request, slug: str) -> Response:
        return Response(RuleSerializer(get_rule(slug)).data)

    @extend_schema(parameters=_SLUG, request=RuleEndSerializer, responses=RuleSerializer)
    @action(detail=True, methods=["put"])
    def end(self, request: Request, slug: str) -> Response:
        """Record the rule's end date. For administrators."""
        actor = actor_of(request)
        require_admin(actor)
        end = exact_data(RuleEndSerializer(data=request.data, context={"request": request}))
        record_end(actor=actor, text=get_rule(slug).text, **end)
        return self.retrieve(request, slug)

    @extend_schema(parameters=_SLUG)
    @end.mapping.delete
    def remove_end(self, request: Request, slug: str) -> Response:
        """Remove the recorded end date. For administrators."""
        remove_end(actor=actor_of(request), text=get_rule(slug).text)
        return Response(status=status.HTTP_204_NO_CONTENT)
