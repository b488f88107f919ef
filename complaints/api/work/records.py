"""The records of work. Each list takes `?complaint=`."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import FileResponse
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from complaints.api.veiled import VeiledViewSet
from complaints.api.work import serializers as s
from complaints.models.cases import Complaint
from complaints.models.work import Activity, Attachment, Remedy, Reply, Shutdown
from complaints.privacy.screens import own_or_trusted
from complaints.selectors.cases import get_case, on_visible_cases
from complaints.selectors.shutdowns import visible_shutdowns
from complaints.selectors.work import visible_replies
from complaints.services.work import activities, attachments, remedies, shutdown, voiding
from core import files
from core.access import Actor
from core.api.views import ReasonSerializer
from core.filters import IdFilter

M = TypeVar("M", bound=Model)


class ByCase(filters.FilterSet):
    complaint = IdFilter("complaint_id")


class RecordViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, VeiledViewSet[M]):
    filterset_class = ByCase

    def add(self, service: Callable[..., M], body: type[s.Body]) -> Response:
        fields = self.validated(body)
        case = get_case(self.actor, fields.pop("complaint"))
        record = service(actor=self.actor, case=case, **fields)
        return Response(self.get_serializer(record).data, status=201)

    def change(self, service: Callable[..., M], name: str, body: type[s.Body]) -> Response:
        record = self.get_object()
        record = service(actor=self.actor, **{name: record}, **self.validated(body))
        return Response(self.get_serializer(record).data)


class ActivityViewSet(RecordViewSet[Activity]):
    """Calls, attempts, visits and measurements, and the lines that steps add to the work log."""

    serializer_class = s.ActivitySerializer

    def visible(self, actor: Actor) -> QuerySet[Activity]:
        return on_visible_cases(actor, Activity.objects.all())

    @extend_schema(request=s.NewActivitySerializer)
    def create(self, request: Request) -> Response:
        return self.add(activities.record_activity, s.NewActivitySerializer)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def strike(self, request: Request, pk: str) -> Response:
        """Mark an entry as a mistake."""
        return self.change(activities.strike_activity, "activity", ReasonSerializer)


class RemedyViewSet(RecordViewSet[Remedy]):
    """Remedies tried, with their results."""

    serializer_class = s.RemedySerializer

    def visible(self, actor: Actor) -> QuerySet[Remedy]:
        return on_visible_cases(actor, Remedy.objects.all())

    @extend_schema(request=s.NewRemedySerializer)
    def create(self, request: Request) -> Response:
        return self.add(remedies.try_remedy, s.NewRemedySerializer)

    @extend_schema(request=s.RemedyResultSerializer)
    @action(detail=True, methods=["post"])
    def result(self, request: Request, pk: str) -> Response:
        """Record whether it worked."""
        return self.change(remedies.record_result, "remedy", s.RemedyResultSerializer)

    @extend_schema(request=s.VoidRemedySerializer)
    @action(detail=True, methods=["post"])
    def strike(self, request: Request, pk: str) -> Response:
        """Void a mistaken remedy. The case goes on as if it had never been recorded."""
        return self.change(voiding.strike_remedy, "remedy", s.VoidRemedySerializer)


class AttachmentViewSet(RecordViewSet[Attachment]):
    """Photos and documents."""

    serializer_class = s.AttachmentSerializer

    def visible(self, actor: Actor) -> QuerySet[Attachment]:
        rows = on_visible_cases(actor, Attachment.objects.select_related("file"))
        return own_or_trusted(actor, rows)

    @extend_schema(request={MultiPartParser.media_type: s.NewAttachmentSerializer})
    def create(self, request: Request) -> Response:
        def attach(*, actor: Actor, case: Complaint, file: Any, caption: str) -> Attachment:
            return attachments.attach_files(
                actor=actor, case=case, uploads=[file], caption=caption
            )[0]

        return self.add(attach, s.NewAttachmentSerializer)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True)
    def content(self, request: Request, pk: str) -> FileResponse:
        """The file itself."""
        return files.serve(self.get_object().file)

    @extend_schema(request=ReasonSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def remove(self, request: Request, pk: str) -> Response:
        """Delete the file for good."""
        attachments.remove_attachment(
            actor=self.actor, attachment=self.get_object(), **self.validated(ReasonSerializer)
        )
        return Response(status=204)


class ReplyViewSet(RecordViewSet[Reply]):
    """E-mail replies that were filed to a case."""

    serializer_class = s.ReplySerializer

    def visible(self, actor: Actor) -> QuerySet[Reply]:
        return visible_replies(actor)


class ShutdownViewSet(RecordViewSet[Shutdown]):
    """Cases on which remedies have failed. Adding one records that no remedy is left."""

    serializer_class = s.ShutdownSerializer

    def visible(self, actor: Actor) -> QuerySet[Shutdown]:
        return visible_shutdowns(actor)

    @extend_schema(request=s.NewShutdownSerializer)
    def create(self, request: Request) -> Response:
        return self.add(shutdown.declare_remedies_failed, s.NewShutdownSerializer)

    @extend_schema(request=s.ShutdownDecisionSerializer)
    @action(detail=True, methods=["post"])
    def decide(self, request: Request, pk: str) -> Response:
        """A manager's decision, where the rule does not bind."""
        return self.change(shutdown.decide_shutdown, "shutdown", s.ShutdownDecisionSerializer)

    @extend_schema(request=s.ShutdownStopSerializer)
    @action(detail=True, methods=["post"])
    def stop(self, request: Request, pk: str) -> Response:
        """Record the stop, which writes the power history."""
        return self.change(shutdown.record_stop, "shutdown", s.ShutdownStopSerializer)

    @extend_schema(request=s.ShutdownResumeSerializer)
    @action(detail=True, methods=["post"])
    def resume(self, request: Request, pk: str) -> Response:
        """Go back on the air, once a remedy that worked is on record."""
        return self.change(shutdown.resume, "shutdown", s.ShutdownResumeSerializer)
