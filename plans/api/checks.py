from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import FileResponse, Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import files
from core.access import Actor
from core.api import fields
from core.api.views import ActorViewSet, ReasonSerializer
from core.filters import IdFilter
from plans.models.checks import CheckEvidence
from plans.models.plans import Plan
from plans.selectors.checks import sections_of, visible_evidence
from plans.selectors.plans import visible_plans
from plans.services.checks import record_evidence, withdraw_evidence
from rulebook.site_checks.facts import EvidenceKind
from rulebook.site_checks.rule import Result

EVIDENCE_KINDS = [(kind.value, kind.label) for kind in EvidenceKind]
RESULTS = [(result.value, result.label) for result in Result]


class FigureSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    value = serializers.CharField()


class SiteCheckSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    rule = serializers.CharField()
    overview = serializers.CharField(allow_blank=True)
    subject = serializers.CharField()
    result = serializers.ChoiceField(RESULTS)
    explanation = serializers.CharField()
    distance_km = serializers.FloatField(allow_null=True)
    figures = FigureSerializer(many=True)
    advisory = serializers.BooleanField(help_text="The rule had ended by the plan's start.")
    blocks_start = serializers.BooleanField()
    accepts = serializers.ListField(child=serializers.ChoiceField(EVIDENCE_KINDS))


class CheckEvidenceSerializer(serializers.ModelSerializer[CheckEvidence]):
    file_name = serializers.CharField(source="file.name", allow_null=True, read_only=True)

    class Meta:
        model = CheckEvidence
        exclude = ["file"]


class NewEvidenceSerializer(serializers.Serializer[Any]):
    check_key = serializers.CharField(max_length=40)
    kind = serializers.ChoiceField(EVIDENCE_KINDS)
    given_by = serializers.CharField(max_length=200)
    given_on = fields.DateField()
    field_strength_dbu = fields.NumberField(required=False, allow_null=True)
    note = serializers.CharField(max_length=5000, required=False, allow_blank=True)
    file = serializers.FileField(required=False)


class PlanChecksViewSet(ActorViewSet[Plan]):
    pagination_class = None
    filter_backends = ()

    def visible(self, actor: Actor) -> QuerySet[Plan]:
        return visible_plans(actor)

    @extend_schema(responses=SiteCheckSerializer(many=True))
    @action(detail=True, url_path="site-checks")
    def checks(self, request: Request, pk: str) -> Response:
        """Every site check of the plan, with its figures."""
        rows = [
            {
                "key": check.key,
                "rule": section.text.citation,
                "overview": section.overview,
                "subject": check.subject,
                "result": check.result,
                "explanation": check.sentence,
                "distance_km": check.distance_km,
                "figures": [{"name": name, "value": value} for name, value in check.figures],
                "advisory": section.advisory,
                "blocks_start": section.blocks(check),
                "accepts": check.accepts,
            }
            for section in sections_of(self.get_object())
            for check in section.checks
        ]
        return Response(SiteCheckSerializer(rows, many=True).data)

    @extend_schema(request=NewEvidenceSerializer, responses={201: CheckEvidenceSerializer})
    @action(detail=True, methods=["post"], url_path="site-checks/evidence")
    def evidence(self, request: Request, pk: str) -> Response:
        """Record a field strength, study, consent, agreement or acceptance for one check."""
        plan = self.get_object()
        saved = record_evidence(
            actor=self.actor, plan=plan, **self.validated(NewEvidenceSerializer)
        )
        return Response(CheckEvidenceSerializer(saved).data, status.HTTP_201_CREATED)


class EvidenceFilter(django_filters.FilterSet):
    plan = IdFilter()
    withdrawn = django_filters.BooleanFilter()


class EvidenceViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet[CheckEvidence]
):
    serializer_class = CheckEvidenceSerializer
    filterset_class = EvidenceFilter

    def visible(self, actor: Actor) -> QuerySet[CheckEvidence]:
        return visible_evidence(actor)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        evidence = withdraw_evidence(
            actor=self.actor, evidence=self.get_object(), **self.validated(ReasonSerializer)
        )
        return Response(CheckEvidenceSerializer(evidence).data)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        stored = self.get_object().file
        if stored is None:
            raise Http404("No document is attached.")
        return files.serve(stored)
