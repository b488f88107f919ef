from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from complaints.api.costs import licensee_field
from complaints.models.costs import SharingAgreement, SplitMethod
from complaints.selectors.agreements import visible_agreements
from complaints.services.agreements import add_agreement, remove_agreement
from core.access import Actor
from core.api.fields import DateField
from core.api.views import ActorViewSet, ReasonSerializer
from core.filters import IdFilter
from stations.api.site_serializers import TowerField


class AgreedPercentageSerializer(serializers.Serializer[Any]):
    licensee = licensee_field()
    percent = serializers.DecimalField(max_digits=5, decimal_places=2, min_value=0, max_value=100)


class SharingAgreementSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    tower = TowerField(pk_field=serializers.IntegerField())
    effective_from = DateField(help_text="It governs complaints received from this day.")
    method = serializers.ChoiceField(SplitMethod.choices)
    percentages = AgreedPercentageSerializer(many=True, required=False)
    note = serializers.CharField(max_length=2000, required=False, allow_blank=True)

    def validate_percentages(self, parts: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if len({part["licensee"] for part in parts}) < len(parts):
            raise serializers.ValidationError("A licensee is listed twice.")
        return parts


class AgreementFilter(filters.FilterSet):
    tower = IdFilter()


class AgreementViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet[SharingAgreement]
):
    """How the licensees on a tower split remedy costs."""

    serializer_class = SharingAgreementSerializer
    filterset_class = AgreementFilter

    def visible(self, actor: Actor) -> QuerySet[SharingAgreement]:
        return visible_agreements(actor)

    def create(self, request: Request) -> Response:
        data = self.validated(SharingAgreementSerializer)
        percentages = {part["licensee"]: part["percent"] for part in data.pop("percentages", ())}
        agreement = add_agreement(actor=self.actor, percentages=percentages, **data)
        return Response(SharingAgreementSerializer(agreement).data, status.HTTP_201_CREATED)

    @extend_schema(request=ReasonSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def remove(self, request: Request, pk: str) -> Response:
        """Remove one recorded by mistake. The cases that it governed are split again."""
        agreement = self.get_object()
        remove_agreement(actor=self.actor, agreement=agreement, **self.validated(ReasonSerializer))
        return Response(status=status.HTTP_204_NO_CONTENT)
