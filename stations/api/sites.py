from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Licensee
from core.access import Actor
from core.api.views import ActorViewSet, HistoryViewSet
from stations.api import site_serializers as bodies
from stations.filters.sites import PowerChangeFilter, TowerFilter, TransmitterFilter
from stations.models.sites import PowerChange, Tower, Transmitter
from stations.selectors import sites
from stations.services import power, towers, transmitters

M = TypeVar("M", bound=Model)
CREATED = status.HTTP_201_CREATED


class _Records(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, ActorViewSet[M]
):
    def answer(self, record: Model, code: int = status.HTTP_200_OK) -> Response:
        """Read back through the selector, which decides what of it the actor is shown."""
        return Response(self.get_serializer(self.get_queryset().get(pk=record.pk)).data, code)


class TowerViewSet(_Records[Tower], HistoryViewSet[Tower]):
    """Any staff may add a tower. Those who keep up a transmitter on it may correct it."""

    serializer_class = bodies.TowerSerializer
    filterset_class = TowerFilter

    def visible(self, actor: Actor) -> QuerySet[Tower]:
        return sites.towers(actor) if self.action == "list" else sites.towers_ever(actor)

    def create(self, request: Request) -> Response:
        facts = self.validated(bodies.TowerSerializer)
        facts.pop("version", None)
        return self.answer(towers.add_tower(actor=self.actor, **facts), CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        tower = self.get_object()
        facts = self.validated(bodies.TowerSerializer, partial=True)
        return self.answer(towers.correct_tower(actor=self.actor, tower=tower, **facts))

    def perform_destroy(self, instance: Any) -> None:
        towers.remove_tower(actor=self.actor, tower=instance)


class TransmitterViewSet(_Records[Transmitter], HistoryViewSet[Transmitter]):
    """Every transmitter that has been on the air, and your own that have not."""

    serializer_class = bodies.TransmitterSerializer
    filterset_class = TransmitterFilter

    def visible(self, actor: Actor) -> QuerySet[Transmitter]:
        return sites.with_history(actor, sites.transmitters(actor))

    @extend_schema(request=bodies.NewTransmitterSerializer)
    def create(self, request: Request) -> Response:
        """Add a transmitter, with its tower and its first power if they are given."""
        facts = self.validated(bodies.NewTransmitterSerializer)
        facts.setdefault("licensee", Licensee.objects.get(pk=self.actor.licensee_id or 0))
        return self.answer(transmitters.add_transmitter(actor=self.actor, **facts), CREATED)

    @extend_schema(request=bodies.TransmitterCorrectionSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Mend a mistake, for the past too. A change of place is a move."""
        corrected = transmitters.correct_transmitter(
            actor=self.actor,
            transmitter=self.get_object(),
            **self.validated(bodies.TransmitterCorrectionSerializer),
        )
        return self.answer(corrected)

    @extend_schema(request=bodies.MoveSerializer, responses={201: bodies.TransmitterSerializer})
    @action(detail=True, methods=["post"])
    def move(self, request: Request, pk: str) -> Response:
        """End this transmitter and start another, which is returned."""
        moved = transmitters.move_transmitter(
            actor=self.actor, transmitter=self.get_object(), **self.validated(bodies.MoveSerializer)
        )
        return self.answer(moved, CREATED)

    def perform_destroy(self, instance: Any) -> None:
        transmitters.remove_transmitter(actor=self.actor, transmitter=instance)


class PowerChangeViewSet(_Records[PowerChange]):
    """The entries of power histories: at most one for a transmitter and a day."""

    serializer_class = bodies.PowerChangeSerializer
    filterset_class = PowerChangeFilter

    def visible(self, actor: Actor) -> QuerySet[PowerChange]:
        return sites.power_changes(actor)

    @extend_schema(request=bodies.NewPowerChangeSerializer)
    def create(self, request: Request) -> Response:
        facts = self.validated(bodies.NewPowerChangeSerializer)
        transmitter = sites.transmitters(self.actor).filter(pk=facts.pop("transmitter")).first()
        if transmitter is None:
            raise serializers.ValidationError({"transmitter": ["There is no such transmitter."]})
        change = power.record_power_change(actor=self.actor, transmitter=transmitter, **facts)
        return self.answer(change, CREATED)

    @extend_schema(request=bodies.PowerCorrectionSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        change, facts = self.get_object(), self.validated(bodies.PowerCorrectionSerializer)
        return self.answer(power.correct_power_change(actor=self.actor, change=change, **facts))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def review(self, request: Request, pk: str) -> Response:
        """A manager has seen this entry's flag, which takes it off Today."""
        return self.answer(power.review_flag(actor=self.actor, change=self.get_object()))

    def perform_destroy(self, instance: Any) -> None:
        power.remove_power_change(actor=self.actor, change=instance)
