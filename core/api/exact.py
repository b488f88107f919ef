"""Refuses a field that is not known, where dropping a misspelt fact would change a legal answer."""

from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from rest_framework import serializers

from core import questions
from core.tables.report import quotable

_MOST_NAMED = 20


def refuse_unknown_fields(body: serializers.Serializer[Any], ignored: Collection[str] = ()) -> None:
    if request := body.context.get("request"):
        request.body_is_checked = True
    if not isinstance(body.initial_data, Mapping):
        return
    unknown = body.initial_data.keys() - {*body.fields, *ignored, "csrfmiddlewaretoken"}
    if unknown:
        writable = [name for name, field in body.fields.items() if not field.read_only]
        raise serializers.ValidationError(
            {quotable(name): [_advice(name, writable)] for name in sorted(unknown)[:_MOST_NAMED]}
        )
    for warning in _dropped(body, body.initial_data):
        questions.warn(warning)


def ignored_names(kind: str, sent: Collection[str], known: Collection[str]) -> Iterator[str]:
    """A warning for each unknown name, where a refusal would break programs that send it."""
    for count, name in enumerate(name for name in sent if name not in known):
        close = count < _MOST_NAMED and get_close_matches(name[:100], sorted(known), n=1)
        hint = f" Did you mean {close[0]}?" if close else ""
        yield f"The {kind} “{quotable(name)}” is not known here, and was ignored.{hint}"


def _dropped(body: serializers.Serializer[Any], sent: Mapping[str, Any]) -> Iterator[str]:
    """What is accepted and has no effect: a read-only field, or an unknown one in a nested row."""
    is_sent_back = "id" in sent
    for name, value in sent.items():
        field = body.fields.get(name)
        if field is None or field.read_only:
            if not is_sent_back and name != "csrfmiddlewaretoken":
                yield f"The field “{name}” is read-only, and was ignored."
        elif isinstance(nested := getattr(field, "child", field), serializers.Serializer):
            rows = value if isinstance(value, list) else [value]
            names = {key: None for row in rows if isinstance(row, Mapping) for key in row}
            yield from ignored_names("field", list(names)[:_MOST_NAMED], nested.fields.keys())


def exact_data(body: serializers.Serializer[Any], ignored: Collection[str] = ()) -> dict[str, Any]:
    refuse_unknown_fields(body, ignored)
    body.is_valid(raise_exception=True)
    return dict(body.validated_data)


def _advice(name: str, writable: list[str]) -> str:
    if close := get_close_matches(name[:100], writable, n=1):
        return f"There is no such field. Did you mean {close[0]}?"
    return f"There is no such field. Use: {', '.join(writable)}."
