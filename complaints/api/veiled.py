from collections.abc import Iterable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from rest_framework.response import Response

from complaints.privacy.veil import Veil
from core.api.views import ActorViewSet, AnySerializer

M = TypeVar("M", bound=Model)


class VeiledViewSet(ActorViewSet[M]):
    """For cases and their records. What it serializes lacks the details that are withheld."""

    @property
    def veil(self) -> Veil:
        return Veil.of(self.actor).for_programs

    def get_serializer(self, *args: Any, **options: Any) -> Any:
        if args and isinstance(args[0], Model):
            args = (self.veil.one(args[0]), *args[1:])
        elif args and isinstance(args[0], Iterable):
            args = (self.veil.over(args[0]), *args[1:])
        return super().get_serializer(*args, **options)

    def paged(self, rows: QuerySet[Any], serializer: AnySerializer) -> Response:
        page = self.veil.over(self.paginate_queryset(rows) or [])
        context = self.get_serializer_context()
        return self.get_paginated_response(serializer(page, many=True, context=context).data)
