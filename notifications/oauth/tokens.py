"""Access tokens. They are kept in memory only, so none reaches the database or a backup."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import ProxyHandler, build_opener

from django.conf import settings
from django.utils import timezone

from notifications.endpoints import LOOPBACK, Endpoint
from notifications.oauth.grants import Grant
from notifications.text import one_line, without_secrets

_TIMEOUT_SECONDS = 30
_MOST_BYTES = 100_000
_MARGIN = timedelta(minutes=2)
_SECRET_FIELDS = ("client_secret", "refresh_token", "assertion")


class TokenFault(OSError):
    pass


@dataclass(frozen=True)
class _Token:
    value: str = field(repr=False)
    good_until: datetime


_kept: dict[tuple[Grant, str], _Token] = {}


def grant_for(server: Endpoint) -> Grant | None:
    """A URL with a user and no password signs in by OAuth, where that is set up."""
    grant: Grant | None = settings.RFDOCKET_OAUTH
    return grant if server.user and not server.password else None


def sign_in(
    grant: Grant, user: str, send: Callable[[str], object], refusal: type[Exception]
) -> None:
    """Call `send` with the XOAUTH2 response. A kept token that is refused is replaced, once."""
    kept = _kept.get((grant, user))
    if kept and kept.good_until > timezone.now():
        try:
            send(_response(user, kept))
        except refusal:
            _kept.pop((grant, user), None)
        else:
            return
    token = _fetch(grant, user)
    send(_response(user, token))
    _kept[grant, user] = token


def _response(user: str, token: _Token) -> str:
    return f"user={user}\1auth=Bearer {token.value}\1\1"


def _fetch(grant: Grant, user: str) -> _Token:
    form, asked_at = grant.form(user), timezone.now()
    try:
        answer = _post(grant.url, form)
        if isinstance(value := answer.get("access_token"), str) and value:
            life = timedelta(seconds=float(answer.get("expires_in", 0)))
            return _Token(value, asked_at + life - _MARGIN)
        problem = " ".join(str(answer.get(name, "")) for name in ("error", "error_description"))
    except (OSError, HTTPException) as error:
        problem = f"it cannot be reached: {getattr(error, 'reason', error)}"
    except (ValueError, TypeError, AttributeError, OverflowError):
        problem = ""
    problem = without_secrets(problem, *(form.get(name, "") for name in _SECRET_FIELDS))
    words = one_line(problem, 300) or "its answer is not that of a token endpoint"
    raise TokenFault(f"{urlsplit(grant.url).netloc} gave no OAuth token: {words}")


def _post(url: str, form: dict[str, str]) -> Any:
    direct = [ProxyHandler({})] if urlsplit(url).hostname in LOOPBACK else []
    try:
        answer = build_opener(*direct).open(url, urlencode(form).encode(), _TIMEOUT_SECONDS)
    except HTTPError as refusal:
        answer = refusal  # its body says why
    with answer:
        return json.loads(answer.read(_MOST_BYTES))
