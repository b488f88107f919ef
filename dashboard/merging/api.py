"""`merge/` on a licensee, a tower and a case. The record in the path is merged into the other."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Licensee
from accounts.selectors import licensees_ever
from complaints.models.cases import Complaint
from complaints.selectors.cases import visible_cases
from core.access import Actor, Role, require_admin, require_role
from core.api.views import ActorViewSet, ReasonSerializer
from dashboard.merging.cases import merge_cases
from dashboard.merging.licensees import merge_licensees
from dashboard.merging.report import Report
from dashboard.merging.towers import merge_towers, require_may_merge_towers
from stations.models.sites import Tower
from stations.selectors.sites import towers_ever

M = TypeVar("M", bound=Model)


class MergeSerializer(ReasonSerializer):
    into = serializers.IntegerField(
        min_value=1, max_value=10**18, help_text="The id of the record that stays."
    )


class CaseStateSerializer(serializers.Serializer[Any]):
    reference = serializers.CharField()
    decision = serializers.CharField()
    shares = serializers.CharField(allow_blank=True)
    needs_review = serializers.BooleanField()


class CaseChangeSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    before = CaseStateSerializer()
    after = CaseStateSerializer()


class MergeReportSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(help_text="Of the record that stays.")
    moves = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    cases = CaseChangeSerializer(many=True)


class _Merges(ActorViewSet[M]):
    serializer_class = MergeReportSerializer
    service: Callable[..., Report]

    def require_permission(self, merged: M) -> None:
        raise NotImplementedError

    @extend_schema(request=MergeSerializer)
    @action(detail=True, methods=["post"])
    def merge(self, request: Request, pk: str) -> Response:
        """Merge this record into another, for good. Answers with what changed."""
        merged = self.get_object()
        self.require_permission(merged)
        given = self.validated(MergeSerializer)
        into = self.get_queryset().filter(pk=given["into"]).first()
        if into is None:
            raise serializers.ValidationError(
                {"into": [f"There is no such {merged._meta.verbose_name}."]}
            )
        report = self.service(actor=self.actor, merged=merged, into=into, reason=given["reason"])
        return Response(MergeReportSerializer({"id": into.pk, **vars(report)}).data)


class LicenseeMergeViewSet(_Merges[Licensee]):
    service = staticmethod(merge_licensees)

    def visible(self, actor: Actor) -> QuerySet[Licensee]:
        return licensees_ever(actor)

    def require_permission(self, merged: Licensee) -> None:
        require_admin(self.actor)


class TowerMergeViewSet(_Merges[Tower]):
    service = staticmethod(merge_towers)

    def visible(self, actor: Actor) -> QuerySet[Tower]:
        return towers_ever(actor)

    def require_permission(self, merged: Tower) -> None:
        require_may_merge_towers(self.actor, merged)


class CaseMergeViewSet(_Merges[Complaint]):
    service = staticmethod(merge_cases)

    def visible(self, actor: Actor) -> QuerySet[Complaint]:
        return visible_cases(actor)

    def require_permission(self, merged: Complaint) -> None:
        require_role(self.actor, Role.STAFF, merged.licensee_id)
