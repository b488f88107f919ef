"""Tells a program what was doubtful or ignored in a request that went ahead all the same."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self

from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase
from rest_framework.exceptions import APIException

from core import questions
from core.api.exact import ignored_names

_API_PATH = "/api/v1/"
# A proxy such as nginx allows 4 kB for all of an answer's headers.
_LONGEST_HEADER = 2000
_LONGEST_WARNING = 500


class _WatchedQuery(QueryDict):
    """Notes each name that is looked up, so no list of a route's parameters can go out of date."""

    looked_up: set[str]

    def __contains__(self, name: object) -> bool:
        self.looked_up.add(str(name))
        return super().__contains__(name)

    def __getitem__(self, name: str) -> Any:
        self.looked_up.add(name)
        return super().__getitem__(name)

    def getlist(self, name: str, default: Any = None) -> Any:
        self.looked_up.add(name)
        return super().getlist(name, default)

    def copy(self) -> Self:
        return self._sharing(self, self.looked_up)

    @classmethod
    def _sharing(cls, query: QueryDict, looked_up: set[str]) -> Self:
        watched = cls(mutable=True)
        watched.looked_up = looked_up
        for name, values in query.lists():
            watched.setlist(name, list(values))
        return watched

    @classmethod
    def of(cls, query: QueryDict) -> Self:
        return cls._sharing(query, set())


def add_warnings(
    get_response: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if not request.path_info.startswith(_API_PATH):
            return get_response(request)
        query = _WatchedQuery.of(request.GET)
        request.GET = query  # type: ignore[assignment]
        with questions.listening() as heard:
            response = get_response(request)
        if response.status_code < 300:
            warnings = [
                *(question.text for question in heard),
                *ignored_names("parameter", query.keys(), query.looked_up),
                *ignored_names("field", _unread_body(response), ()),
            ]
            if warnings:
                response["Warning"] = header(warnings)
        return response

    return middleware


def header(warnings: Sequence[str]) -> str:
    """RFC 7234's form, `299 - "text"`, in printable ASCII whatever was typed."""
    values: list[str] = []
    for count, warning in enumerate(warnings):
        value = _value(warning)
        if len(", ".join([*values, value])) > _LONGEST_HEADER:
            values.append(_value(f"And {len(warnings) - count:,} more."))
            break
        values.append(value)
    return ", ".join(values)


def _value(warning: str) -> str:
    plain = " ".join(warning.translate(str.maketrans("“”\u2018\u2019", "''''")).split())
    text = "".join(char if " " <= char <= "~" else ascii(char)[1:-1] for char in plain)
    if len(text) > _LONGEST_WARNING:
        text = f"{text[:_LONGEST_WARNING]}..."
    quoted = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'299 - "{quoted}"'


def _unread_body(response: HttpResponseBase) -> list[str]:
    """The fields sent to a route that takes none. Any other route checks its own: see `exact`."""
    request = getattr(response, "renderer_context", {}).get("request")
    if request is None or getattr(request, "body_is_checked", False):
        return []
    try:
        body = request.data
    except (APIException, SuspiciousOperation, OSError):
        return []
    names = body if isinstance(body, Mapping) else ()
    return [name for name in names if name != "csrfmiddlewaretoken"]
