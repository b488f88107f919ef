from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from complaints.api.costs import licensee_field
from complaints.api.veiled import VeiledViewSet
from complaints.models.cases import Complaint
from complaints.models.costs import Answer, Standing
from complaints.selectors.cases import visible_cases
from complaints.selectors.party_links import live_links
from complaints.selectors.shares import case_costs, invitable_ids
from complaints.selectors.splits import describe_split
from complaints.services import party_links, standings
from core.access import Actor
from core.api.fields import MoneyField


def total_field(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=20, decimal_places=2, **options)


class StandingSerializer(serializers.ModelSerializer[Standing]):
    class Meta:
        model = Standing
        fields = read_only_fields = [
            *("licensee", "invitation", "answer", "amount"),
            *("comment", "answered_by", "answered_at", "reply"),
        ]


class ShareSerializer(serializers.Serializer[Any]):
    licensee = serializers.IntegerField(source="licensee.pk")
    licensee_name = serializers.CharField(source="licensee.name")
    amount = total_field()
    paid = total_field(help_text="What it has laid out on the case.")
    is_accepted = serializers.BooleanField(help_text="Whether it accepted this very amount.")


class PartyLinkSerializer(serializers.Serializer[Any]):
    licensee = serializers.IntegerField()
    expires_at = serializers.DateTimeField()


class CaseSharesSerializer(serializers.Serializer[Any]):
    complaint = serializers.IntegerField()
    total = total_field()
    refund_due = total_field()
    split = serializers.CharField(help_text="How costs are divided, in words.")
    shares = ShareSerializer(many=True)
    standings = StandingSerializer(many=True)
    invitable = serializers.ListField(child=serializers.IntegerField())
    links = PartyLinkSerializer(many=True)


class OneLicenseeSerializer(serializers.Serializer[Any]):
    licensee = licensee_field()


class ShareAnswerSerializer(OneLicenseeSerializer):
    answer = serializers.ChoiceField(Answer.choices)
    amount = MoneyField(required=False, help_text="The share as you saw it: 409 if it has changed.")
    pending = MoneyField(required=False, help_text="The same for what awaited you on this case.")
    comment = serializers.CharField(max_length=5000, required=False, allow_blank=True)


class DisputeReplySerializer(OneLicenseeSerializer):
    reply = serializers.CharField(max_length=5000)


class CoverAnswerSerializer(OneLicenseeSerializer):
    join = serializers.BooleanField()


class CaseSharesViewSet(VeiledViewSet[Complaint]):
    """A case's shares, by the case's id, with each licensee's answers and links."""

    serializer_class = CaseSharesSerializer

    def visible(self, actor: Actor) -> QuerySet[Complaint]:
        return visible_cases(actor)

    def retrieve(self, request: Request, pk: str) -> Response:
        return self._shares()

    @extend_schema(request=ShareAnswerSerializer)
    @action(detail=True, methods=["post"])
    def answer(self, request: Request, pk: str) -> Response:
        """Accept or dispute your licensee's share."""
        return self._do(standings.answer_share, ShareAnswerSerializer)

    @extend_schema(request=DisputeReplySerializer)
    @action(detail=True, methods=["post"])
    def reply(self, request: Request, pk: str) -> Response:
        """Reply to a licensee's dispute."""
        return self._do(standings.reply_to_dispute, DisputeReplySerializer)

    @extend_schema(request=OneLicenseeSerializer)
    @action(detail=True, methods=["post"])
    def invite(self, request: Request, pk: str) -> Response:
        """Invite a licensee that is not bound to cover the case."""
        return self._do(standings.invite_to_cover, OneLicenseeSerializer)

    @extend_schema(request=CoverAnswerSerializer)
    @action(detail=True, methods=["post"])
    def cover(self, request: Request, pk: str) -> Response:
        """Agree or decline to cover this one case voluntarily."""
        return self._do(standings.answer_invitation, CoverAnswerSerializer)

    @extend_schema(request=OneLicenseeSerializer)
    @action(detail=True, methods=["post"], url_path="send-link")
    def send_link(self, request: Request, pk: str) -> Response:
        """E-mail a licensee with no account its link to the case."""
        return self._do(party_links.send_party_link, OneLicenseeSerializer)

    @extend_schema(request=OneLicenseeSerializer)
    @action(detail=True, methods=["post"], url_path="revoke-link")
    def revoke_link(self, request: Request, pk: str) -> Response:
        """End a licensee's link to the case."""
        return self._do(party_links.revoke_party_link, OneLicenseeSerializer)

    def _do(
        self, service: Callable[..., object], body: type[serializers.Serializer[Any]]
    ) -> Response:
        service(actor=self.actor, case=self.get_object(), **self.validated(body))
        return self._shares()

    def _shares(self) -> Response:
        case = self.veil.one(self.get_object())
        costs = case_costs(case)
        shares = {
            "complaint": case.pk,
            "total": costs.total,
            "refund_due": costs.refund_due,
            "split": describe_split(case),
            "shares": costs.paying,
            "standings": [standing for _, standing in sorted(costs.standings.items())],
            "invitable": invitable_ids(case),
            "links": [
                {"licensee": pk, "expires_at": link.expires_at}
                for pk, link in live_links(case).items()
            ],
        }
        return Response(CaseSharesSerializer(shares).data)
