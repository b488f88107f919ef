"""The refusals and warnings that every endpoint shares, which no serializer describes."""

from typing import Any

_DETAIL = {"type": "object", "properties": {"detail": {"type": "string"}}, "required": ["detail"]}
_REFUSALS = {
    "400": ("Bad input: each field's name, with its causes.", {"type": "object"}),
    "401": ("No valid token.", _DETAIL),
    "403": ("Your role does not allow it.", _DETAIL),
    "404": ("There is no such record or page, or you may not see it.", _DETAIL),
}
_OF_WRITES = {
    "409": ("Someone else changed the record first.", _DETAIL),
    "415": ("The body is neither JSON nor a form.", _DETAIL),
}
_WARNING = {
    "description": "What was doubtful or ignored in the request, if anything.",
    "schema": {"type": "string"},
}


def add_refusals(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    for operations in result["paths"].values():
        for method, operation in operations.items():
            for status, success in operation["responses"].items():
                if status.startswith("2"):
                    success.setdefault("headers", {})["Warning"] = _WARNING
            possible = _REFUSALS if method == "get" else _REFUSALS | _OF_WRITES
            for status, (meaning, body) in possible.items():
                answer = {"description": meaning, "content": {"application/json": {"schema": body}}}
                operation["responses"].setdefault(status, answer)
    return result
