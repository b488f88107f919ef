"""A secret crosses one redirect in the session, is shown, and is forgotten."""

from typing import Any

from django.http import HttpRequest

_KEY = "shown_once"


def keep(request: HttpRequest, text: str, *secrets: str) -> None:
    request.session[_KEY] = {"text": text, "secrets": secrets}


def take(request: HttpRequest) -> dict[str, Any]:
    """The context for `accounts/_shown_once.html`."""
    return {_KEY: request.session.pop(_KEY, None)}
