from django.db.models import QuerySet
from django_filters import rest_framework as filters
from rest_framework import mixins, serializers

from complaints.models.pending import Acceptance, PendingChange
from complaints.selectors.pending import visible_changes
from core.access import Actor
from core.api.views import ActorViewSet
from core.filters import IdFilter


class PendingChangeSerializer(serializers.ModelSerializer[PendingChange]):
    class Meta:
        model = PendingChange
        fields = read_only_fields = [
            *("id", "licensee", "other", "complaint", "payment", "amount", "at"),
            *("caused_by", "why", "state", "answered_by", "answered_at", "dispute", "reply"),
        ]


class PendingChangeFilter(filters.FilterSet):
    licensee = IdFilter()
    other = IdFilter()
    complaint = IdFilter()
    state = filters.ChoiceFilter(choices=Acceptance.choices)


class PendingChangeViewSet(mixins.ListModelMixin, ActorViewSet[PendingChange]):
    """Changes that need, or needed, a licensee's acceptance. Answer them through `statements/`."""

    serializer_class = PendingChangeSerializer
    filterset_class = PendingChangeFilter

    def visible(self, actor: Actor) -> QuerySet[PendingChange]:
        return visible_changes(actor)
