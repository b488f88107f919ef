"""What people decide where the records cannot."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Actor
from core.api.views import ActorViewSet, ReasonSerializer
from plans.api.plan_serializers import id_field
from plans.filters import AttestationFilter
from plans.models.decisions import AttestedPlan, Meaning
from plans.selectors.clearance import visible_attestations
from plans.selectors.sending import MOST_PLANS
from plans.services.attestations import withdraw_attestation


class AttestSerializer(ReasonSerializer):
    rule = serializers.CharField(max_length=20, help_text="Only 27.58(e) can have nobody.")
    version = id_field(required=False, help_text="Send it to refuse if the plan has changed.")


class DecideAreasSerializer(ReasonSerializer):
    plans = serializers.ListField(child=id_field(), min_length=1, max_length=MOST_PLANS)
    areas = serializers.ListField(child=id_field(), min_length=1, max_length=20_000)
    notify = serializers.BooleanField(help_text="False, for a manager, rules them out of reach.")


class DecidedSerializer(serializers.Serializer[Any]):
    decided = serializers.IntegerField(help_text="How many licenses awaited the decision.")


class UnknownAreaSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    call_sign = serializers.CharField()
    holder = serializers.IntegerField(source="holder_id")
    name = serializers.CharField(source="holder.name")
    unplaced = serializers.CharField(help_text="Why its area is unknown.")


class UnreadAnswerSerializer(serializers.Serializer[Any]):
    incoming = serializers.IntegerField(source="incoming_id")
    kind = serializers.CharField()
    received_at = serializers.DateTimeField()
    guess = serializers.CharField(help_text="Set if it was matched only by an address.")


class AnswerReviewSerializer(serializers.Serializer[Any]):
    incoming = id_field(source="incoming_id")
    meaning = serializers.ChoiceField(Meaning.choices)
    note = serializers.CharField(max_length=5000, required=False, allow_blank=True)
    for_all = serializers.BooleanField(
        default=False, help_text="Also for your other notices that the mail may be about."
    )


class AttestationSerializer(serializers.ModelSerializer[AttestedPlan]):
    rule = serializers.CharField(source="attestation.citation")
    statement = serializers.CharField(source="attestation")
    reason = serializers.CharField(source="attestation.reason")
    made_at = serializers.DateTimeField(source="attestation.made_at")
    made_by = serializers.CharField(source="attestation.made_by")

    class Meta:
        model = AttestedPlan
        fields = [
            *("id", "plan", "rule", "statement", "reason"),
            *("made_at", "made_by", "ended_at", "ended_reason"),
        ]


class AttestationViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet[AttestedPlan]
):
    """What managers have attested of each plan. Add one through the plan."""

    serializer_class = AttestationSerializer
    filterset_class = AttestationFilter

    def visible(self, actor: Actor) -> QuerySet[AttestedPlan]:
        return visible_attestations(actor)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """It stays on record, and no longer clears anything."""
        attested, body = self.get_object(), self.validated(ReasonSerializer)
        ended = withdraw_attestation(actor=self.actor, attested=attested, **body)
        return Response(AttestationSerializer(ended).data)
