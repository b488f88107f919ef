"""Refuses a field that is not known, where dropping a misspelt fact would change a legal answer."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import Any

from rest_framework import serializers

from core.tables.report import quotable

_MOST_NAMED = 20


def refuse_unknown_fields(body: serializers.Serializer[Any], ignored: Collection[str] = ()) -> None:
    if not isinstance(body.initial_data, Mapping):
        return
    unknown = body.initial_data.keys() - {*body.fields, *ignored, "csrfmiddlewaretoken"}
    if unknown:
        writable = [name for name, field in body.fields.items() if not field.read_only]
        raise serializers.ValidationError(
            {quotable(name): [_advice(name, writable)] for name in sorted(unknown)[:_MOST_NAMED]}
        )


def exact_data(body: serializers.Serializer[Any], ignored: Collection[str] = ()) -> dict[str, Any]:
    refuse_unknown_fields(body, ignored)
    body.is_valid(raise_exception=True)
    return dict(body.validated_data)


def _advice(name: str, writable: list[str]) -> str:
    if close := get_close_matches(name[:100], writable, n=1):
        return f"There is no such field. Did you mean {close[0]}?"
    return f"There is no such field. Use: {', '.join(writable)}."
