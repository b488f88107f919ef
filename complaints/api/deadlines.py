from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from complaints.models.deadlines import Extension, Target
from complaints.selectors.deadlines import visible_targets
from complaints.services.targets import extend_target
from complaints.target_filters import TargetFilter
from core.access import Actor, Role, require_role
from core.api.fields import DateField
from core.api.views import HistoryViewSet, ReasonSerializer


class ExtensionSerializer(serializers.ModelSerializer[Extension]):
    class Meta:
        model = Extension
        fields = ["old_due_on", "due_on", "reason", "author_name", "at"]


class TargetSerializer(serializers.ModelSerializer[Target]):
    standing = serializers.CharField(help_text="Its state in words, as “2 days overdue”.")
    extensions = ExtensionSerializer(many=True)

    class Meta:
        model = Target
        fields = [
            "id",
            "complaint",
            "licensee",
            "kind",
            "counted_from",
            "first_due_on",
            "due_on",
            "state",
            "met_on",
            "standing",
            "extensions",
        ]


class ExtendSerializer(ReasonSerializer):
    due_on = DateField()


class TargetViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, HistoryViewSet[Target]):
    """Your licensee's own response and repair targets. No rule sets them."""

    serializer_class = TargetSerializer
    filterset_class = TargetFilter

    def visible(self, actor: Actor) -> QuerySet[Target]:
        return visible_targets(actor).prefetch_related("extensions")

    @extend_schema(request=ExtendSerializer)
    @action(detail=True, methods=["post"])
    def extend(self, request: Request, pk: str) -> Response:
        """Move an open target to a later day. The old date is kept."""
        target = self.get_object()
        require_role(self.actor, Role.STAFF)
        target = extend_target(actor=self.actor, target=target, **self.validated(ExtendSerializer))
        return Response(TargetSerializer(target).data)
