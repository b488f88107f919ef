from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Licensee
from complaints.api.veiled import VeiledViewSet
from complaints.models.costs import CENT, Cost, LedgerEntry
from complaints.selectors.cases import get_case
from complaints.selectors.costs import visible_costs, visible_entries
from complaints.services import costs as services
from core.access import Actor
from core.api.fields import DateField, MoneyField
from core.api.views import ReasonSerializer
from core.filters import IdFilter


def licensee_field(**options: Any) -> "serializers.PrimaryKeyRelatedField[Licensee]":
    return serializers.PrimaryKeyRelatedField(
        queryset=Licensee.objects.filter(merged_into=None),
        pk_field=serializers.IntegerField(),
        **options,
    )


class CostSerializer(serializers.ModelSerializer[Cost]):
    awaits_refund = serializers.BooleanField(read_only=True)

    class Meta:
        model = Cost
        fields = read_only_fields = [
            *("id", "complaint", "description", "amount", "spent_on", "paid_by"),
            *("spent_by_complainant", "awaits_refund", "refunded_on", "imported", "voided"),
        ]


class NewCostSerializer(serializers.Serializer[Any]):
    complaint = serializers.IntegerField(min_value=1)
    description = serializers.CharField(max_length=200)
    amount = MoneyField(min_value=CENT)
    spent_on = DateField()
    paid_by = licensee_field(
        allow_null=True, help_text="Null if the complainant spent it and is due a refund."
    )


class RefundSerializer(serializers.Serializer[Any]):
    paid_by = licensee_field()
    refunded_on = DateField()


class CostFilter(filters.FilterSet):
    complaint = IdFilter()
    paid_by = IdFilter()
    voided = filters.BooleanFilter()
    spent_by_complainant = filters.BooleanFilter()


class CostViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, VeiledViewSet[Cost]):
    """What was spent on cases. A cost is voided, never edited."""

    serializer_class = CostSerializer
    filterset_class = CostFilter

    def visible(self, actor: Actor) -> QuerySet[Cost]:
        return visible_costs(actor)

    @extend_schema(request=NewCostSerializer, responses={201: CostSerializer})
    def create(self, request: Request) -> Response:
        data = self.validated(NewCostSerializer)
        case = get_case(self.actor, data.pop("complaint"))
        cost = services.record_cost(actor=self.actor, case=case, **data)
        return Response(self.get_serializer(cost).data, status.HTTP_201_CREATED)

    @extend_schema(request=RefundSerializer, responses=CostSerializer)
    @action(detail=True, methods=["post"])
    def refund(self, request: Request, pk: str) -> Response:
        """Record that a licensee refunded what the complainant spent."""
        cost = self.get_object()
        cost = services.refund_cost(actor=self.actor, cost=cost, **self.validated(RefundSerializer))
        return Response(self.get_serializer(cost).data)

    @extend_schema(request=ReasonSerializer, responses=CostSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        """Void a cost. Its shares are reversed by adjusting entries."""
        cost = self.get_object()
        cost = services.void_cost(actor=self.actor, cost=cost, **self.validated(ReasonSerializer))
        return Response(self.get_serializer(cost).data)


class LedgerEntrySerializer(serializers.ModelSerializer[LedgerEntry]):
    class Meta:
        model = LedgerEntry
        fields = read_only_fields = [
            *("id", "complaint", "cost", "licensee", "owed_to"),
            *("amount", "dated", "posted_at", "adjusts"),
        ]


class LedgerFilter(filters.FilterSet):
    complaint = IdFilter()
    cost = IdFilter()
    licensee = IdFilter()


class LedgerViewSet(mixins.ListModelMixin, VeiledViewSet[LedgerEntry]):
    """Each licensee's share of each cost, and every later adjustment."""

    serializer_class = LedgerEntrySerializer
    filterset_class = LedgerFilter

    def visible(self, actor: Actor) -> QuerySet[LedgerEntry]:
        return visible_entries(actor)
