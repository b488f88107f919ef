"""Filters that read values as forms do."""

from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field

from core import fields


@extend_schema_field(OpenApiTypes.INT)
class IdFilter(django_filters.Filter):
    """A record's id, in a hidden field. A list of choices would show other licensees' records."""

    field_class = forms.IntegerField

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"widget": forms.HiddenInput, **options})

    def filter(self, qs: QuerySet[Any], value: Any) -> QuerySet[Any]:
        # SQLite cannot even be asked about a number past 64 bits.
        return qs.none() if value and abs(value) >= 2**63 else super().filter(qs, value)


@extend_schema_field(OpenApiTypes.DOUBLE)
class LatitudeFilter(django_filters.Filter):
    field_class = fields.LatitudeField


@extend_schema_field(OpenApiTypes.DOUBLE)
class LongitudeFilter(django_filters.Filter):
    field_class = fields.LongitudeField
