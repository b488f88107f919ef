"""The steps of a case, and its documents, beneath `complaints/`."""

from collections.abc import Callable

from django.db.models import QuerySet
from django.http import FileResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from complaints.api.veiled import VeiledViewSet
from complaints.api.work import serializers as s
from complaints.casefile import responses
from complaints.casefile.log import log_response
from complaints.models.cases import Complaint
from complaints.selectors.cases import visible_cases
from complaints.selectors.complaint_log import log_request
from complaints.selectors.duplicates import likely_duplicates
from complaints.services.work import answers, closing, erasure, fixes, remedies
from core.access import Actor
from core.tables.writers import FORMATS
from stations.selectors.sites import transmitters

_PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}
_TABLES = {(200, FORMATS[name].content_type): OpenApiTypes.BINARY for name in ("csv", "xlsx")}


class CaseStepViewSet(VeiledViewSet[Complaint]):
    serializer_class = s.CaseStepSerializer
    filter_backends = ()
    pagination_class = None

    def visible(self, actor: Actor) -> QuerySet[Complaint]:
        return visible_cases(actor)

    def _take(self, step: Callable[..., Complaint], body: type[s.Body] | None = None) -> Response:
        case = self.get_object()
        case = step(actor=self.actor, case=case, **(self.validated(body) if body else {}))
        return Response(self.get_serializer(case).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def investigate(self, request: Request, pk: str) -> Response:
        """Start work on a new case."""
        return self._take(fixes.investigate)

    @extend_schema(request=s.ResolveSerializer)
    @action(detail=True, methods=["post"])
    def resolve(self, request: Request, pk: str) -> Response:
        """We think it is fixed. A remedy that worked takes this step by itself."""
        return self._take(fixes.resolve, s.ResolveSerializer)

    @extend_schema(request=s.VerdictSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """The complainant says that it is fixed."""
        return self._take(fixes.confirm_fix, s.VerdictSerializer)

    @extend_schema(request=s.VerdictSerializer)
    @action(detail=True, methods=["post"], url_path="not-fixed")
    def not_fixed(self, request: Request, pk: str) -> Response:
        """The complainant says that it is not fixed."""
        return self._take(fixes.report_not_fixed, s.VerdictSerializer)

    @extend_schema(request=s.CloseSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        """Close the case. Only a confirmed fix or a recorded stop needs no reason."""
        return self._take(closing.close_case, s.CloseSerializer)

    @extend_schema(request=s.ReopenSerializer)
    @action(detail=True, methods=["post"])
    def reopen(self, request: Request, pk: str) -> Response:
        """Reopen the case, which is then assessed again."""
        return self._take(closing.reopen_case, s.ReopenSerializer)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="mark-read")
    def mark_read(self, request: Request, pk: str) -> Response:
        """Take the case's replies off your licensee's Today page."""
        return self._take(answers.mark_read)

    @extend_schema(request=s.EraseSerializer)
    @action(detail=True, methods=["post"])
    def erase(self, request: Request, pk: str) -> Response:
        """Erase the complainant's personal details from a closed case, for good."""
        return self._take(erasure.erase_complainant, s.EraseSerializer)

    @extend_schema(request=s.AdviceSerializer, responses={201: s.RemedySerializer})
    @action(detail=True, methods=["post"])
    def advise(self, request: Request, pk: str) -> Response:
        """Send the rule's letter of technical advice, if it has one."""
        case = self.get_object()
        remedy = remedies.give_advice(
            actor=self.actor, case=case, **self.validated(s.AdviceSerializer)
        )
        return Response(s.RemedySerializer(remedy).data, status=201)

    @extend_schema(responses=_PDF)
    @action(detail=True, url_path="advice-letter")
    def advice_letter(self, request: Request, pk: str) -> FileResponse:
        """That letter, to print."""
        return responses.advice_letter(self.veil.one(self.get_object()))

    @extend_schema(responses=_PDF)
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        """The case file, as one PDF."""
        return responses.as_pdf(self.actor, self.get_object())

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=True)
    def archive(self, request: Request, pk: str) -> FileResponse:
        """The case file with its attachments and mail, as a ZIP."""
        return responses.as_zip(self.actor, self.get_object())

    @extend_schema(request=s.DuplicateQuerySerializer, responses=s.DuplicateSerializer(many=True))
    @action(detail=False, methods=["post"])
    def duplicates(self, request: Request) -> Response:
        """Cases that a complaint may repeat. It is a POST to keep personal details out of logs."""
        found = likely_duplicates(self.actor, **self.validated(s.DuplicateQuerySerializer))
        return Response(s.DuplicateSerializer(found, many=True).data)

    @extend_schema(parameters=[s.LogQuerySerializer], responses=_PDF | _TABLES)
    @action(detail=False)
    def log(self, request: Request) -> HttpResponseBase:
        """A station's complaint log for a period, as a file."""
        query = s.LogQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        asked = dict(query.validated_data)
        station = get_object_or_404(transmitters(self.actor), pk=asked.pop("transmitter"))
        file_type = asked.pop("export")
        return log_response(self.actor, log_request(station, **asked), file_type)
