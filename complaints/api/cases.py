from typing import Any

from django.db.models import F, Prefetch, QuerySet, prefetch_related_objects
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from complaints.api import case_serializers as shapes
from complaints.api.veiled import VeiledViewSet
from complaints.assessing import Assessor, rules_for
from complaints.filters import CaseFilter
from complaints.models.cases import Complaint, Party
from complaints.selectors.cases import determinations_of, history_of, notes_of, visible_cases
from complaints.selectors.splits import determinations_in_force
from complaints.services import decisions, intake
from complaints.services.notes import add_note
from core.access import Actor
from core.api.paging import NewestFirst
from core.api.views import EventSerializer

_CASE = shapes.ComplaintDetailSerializer


class _CasePages(NewestFirst):
    ordering = "-cursor"


class ComplaintViewSet(VeiledViewSet[Complaint]):
    serializer_class = _CASE
    filterset_class = CaseFilter

    def visible(self, actor: Actor) -> QuerySet[Complaint]:
        return visible_cases(actor).defer("search_text").prefetch_related("licensee")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        """The filters leave out a merged case, which is still read by its id."""
        return queryset if self.detail else super().filter_queryset(queryset)

    @extend_schema(responses=shapes.ComplaintSerializer(many=True))
    def list(self, request: Request) -> Response:
        rows = self.filter_queryset(self.get_queryset()).annotate(cursor=F("listed_id"))
        pages = _CasePages()
        cases = pages.paginate_queryset(rows, request) or []
        in_force = determinations_in_force([case.pk for case in cases])
        for case in cases:
            case.determination = in_force[case.pk]
        shown = self.veil.over(cases)
        return pages.get_paginated_response(shapes.ComplaintSerializer(shown, many=True).data)

    def retrieve(self, request: Request, pk: str) -> Response:
        return self._case(self.get_object())

    @extend_schema(request=shapes.IntakeSerializer, responses={201: _CASE})
    def create(self, request: Request) -> Response:
        """Log a complaint. It is determined at once, and its mail is queued."""
        case = intake.log_complaint(actor=self.actor, **self._intake())
        return self._case(case, status.HTTP_201_CREATED)

    @extend_schema(request=shapes.IntakeSerializer, responses=shapes.FindingSerializer)
    @action(detail=False, methods=["post"])
    def preview(self, request: Request) -> Response:
        """What the rule would say of this complaint. Saves nothing."""
        draft = intake.draft_complaint(actor=self.actor, **self._intake())
        return Response(shapes.FindingSerializer(Assessor().finding(draft)).data)

    @extend_schema(request=shapes.CorrectionSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        case = self.get_object()
        facts = self.validated(shapes.CorrectionSerializer, partial=True)
        return self._case(intake.correct_facts(actor=self.actor, case=case, **facts))

    @extend_schema(request=shapes.AssignmentSerializer)
    @action(detail=True, methods=["post"])
    def assign(self, request: Request, pk: str) -> Response:
        return self._decide(intake.assign, shapes.AssignmentSerializer)

    @extend_schema(request=shapes.OffenderSerializer)
    @action(detail=True, methods=["post"])
    def offender(self, request: Request, pk: str) -> Response:
        """Identify the offending transmitter, or withdraw that with null."""
        return self._decide(decisions.name_offender, shapes.OffenderSerializer)

    @extend_schema(request=shapes.ReviewSerializer)
    @action(detail=True, methods=["post"])
    def review(self, request: Request, pk: str) -> Response:
        return self._decide(decisions.review, shapes.ReviewSerializer)

    @extend_schema(request=shapes.OverrulingSerializer)
    @action(detail=True, methods=["post"])
    def overrule(self, request: Request, pk: str) -> Response:
        return self._decide(decisions.overrule, shapes.OverrulingSerializer)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def disclose(self, request: Request, pk: str) -> Response:
        """Let the licensees that a change of records brought in see the case."""
        return self._case(decisions.disclose(actor=self.actor, case=self.get_object()))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="send-determination")
    def send_determination(self, request: Request, pk: str) -> Response:
        """Send it to the parties' addresses that have not had it."""
        return self._case(decisions.send_determination(actor=self.actor, case=self.get_object()))

    @extend_schema(responses=shapes.DeterminationSerializer(many=True), filters=False)
    @action(detail=True)
    def determinations(self, request: Request, pk: str) -> Response:
        """Every determination of the case, the one in force first."""
        case = self.veil.one(self.get_object())
        rows = case.determinations.all()
        if case.veil:
            rows = rows.filter(pk__in=[one.pk for one in determinations_of(case)])
        return self.paged(rows, shapes.DeterminationSerializer)

    @extend_schema(responses=EventSerializer(many=True), filters=False)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        case = self.veil.one(self.get_object())
        return self.paged(history_of(self.actor, case), EventSerializer)

    @extend_schema(responses=shapes.NoteSerializer(many=True), filters=False)
    @action(detail=True)
    def notes(self, request: Request, pk: str) -> Response:
        return self.paged(notes_of(self.actor, self.get_object()), shapes.NoteSerializer)

    @extend_schema(request=shapes.NoteSerializer, responses={201: shapes.NoteSerializer})
    @notes.mapping.post
    def add_note(self, request: Request, pk: str) -> Response:
        case = self.get_object()
        note = add_note(actor=self.actor, case=case, **self.validated(shapes.NoteSerializer))
        return Response(shapes.NoteSerializer(note).data, status.HTTP_201_CREATED)

    def _intake(self) -> dict[str, Any]:
        given = self.validated(shapes.IntakeSerializer)
        licensee = given.setdefault("licensee", self.request.user.licensee)  # type: ignore[union-attr]
        given.setdefault("rule", rules_for(licensee)[0].citation)
        return given

    def _decide(self, service: Any, body: Any) -> Response:
        case = self.get_object()
        return self._case(service(actor=self.actor, case=case, **self.validated(body)))

    def _case(self, case: Complaint, code: int = status.HTTP_200_OK) -> Response:
        parties = Party.objects.select_related("licensee").order_by("licensee")
        prefetch_related_objects([case], Prefetch("parties", parties))
        return Response(self.get_serializer(case).data, code)
