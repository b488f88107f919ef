from typing import Any

from drf_spectacular import openapi
from rest_framework import serializers


class AutoSchema(openapi.AutoSchema):
    def _map_serializer_field(self, field: Any, *args: Any, **options: Any) -> Any:
        """DRF forgets that a model's choice may be blank once its field is read-only."""
        parent = field.parent
        is_shown_choice = isinstance(field, serializers.ChoiceField) and field.read_only
        if is_shown_choice and isinstance(parent, serializers.ModelSerializer):
            model: Any = parent.Meta.model
            columns = model._meta.concrete_fields
            field.allow_blank |= any(
                column.name == field.source and column.blank and not column.null
                for column in columns
            )
        return super()._map_serializer_field(field, *args, **options)  # type: ignore[no-untyped-call]
