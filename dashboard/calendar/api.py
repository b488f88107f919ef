from datetime import timedelta
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import user_of
from core.agenda import CalendarEntry
from dashboard.calendar import feed, selectors

USUAL_SPAN = timedelta(days=90)


class SpanSerializer(serializers.Serializer[Any]):
    first = serializers.DateField(required=False, help_text="Today, if not given.")
    last = serializers.DateField(required=False, help_text="90 days from today, if not given.")


class CalendarEntrySerializer(serializers.Serializer[CalendarEntry]):
    uid = serializers.CharField(help_text="Stays the same when the date moves.")
    day = serializers.DateField()
    title = serializers.CharField()
    detail = serializers.CharField()
    url = serializers.CharField()
    is_legal = serializers.BooleanField(help_text="Set by a rule, and not by the licensee.")


class CalendarSerializer(serializers.Serializer[Any]):
    results = CalendarEntrySerializer(many=True)


class FeedSerializer(serializers.Serializer[Any]):
    url = serializers.CharField(allow_blank=True, help_text="Empty while you have no feed.")


class CalendarViewSet(viewsets.ViewSet):
    @extend_schema(parameters=[SpanSerializer], responses=CalendarSerializer)
    @action(detail=False)
    def entries(self, request: Request) -> Response:
        """Window ends, notice dates and your own targets, between two days."""
        span = SpanSerializer(data=request.query_params)
        span.is_valid(raise_exception=True)
        today = user_of(request).licensee.today
        days = {"first": today, "last": today + USUAL_SPAN, **span.validated_data}
        found = selectors.entries(user_of(request), **days)
        return Response(CalendarSerializer({"results": found}).data)

    @extend_schema(responses=FeedSerializer)
    @action(detail=False, url_path="feed")
    def address(self, request: Request) -> Response:
        """The address of your iCalendar feed."""
        return Response({"url": feed.feed_url(user_of(request))})

    @extend_schema(request=None, responses={201: FeedSerializer})
    @address.mapping.post
    def start_feed(self, request: Request) -> Response:
        """Make a new address. Any earlier one stops working."""
        return Response({"url": feed.start_feed(actor=user_of(request))}, status.HTTP_201_CREATED)

    @extend_schema(responses={204: None})
    @address.mapping.delete
    def stop_feed(self, request: Request) -> Response:
        """Revoke your feed's address."""
        feed.stop_feed(actor=user_of(request))
        return Response(status=status.HTTP_204_NO_CONTENT)
