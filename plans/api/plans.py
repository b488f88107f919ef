from collections.abc import Sequence

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import Licensee
from core.access import Actor, Role, require_role
from core.api.views import HistoryViewSet, ReasonSerializer
from plans.api.plan_serializers import (
    DispatchSerializer,
    PlanSerializer,
    SendNoticesSerializer,
    SentSerializer,
    StartSerializer,
)
from plans.downloads import certificate_response
from plans.filters import PlanFilter
from plans.models.plans import Plan
from plans.selectors.plans import visible_plans
from plans.selectors.sending import dispatch_for
from plans.services.plans import add_plan, cancel_plan, change_plan
from plans.services.sending import send_notices
from plans.services.starts import explain_early_start, start_plan

PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class PlanViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, HistoryViewSet[Plan]):
    """Planned sites, moves and changes of power, with the notices that each needs."""

    serializer_class = PlanSerializer
    filterset_class = PlanFilter

    def visible(self, actor: Actor) -> QuerySet[Plan]:
        return visible_plans(actor).prefetch_related("obligations")

    @extend_schema(responses={201: PlanSerializer})
    def create(self, request: Request) -> Response:
        require_role(self.actor, Role.STAFF)
        details = self.validated(PlanSerializer)
        details.pop("version", None)
        details.setdefault("licensee", Licensee.objects.get(pk=self.actor.licensee_id or 0))
        return self._show(add_plan(actor=self.actor, **details), status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Raising the power or moving the site after notice needs a new notice."""
        plan = self.get_object()
        changes = {
            name: value
            for name, value in self.validated(PlanSerializer, partial=True).items()
            if name not in ("licensee", "service") or value != getattr(plan, name)
        }
        return self._show(change_plan(actor=self.actor, plan=plan, **changes))

    @extend_schema(request=SendNoticesSerializer, responses=DispatchSerializer)
    @action(detail=False, methods=["post"], url_path="preview-notices")
    def preview_notices(self, request: Request) -> Response:
        """What approving these plans together would send. It changes nothing."""
        plans = self._named(self.validated(SendNoticesSerializer)["plans"])
        return Response(DispatchSerializer(dispatch_for(plans)).data)

    @extend_schema(request=SendNoticesSerializer, responses=SentSerializer)
    @action(detail=False, methods=["post"], url_path="send-notices")
    def send_notices(self, request: Request) -> Response:
        """A manager approves the plans. One notice goes to each recipient under each rule."""
        body = self.validated(SendNoticesSerializer)
        plans = self._named(body["plans"])
        sent = send_notices(actor=self.actor, plans=plans, version=body.get("version"))
        return Response({"notices": [each.pk for each in sent.notices], "warnings": sent.warnings})

    @extend_schema(request=StartSerializer)
    @action(detail=True, methods=["post"])
    def start(self, request: Request, pk: str) -> Response:
        """Marks the plan as on the air, and writes the power history."""
        plan = self.get_object()
        return self._show(
            start_plan(actor=self.actor, plan=plan, **self.validated(StartSerializer))
        )

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def explain(self, request: Request, pk: str) -> Response:
        """Gives the reason for a start that turned out to be early."""
        plan, body = self.get_object(), self.validated(ReasonSerializer)
        return self._show(explain_early_start(actor=self.actor, plan=plan, **body))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """The plan and its notices stay on record."""
        plan, body = self.get_object(), self.validated(ReasonSerializer)
        return self._show(cancel_plan(actor=self.actor, plan=plan, **body))

    @extend_schema(responses=PDF)
    @action(detail=True)
    def certificate(self, request: Request, pk: str) -> HttpResponseBase:
        """The certificate of service."""
        return certificate_response(self.actor, self.get_object())

    def _named(self, ids: Sequence[int]) -> list[Plan]:
        plans = list(visible_plans(self.actor).filter(pk__in=ids))
        if unknown := set(ids) - {plan.pk for plan in plans}:
            raise NotFound(f"No plan has the id {min(unknown)}.")
        return plans

    def _show(self, plan: Plan, code: int = status.HTTP_200_OK) -> Response:
        return Response(PlanSerializer(self.get_queryset().get(pk=plan.pk)).data, status=code)
