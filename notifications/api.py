from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Actor, require_admin
from core.api.views import ActorViewSet, ReasonSerializer
from notifications import selectors, services
from notifications.downloads import download
from notifications.filters import IncomingFilter, MessageFilter
from notifications.models import Incoming, Message
from notifications.serializers import (
    IncomingMailSerializer,
    MailFilingSerializer,
    MailRetriedSerializer,
    MessageSerializer,
)
from notifications.services.remedies import (
    cancel_unsent,
    require_canceller,
    require_handler,
    retry_all,
)

M = TypeVar("M", Message, Incoming)
_FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


class MailViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet[M]):
    @extend_schema(responses=_FILE)
    @action(detail=True)
    def eml(self, request: Request, pk: str) -> FileResponse:
        """The whole mail: byte for byte, but for any signed link."""
        return download(self.get_object(), None)

    @extend_schema(responses=_FILE, parameters=[OpenApiParameter("number", int, "path")])
    @action(detail=True, url_path="attachments/(?P<number>[0-9]{1,6})")
    def attachment(self, request: Request, pk: str, number: str) -> FileResponse:
        """One attachment. The first is number 1."""
        return download(self.get_object(), int(number))

    def current(self) -> Response:
        return Response(self.get_serializer(self.get_queryset().get(pk=self.kwargs["pk"])).data)


class MessageViewSet(MailViewSet[Message]):
    """The outbox, with the evidence of each delivery."""

    serializer_class = MessageSerializer
    filterset_class = MessageFilter

    def visible(self, actor: Actor) -> QuerySet[Message]:
        return selectors.with_evidence(selectors.messages(actor))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """Send a failed or delayed message again, now."""
        services.try_again(actor=self.actor, message=self.get_object())
        return self.current()

    @extend_schema(request=None, responses=MailRetriedSerializer)
    @action(detail=False, methods=["post"], url_path="retry-all")
    def retry_all(self, request: Request) -> Response:
        """Send all your delayed and refused mail again, now. Bounced mail is left alone."""
        return Response({"retried": retry_all(actor=self.actor)})

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def dismiss(self, request: Request, pk: str) -> Response:
        """Take a failure off Today."""
        return self._with_reason(services.dismiss_failure, require_handler)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Withdraw a message that is still waiting."""
        return self._with_reason(cancel_unsent, require_canceller)

    def _with_reason(self, service: Callable[..., Any], require: Callable[..., None]) -> Response:
        message = self.get_object()
        require(self.actor, message)
        service(actor=self.actor, message=message, **self.validated(ReasonSerializer))
        return self.current()


class IncomingViewSet(MailViewSet[Incoming]):
    """Replies, bounces and other mail from our mailbox."""

    serializer_class = IncomingMailSerializer
    filterset_class = IncomingFilter

    def visible(self, actor: Actor) -> QuerySet[Incoming]:
        return selectors.incoming(actor)

    @extend_schema(request=MailFilingSerializer)
    @action(detail=True, methods=["post"])
    def file(self, request: Request, pk: str) -> Response:
        """File an unmatched mail under the message that it answers."""
        incoming = self.get_object()
        require_admin(self.actor)
        wanted = self.validated(MailFilingSerializer)["message"]
        if not (message := selectors.messages(self.actor).filter(pk=wanted).first()):
            raise ValidationError({"message": ["There is no message with that id."]})
        services.file_under(actor=self.actor, incoming=incoming, message=message)
        return self.current()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def dismiss(self, request: Request, pk: str) -> Response:
        """Take an unmatched mail off Today."""
        services.dismiss_unmatched(actor=self.actor, incoming=self.get_object())
        return self.current()
