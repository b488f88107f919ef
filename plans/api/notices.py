from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Actor
from core.api import fields
from core.api.views import ActorViewSet, HistoryViewSet, ReasonSerializer
from plans.api.decisions import AnswerReviewSerializer, UnreadAnswerSerializer
from plans.api.plans import PDF
from plans.downloads import letters_response, staff_enclosure_response
from plans.filters import NoticeFilter
from plans.models.notices import PAPER_METHODS, Concern, Notice, NoticeSite, NoticeState
from plans.selectors.answers import unread_answers_to
from plans.selectors.notices import visible_concerns, visible_notices
from plans.services import evidence
from plans.services.answers import review_answer
from plans.services.sending import send_again


class NoticeSiteSerializer(serializers.ModelSerializer[NoticeSite]):
    parameters = serializers.DictField(help_text="The plan as this notice described it.")

    class Meta:
        model = NoticeSite
        fields = ["plan", "parameters"]


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    number = serializers.CharField()
    state = serializers.ChoiceField(NoticeState.choices)
    body = serializers.CharField(source="readable_body")
    sites = NoticeSiteSerializer(many=True)

    class Meta:
        model = Notice
        fields = [
            *("id", "number", "licensee", "citation", "state", "method", "issued_at", "issued_by"),
            *("holder", "addressee", "attention", "email", "postal_address", "subject", "body"),
            *("sites", "message", "posted_on", "tracking_number"),
            *("acknowledged_at", "acknowledged_by", "receipt_on", "receipt_evidence"),
            "undelivered_reason",
        ]


class PostingSerializer(serializers.Serializer[Any]):
    posted_on = fields.DateField()
    method = serializers.ChoiceField(PAPER_METHODS, required=False)
    tracking_number = serializers.CharField(max_length=100, required=False, allow_blank=True)


class ReceiptSerializer(serializers.Serializer[Any]):
    receipt_on = fields.DateField()
    receipt_evidence = serializers.CharField(max_length=5000)


class SendAgainSerializer(serializers.Serializer[Any]):
    by_post = serializers.BooleanField(default=False)
    email = serializers.EmailField(required=False, allow_blank=True, max_length=254)
    attention = serializers.CharField(required=False, allow_blank=True, max_length=200)
    postal_address = serializers.CharField(required=False, allow_blank=True, max_length=1000)


class NoticeViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, HistoryViewSet[Notice]):
    """Notices as they were issued. The mail server's replies are on each one's `message`."""

    serializer_class = NoticeSerializer
    filterset_class = NoticeFilter

    def visible(self, actor: Actor) -> QuerySet[Notice]:
        return visible_notices(actor).prefetch_related("sites")

    @extend_schema(responses=PDF)
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponseBase:
        """The attachment or the letter, as it was sent."""
        return staff_enclosure_response(self.actor, self.get_object(), "pdf")

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=True)
    def csv(self, request: Request, pk: str) -> HttpResponseBase:
        """Its sites, as they were sent."""
        return staff_enclosure_response(self.actor, self.get_object(), "csv")

    @extend_schema(responses=PDF, filters=True)
    @action(detail=False, pagination_class=None)
    def letters(self, request: Request) -> HttpResponseBase:
        """The letters that are waiting to be posted, in one file."""
        return letters_response(self.actor, self.filter_queryset(visible_notices(self.actor)))

    @extend_schema(request=PostingSerializer)
    @action(detail=True, methods=["post"])
    def posting(self, request: Request, pk: str) -> Response:
        """Records that a letter was posted, faxed or handed over."""
        return self._apply(evidence.record_posting, PostingSerializer)

    @extend_schema(request=ReceiptSerializer)
    @action(detail=True, methods=["post"])
    def receipt(self, request: Request, pk: str) -> Response:
        """Records a return receipt, a fax log or an e-mail receipt."""
        return self._apply(evidence.record_receipt, ReceiptSerializer)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def undelivered(self, request: Request, pk: str) -> Response:
        """Undoes a notice that came back or reached the wrong people."""
        return self._apply(evidence.record_undelivered, ReasonSerializer)

    @extend_schema(request=SendAgainSerializer)
    @action(detail=True, methods=["post"], url_path="send-again")
    def send_again(self, request: Request, pk: str) -> Response:
        """Answers with the new notice. A manager may correct the holder's contact first."""
        return self._apply(send_again, SendAgainSerializer)

    @extend_schema(responses=UnreadAnswerSerializer(many=True), filters=False)
    @action(detail=True, url_path="unread-answers", pagination_class=None)
    def unread_answers(self, request: Request, pk: str) -> Response:
        """Replies and doubtful reports. Each holds the notice's plans until it is reviewed."""
        answers = unread_answers_to(self.get_object())
        return Response(UnreadAnswerSerializer(answers, many=True).data)

    @extend_schema(request=AnswerReviewSerializer)
    @action(detail=True, methods=["post"], url_path="review-answer")
    def review_answer(self, request: Request, pk: str) -> Response:
        """Says what an answer shows: a receipt, that the notice did not arrive, or neither."""
        return self._apply(review_answer, AnswerReviewSerializer)

    def _apply(
        self, service: Callable[..., Notice], body: type[serializers.Serializer[Any]]
    ) -> Response:
        notice = service(actor=self.actor, notice=self.get_object(), **self.validated(body))
        return Response(NoticeSerializer(notice).data)


class ConcernSerializer(serializers.ModelSerializer[Concern]):
    class Meta:
        model = Concern
        fields = ["id", "notice", "raised_at", "raised_by", "text", "outcome"]


class ConcernOutcomeSerializer(serializers.Serializer[Any]):
    outcome = serializers.CharField(max_length=5000)


class ConcernViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet[Concern]):
    """What recipients of notices have raised through their links."""

    serializer_class = ConcernSerializer

    def visible(self, actor: Actor) -> QuerySet[Concern]:
        return visible_concerns(actor)

    @extend_schema(request=ConcernOutcomeSerializer)
    @action(detail=True, methods=["post"])
    def settle(self, request: Request, pk: str) -> Response:
        """Records what was done about it."""
        concern, body = self.get_object(), self.validated(ConcernOutcomeSerializer)
        settled = evidence.settle_concern(actor=self.actor, concern=concern, **body)
        return Response(ConcernSerializer(settled).data)
