"""The OpenAPI schema, rearranged for a person to read."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Any

from core.api.document import document

Schema = dict[str, Any]
_PAGE = "Paginated"


@dataclass(frozen=True)
class Kind:
    words: str
    record: str = ""  # the name of a record type that has a table of its own


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    required: bool
    note: str


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    description: str
    query: list[Field]
    body: list[Field]
    answers: dict[str, Kind]


@dataclass(frozen=True)
class Reference:
    groups: dict[str, list[Operation]]
    records: dict[str, list[Field]]


@cache
def reference() -> Reference:
    schema = document()
    types = schema["components"]["schemas"]
    groups = defaultdict(list)
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            groups[operation["tags"][0]].append(_operation(method, path, operation, types))
    records = {name: _fields(types[name]) for name in types if not name.startswith(_PAGE)}
    # A request's own fields are shown with its operation; only those nested in one need a table.
    nested = {field.kind.record for fields in records.values() for field in fields}
    shown = {name for name in records if name in nested or not name.endswith("Request")}
    return Reference(dict(sorted(groups.items())), {name: records[name] for name in sorted(shown)})


def _operation(method: str, path: str, operation: Schema, types: Schema) -> Operation:
    query = [
        _field(one["name"], {**one["schema"], **one}, one.get("required", False))
        for one in operation.get("parameters", ())
        if one["in"] == "query"
    ]
    body = _content(operation.get("requestBody", {}))
    answers = {}
    for status, answer in operation["responses"].items():
        if not status.startswith("2"):
            continue
        kind = _kind(_content(answer))
        if kind.record.startswith(_PAGE):
            kind = Kind("a page of", _kind(types[kind.record]["properties"]["results"]).record)
        answers[status] = kind if "content" in answer else Kind("no body")
    fields = _fields(types.get(_kind(body).record, body))
    return Operation(method.upper(), path, operation.get("description", ""), query, fields, answers)


def _content(message: Schema) -> Schema:
    first: Schema = next(iter(message.get("content", {}).values()), {})
    return dict(first.get("schema", {}))


def _fields(record: Schema) -> list[Field]:
    required = record.get("required", ())
    return [
        _field(name, one, name in required) for name, one in record.get("properties", {}).items()
    ]


def _field(name: str, schema: Schema, required: bool) -> Field:
    return Field(
        name, _kind(schema), required, schema.get("description") or schema.get("title", "")
    )


def _kind(schema: Schema) -> Kind:
    if "allOf" in schema:
        return _kind(schema["allOf"][0])
    if "$ref" in schema:
        return Kind("", schema["$ref"].rpartition("/")[2])
    if schema.get("type") == "array":
        item = _kind(schema.get("items", {}))
        return Kind(f"a list of {item.words}", item.record)
    words = str(schema.get("format") or schema.get("type", "any"))
    words = {"binary": "file", "double": "number", "int64": "integer"}.get(words, words)
    return Kind(f"{words} or null" if schema.get("nullable") else words)
