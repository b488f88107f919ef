from typing import Any

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Actor
from core.api.views import ActorViewSet, ReasonSerializer
from plans.api.notices import NoticeSerializer, PostingSerializer
from plans.api.plan_serializers import id_field
from plans.api.plans import PDF
from plans.downloads import preview_response
from plans.filters import RecipientFilter
from plans.models.notices import Recipient
from plans.selectors.notices import visible_recipients
from plans.selectors.plans import visible_plans
from plans.services.evidence import record_earlier_notice
from plans.services.recipients import add_recipient, release_recipient, remove_recipient
from rulebook.notices import NOTICE_RULES
from stations.selectors.areas import all_holders


class RecipientSerializer(serializers.ModelSerializer[Recipient]):
    name = serializers.CharField(source="holder.name")
    awaits_release = serializers.BooleanField()
    call_signs = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Recipient
        fields = [
            *("id", "plan", "citation", "holder", "name", "reason", "call_signs", "margin_only"),
            *("added_by", "removed_by", "removed_reason"),
            *("awaits_release", "dropped_on", "dropped_reason"),
            *("released_at", "released_by", "released_reason"),
            *("state", "notice", "given_on", "received_on", "stale_reason"),
        ]


class NewRecipientSerializer(serializers.Serializer[Any]):
    plan = id_field()
    holder = serializers.PrimaryKeyRelatedField(queryset=all_holders(), pk_field=id_field())
    citation = serializers.ChoiceField(list(NOTICE_RULES))
    reason = serializers.CharField(max_length=5000)


class EarlierNoticeSerializer(PostingSerializer):
    particulars = serializers.CharField(max_length=5000)


class RecipientViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet[Recipient]):
    """Who must be told of each plan, why, and how far their notice has got."""

    serializer_class = RecipientSerializer
    filterset_class = RecipientFilter

    def visible(self, actor: Actor) -> QuerySet[Recipient]:
        return visible_recipients(actor)

    @extend_schema(request=NewRecipientSerializer, responses={201: RecipientSerializer})
    def create(self, request: Request) -> Response:
        """Adds a recipient by hand, or puts back one that was removed."""
        body = self.validated(NewRecipientSerializer)
        plan = get_object_or_404(visible_plans(self.actor), pk=body.pop("plan"))
        recipient = add_recipient(actor=self.actor, plan=plan, **body)
        return Response(RecipientSerializer(recipient).data, status=status.HTTP_201_CREATED)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def remove(self, request: Request, pk: str) -> Response:
        """The recipient stays on record, with the reason."""
        recipient, body = self.get_object(), self.validated(ReasonSerializer)
        removed = remove_recipient(actor=self.actor, recipient=recipient, **body)
        return Response(RecipientSerializer(removed).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def release(self, request: Request, pk: str) -> Response:
        """A manager lets the plan stop waiting for one that dropped out after approval."""
        recipient, body = self.get_object(), self.validated(ReasonSerializer)
        released = release_recipient(actor=self.actor, recipient=recipient, **body)
        return Response(RecipientSerializer(released).data)

    @extend_schema(request=EarlierNoticeSerializer, responses={201: NoticeSerializer})
    @action(detail=True, methods=["post"], url_path="earlier-notice")
    def earlier_notice(self, request: Request, pk: str) -> Response:
        """A manager records a notice that was given outside RF Docket, with its own day."""
        recipient, body = self.get_object(), self.validated(EarlierNoticeSerializer)
        notice = record_earlier_notice(actor=self.actor, recipient=recipient, **body)
        return Response(NoticeSerializer(notice).data, status=status.HTTP_201_CREATED)

    @extend_schema(responses=PDF)
    @action(detail=True)
    def preview(self, request: Request, pk: str) -> HttpResponseBase:
        """The letter as it would be sent now."""
        return preview_response(self.get_object())
