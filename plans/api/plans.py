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
from plans.api.decisions import (
    AttestSerializer,
    DecideAreasSerializer,
    DecidedSerializer,
    UnknownAreaSerializer,
)
from plans.api.plan_serializers import (
    CancelSerializer,
    DispatchSerializer,
    PlanSerializer,
    SendNoticesSerializer,
    SentSerializer,
    StartedSerializer,
    StartSerializer,
)
from plans.downloads import cancellations_response, certificate_response
from plans.filters import PlanFilter
from plans.models.plans import Plan
from plans.selectors.plans import visible_plans
from plans.selectors.sending import dispatch_for
from plans.selectors.unknown_areas import areas_in_order, undecided_ids
from plans.services.attestations import attest_nobody, decide_unknown_areas
from plans.services.cancellations import tell_of_cancellation
from plans.services.plans import add_plan, cancel_plan, change_plan
from plans.services.sending import send_notices
from plans.services.starts import explain_early_start, review_early_start, start_plan
from plans.services.undoing import undo_start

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
        plans = self._named(body.pop("plans"))
        sent = send_notices(actor=self.actor, plans=plans, **body)
        return Response({"notices": [each.pk for each in sent.notices], "warnings": sent.warnings})

    @extend_schema(request=StartSerializer, responses=StartedSerializer)
    @action(detail=True, methods=["post"])
    def start(self, request: Request, pk: str) -> Response:
        """Marks the plan as on the air, and writes the power history."""
        plan, body = self.get_object(), self.validated(StartSerializer)
        return Response(StartedSerializer(start_plan(actor=self.actor, plan=plan, **body)).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="undo-start")
    def undo_start(self, request: Request, pk: str) -> Response:
        """Reverses a start that was recorded by mistake, and its entry in the power history."""
        plan, body = self.get_object(), self.validated(ReasonSerializer)
        return self._show(undo_start(actor=self.actor, plan=plan, **body))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def review(self, request: Request, pk: str) -> Response:
        """A manager has seen an early start, which takes it off Today."""
        return self._show(review_early_start(actor=self.actor, plan=self.get_object()))

    @extend_schema(request=AttestSerializer)
    @action(detail=True, methods=["post"])
    def attest(self, request: Request, pk: str) -> Response:
        """A manager states that there is nobody to notify, for the site as it now stands."""
        plan, body = self.get_object(), self.validated(AttestSerializer)
        return self._show(attest_nobody(actor=self.actor, plan=plan, **body))

    @extend_schema(responses=UnknownAreaSerializer(many=True), filters=False)
    @action(detail=True, url_path="unknown-areas")
    def unknown_areas(self, request: Request, pk: str) -> Response:
        """The licenses of unknown area that await a decision."""
        plan = self.get_object()
        areas = areas_in_order(undecided_ids([plan]).get(plan.pk, ()))
        return self.paged(areas, UnknownAreaSerializer)

    @extend_schema(request=DecideAreasSerializer, responses=DecidedSerializer)
    @action(detail=False, methods=["post"], url_path="decide-areas")
    def decide_areas(self, request: Request) -> Response:
        """One decision on some licenses of unknown area, for some plans."""
        body = self.validated(DecideAreasSerializer)
        plans, areas = self._named(body.pop("plans")), body.pop("areas")
        count = decide_unknown_areas(actor=self.actor, plans=plans, area_ids=areas, **body)
        return Response({"decided": count})

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def explain(self, request: Request, pk: str) -> Response:
        """Gives the reason for a start that turned out to be early."""
        plan, body = self.get_object(), self.validated(ReasonSerializer)
        return self._show(explain_early_start(actor=self.actor, plan=plan, **body))

    @extend_schema(request=CancelSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """The plan and its notices stay on record."""
        plan, body = self.get_object(), self.validated(CancelSerializer)
        return self._show(cancel_plan(actor=self.actor, plan=plan, **body))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="tell-recipients")
    def tell_recipients(self, request: Request, pk: str) -> Response:
        """Tells those who had notice of a canceled plan, once."""
        return self._show(tell_of_cancellation(actor=self.actor, plan=self.get_object()))

    @extend_schema(responses=PDF)
    @action(detail=True, url_path="cancellation-letters")
    def cancellation_letters(self, request: Request, pk: str) -> HttpResponseBase:
        """The letters for those who had their notice on paper."""
        return cancellations_response(self.get_object())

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
