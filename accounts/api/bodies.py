"""What the request bodies of these endpoints share."""

from typing import Any, TypeVar

from django.db.models import Model
from rest_framework import serializers

from accounts.models import Licensee
from core.api import fields

M = TypeVar("M", bound=Model)


class VersionedSerializer(serializers.ModelSerializer[M]):
    version = fields.VersionField()


class LicenseeField(serializers.PrimaryKeyRelatedField[Licensee]):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            queryset=Licensee.objects.filter(merged_into=None),
            pk_field=serializers.IntegerField(),
            **options,
        )
