from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Actor, require_admin
from core.api import fields
from core.api.views import ActorViewSet
from plans.models.plans import Closure
from plans.services.closures import add_closure, remove_closure


class ClosureSerializer(serializers.ModelSerializer[Closure]):
    day = fields.DateField()

    class Meta:
        model = Closure
        fields = ["id", "day", "name"]


class ClosureViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet[Closure]):
    """Days on which the FCC is closed, besides the federal holidays. Administrators keep them."""

    serializer_class = ClosureSerializer

    def visible(self, actor: Actor) -> QuerySet[Closure]:
        return Closure.objects.all()

    @extend_schema(responses={201: ClosureSerializer})
    def create(self, request: Request) -> Response:
        require_admin(self.actor)
        closure = add_closure(actor=self.actor, **self.validated(ClosureSerializer))
        return Response(ClosureSerializer(closure).data, status=status.HTTP_201_CREATED)

    def destroy(self, request: Request, pk: str) -> Response:
        remove_closure(actor=self.actor, closure=self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)
