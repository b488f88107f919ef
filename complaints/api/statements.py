from collections.abc import Callable
from typing import Any, cast

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Licensee
from complaints.api.costs import licensee_field
from complaints.api.shares import total_field
from complaints.exports.statements import statement_csv, statement_filename, statement_pdf
from complaints.models.costs import CENT, Payment, SentStatement
from complaints.selectors.statements import (
    Period,
    Statement,
    account_holders,
    get_account_holder,
    get_statement,
    statements_of,
    visible_payments,
)
from complaints.services import pending_answers
from complaints.services.payments import record_payment, reverse_payment
from complaints.services.sent_statements import send_statement
from core.access import Actor
from core.api.fields import DateField, MoneyField
from core.api.views import ActorViewSet, AnySerializer, ReasonSerializer
from core.filters import IdFilter
from core.pdf import pdf_response


class PaymentSerializer(serializers.ModelSerializer[Payment]):
    class Meta:
        model = Payment
        fields = read_only_fields = [
            *("id", "payer", "payee", "amount"),
            *("paid_on", "reference", "recorded_by", "reverses"),
        ]


class NewPaymentSerializer(serializers.Serializer[Any]):
    payer = licensee_field()
    payee = licensee_field()
    amount = MoneyField(min_value=CENT)
    paid_on = DateField()
    reference = serializers.CharField(max_length=200, required=False, allow_blank=True)


class PaymentFilter(filters.FilterSet):
    payer = IdFilter()
    payee = IdFilter()


class PaymentViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet[Payment]):
    """Payments between licensees. A mistake is reversed, never edited."""

    serializer_class = PaymentSerializer
    filterset_class = PaymentFilter

    def visible(self, actor: Actor) -> QuerySet[Payment]:
        return visible_payments(actor)

    @extend_schema(request=NewPaymentSerializer, responses={201: PaymentSerializer})
    def create(self, request: Request) -> Response:
        payment = record_payment(actor=self.actor, **self.validated(NewPaymentSerializer))
        return Response(PaymentSerializer(payment).data, status.HTTP_201_CREATED)

    @extend_schema(request=ReasonSerializer, responses={201: PaymentSerializer})
    @action(detail=True, methods=["post"])
    def reverse(self, request: Request, pk: str) -> Response:
        """Add this payment's negative, and answer with that."""
        payment = self.get_object()
        reason = self.validated(ReasonSerializer)["reason"]
        reversal = reverse_payment(actor=self.actor, payment=payment, reason=reason)
        return Response(PaymentSerializer(reversal).data, status.HTTP_201_CREATED)


class PeriodSerializer(serializers.Serializer[Any]):
    licensee = serializers.IntegerField(
        required=False, min_value=1, help_text="Whose statement; your own by default."
    )
    first = DateField(required=False, help_text="By default, January 1 of the last day's year.")
    last = DateField(required=False, help_text="By default, today.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("first") and attrs.get("last") and attrs["last"] < attrs["first"]:
            raise serializers.ValidationError({"last": "The period ends before it starts."})
        return attrs


class BalanceSerializer(serializers.Serializer[Any]):
    licensee = serializers.IntegerField(source="licensee.pk")
    other = serializers.IntegerField(source="other.pk")
    other_name = serializers.CharField(source="other.name")
    first = serializers.DateField(source="period.first")
    last = serializers.DateField(source="period.last")
    opening = total_field()
    shares = total_field()
    payments = total_field()
    closing = total_field(help_text="Positive when it is owed to `licensee`.")
    agreed = total_field(help_text="The part of `closing` that both sides have agreed.")
    pending = total_field(help_text="The rest, which one side or the other has yet to accept.")
    sentence = serializers.CharField(help_text="`closing`, in words.")


class StatementLineSerializer(serializers.Serializer[Any]):
    dated = serializers.DateField()
    case_number = serializers.CharField(allow_blank=True)
    text = serializers.CharField()
    amount = total_field()
    balance = total_field()


class StatementSerializer(BalanceSerializer):
    lines = StatementLineSerializer(many=True)


class AcceptPendingSerializer(serializers.Serializer[Any]):
    amount = total_field(
        required=False,
        help_text="The total that awaits you, or the statement's `pending`. Any other gets a 409.",
    )


class DisputeCommentSerializer(serializers.Serializer[Any]):
    comment = serializers.CharField(max_length=5000, help_text="The other licensee reads it.")


class SentStatementSerializer(serializers.ModelSerializer[SentStatement]):
    number = serializers.CharField(source="__str__", read_only=True)

    class Meta:
        model = SentStatement
        read_only_fields = [
            *("id", "licensee", "other", "first", "last"),
            *("agreed", "pending", "sent_by", "sent_at"),
        ]
        fields = [*read_only_fields, "number", "addressee", "email", "how_to_pay"]


class BalancePages(PageNumberPagination):
    page_size = 200


_ONE: list[OpenApiParameter | type[PeriodSerializer]] = [
    PeriodSerializer,
    OpenApiParameter("id", int, OpenApiParameter.PATH, description="The other licensee."),
]


class StatementViewSet(ActorViewSet[Licensee]):
    """Who owes whom, net, for a period."""

    serializer_class = BalanceSerializer
    pagination_class = BalancePages
    filter_backends = ()

    def visible(self, actor: Actor) -> QuerySet[Licensee]:
        return account_holders(actor)

    @extend_schema(parameters=[PeriodSerializer])
    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(cast(Any, statements_of(*self._asked())))
        return self.get_paginated_response(BalanceSerializer(page, many=True).data)

    @extend_schema(parameters=_ONE, responses=StatementSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(StatementSerializer(self._statement(pk)).data)

    @extend_schema(parameters=_ONE, responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponseBase:
        statement = self._statement(pk)
        return pdf_response(statement_pdf(self.actor, statement), statement_filename(statement))

    @extend_schema(parameters=_ONE, responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=True)
    def csv(self, request: Request, pk: str) -> HttpResponseBase:
        return statement_csv(self.actor, self._statement(pk))

    @extend_schema(parameters=_ONE, request=AcceptPendingSerializer)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, pk: str) -> Response:
        """A manager accepts all that is pending with that licensee."""
        return self._answer(pk, pending_answers.accept_pending, AcceptPendingSerializer)

    @extend_schema(parameters=_ONE, request=DisputeCommentSerializer)
    @action(detail=True, methods=["post"])
    def dispute(self, request: Request, pk: str) -> Response:
        """A manager disputes all that awaits acceptance. It stays pending."""
        return self._answer(pk, pending_answers.dispute_pending, DisputeCommentSerializer)

    @extend_schema(parameters=_ONE, request=DisputeCommentSerializer)
    @action(detail=True, methods=["post"])
    def reply(self, request: Request, pk: str) -> Response:
        """Reply to all that the other licensee disputes."""
        return self._answer(pk, pending_answers.reply_to_disputes, DisputeCommentSerializer)

    @extend_schema(
        parameters=_ONE, request=SentStatementSerializer, responses={201: SentStatementSerializer}
    )
    @action(detail=True, methods=["post"])
    def send(self, request: Request, pk: str) -> Response:
        """Number the statement for this period, and mail it as a PDF."""
        statement = self._statement(pk)
        sent = send_statement(
            actor=self.actor,
            licensee=statement.licensee,
            other=statement.other,
            period=statement.period,
            **self.validated(SentStatementSerializer),
        )
        return Response(SentStatementSerializer(sent).data, status.HTTP_201_CREATED)

    def _answer(self, pk: str, service: Callable[..., object], body: AnySerializer) -> Response:
        statement = self._statement(pk)
        sides = {"licensee": statement.licensee, "other": statement.other}
        service(actor=self.actor, **sides, **self.validated(body))
        return Response(BalanceSerializer(self._statement(pk)).data)

    def _asked(self) -> tuple[Licensee, Period]:
        query = PeriodSerializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        asked = query.validated_data
        licensee = get_account_holder(self.actor, asked.get("licensee"))
        return licensee, Period.between(asked.get("first"), asked.get("last"), licensee)

    def _statement(self, pk: str) -> Statement:
        licensee, period = self._asked()
        return get_statement(licensee, int(pk), period)
