"""What the request bodies of these endpoints share."""

from typing import Any, TypeVar

from django.db.models import Model
from rest_framework import serializers
from rest_framework.request import Request

M = TypeVar("M", bound=Model)


class VersionedSerializer(serializers.ModelSerializer[M]):
    version = serializers.IntegerField(
        required=False, help_text="Send back the one you read, and a newer one gives 409."
    )


class IdField(serializers.PrimaryKeyRelatedField[M]):
    def __init__(self, **options: Any) -> None:
        super().__init__(pk_field=serializers.IntegerField(), **options)


def changes_in(
    request: Request, serializer: type[serializers.ModelSerializer[M]], record: M
) -> dict[str, Any]:
    """The fields that a PATCH names, checked by the serializer."""
    body = serializer(record, data=request.data, partial=True)
    body.is_valid(raise_exception=True)
    return dict(body.validated_data)
