from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import user_of
from complaints.api.costs import licensee_field
from complaints.models.trust import Trust
from complaints.privacy.overview import visible_trusts
from complaints.services.trust import decide_trust
from core.access import Actor, Role, require_role
from core.api.views import ActorViewSet


class TrustSerializer(serializers.ModelSerializer[Trust]):
    licensee_name = serializers.CharField(source="licensee.name", read_only=True)

    class Meta:
        model = Trust
        fields = read_only_fields = [
            *("id", "receiver", "licensee", "licensee_name"),
            *("granted", "decided_by", "decided_at"),
        ]


class TrustDecisionSerializer(serializers.Serializer[Any]):
    receiver = licensee_field(required=False, help_text="Your own by default.")
    licensee = licensee_field()
    granted = serializers.BooleanField(help_text="False ends any trust, given or implied.")


class TrustViewSet(mixins.ListModelMixin, ActorViewSet[Trust]):
    """Your licensee's word on who gets its complainants' personal details."""

    serializer_class = TrustSerializer
    filter_backends = ()

    def visible(self, actor: Actor) -> QuerySet[Trust]:
        return visible_trusts(actor)

    @extend_schema(request=TrustDecisionSerializer, responses={200: TrustSerializer})
    def create(self, request: Request) -> Response:
        """Trust a licensee, or end the trust. It replaces any earlier word on that licensee."""
        require_role(self.actor, Role.MANAGER)
        given = {"receiver": user_of(request).licensee} | self.validated(TrustDecisionSerializer)
        return Response(TrustSerializer(decide_trust(actor=self.actor, **given)).data)
