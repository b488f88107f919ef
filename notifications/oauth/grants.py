"""The ways to earn a token with nobody present, as the RFDOCKET_OAUTH_ settings give them.

Each is one form posted to one address, so the providers' own libraries would add little. MSAL
also insists on finding its endpoint by discovery.
"""

import json
import re
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import jwt
from django.core.exceptions import ImproperlyConfigured

from notifications.endpoints import LOOPBACK

PREFIX = "RFDOCKET_OAUTH_"
_MICROSOFT_URL = "https://login.microsoftonline.com/{}/oauth2/v2.0/token"
_MICROSOFT_SCOPE = "https://outlook.office365.com/.default"
_GOOGLE_URL = "https://oauth2.googleapis.com/token"
_GOOGLE_SCOPE = "https://mail.google.com/"
_ASSERTION_SECONDS = 600


@dataclass(frozen=True)
class Grant:
    label: str
    url: str
    fields: tuple[tuple[str, str], ...] = field(repr=False)

    def form(self, user: str) -> dict[str, str]:
        return dict(self.fields)


@dataclass(frozen=True)
class Delegation(Grant):
    """A service account that acts for the user, by a signed assertion (RFC 7523)."""

    account: str
    scope: str
    key: str = field(repr=False)

    def form(self, user: str) -> dict[str, str]:
        now = int(time.time())
        claims = {"iss": self.account, "sub": user, "scope": self.scope, "aud": self.url}
        times = {"iat": now, "exp": now + _ASSERTION_SECONDS}
        return super().form(user) | {"assertion": jwt.encode(claims | times, self.key, "RS256")}


class _Given(dict[str, str]):
    def __missing__(self, name: str) -> str:
        raise ImproperlyConfigured(f"{PREFIX}{name} must be set too, for OAuth to work.")


def from_environment(environment: Mapping[str, str]) -> Grant | None:
    given = _Given(
        (name.removeprefix(PREFIX), value.strip())
        for name, value in environment.items()
        if name.startswith(PREFIX) and value.strip()
    )
    if not given:
        return None
    make = {"microsoft": _microsoft, "google": _google}.get(given["PROVIDER"].lower())
    if not make:
        raise ImproperlyConfigured(f"{PREFIX}PROVIDER must be microsoft or google.")
    grant = make(given)
    if not _is_private(grant.url):
        raise ImproperlyConfigured(
            f"{PREFIX}TOKEN_URL must look like https://HOST/PATH, since secrets are sent to it."
        )
    return grant


def _microsoft(given: _Given) -> Grant:
    if not (url := given.get("TOKEN_URL")):
        if not re.fullmatch(r"[A-Za-z0-9.-]+", given["TENANT"]):
            raise ImproperlyConfigured(f"{PREFIX}TENANT must be the directory's id or its domain.")
        url = _MICROSOFT_URL.format(given["TENANT"])
    scope = given.get("SCOPE", _MICROSOFT_SCOPE)
    fields = (("grant_type", "client_credentials"), ("scope", scope), *_client(given))
    return Grant("Microsoft 365, as an application", url, fields)


def _google(given: _Given) -> Grant:
    url = given.get("TOKEN_URL", _GOOGLE_URL)
    if ("KEY_FILE" in given) == ("REFRESH_TOKEN" in given):
        raise ImproperlyConfigured(f"Set one of {PREFIX}KEY_FILE and {PREFIX}REFRESH_TOKEN.")
    if token := given.get("REFRESH_TOKEN"):
        fields = (("grant_type", "refresh_token"), ("refresh_token", token), *_client(given))
        return Grant("Google, with a refresh token", url, fields)
    account, key = _service_account(Path(given["KEY_FILE"]))
    bearer = (("grant_type", "urn:ietf:params:oauth:grant-type:jwt-bearer"),)
    scope = given.get("SCOPE", _GOOGLE_SCOPE)
    return Delegation("Google, as a service account", url, bearer, account, scope, key)


def _client(given: _Given) -> tuple[tuple[str, str], ...]:
    return ("client_id", given["CLIENT_ID"]), ("client_secret", given["CLIENT_SECRET"])


def _service_account(file: Path) -> tuple[str, str]:
    try:
        found = json.loads(file.read_bytes())
        jwt.encode({}, found["private_key"], "RS256")
        return str(found["client_email"]), found["private_key"]
    except OSError as error:
        problem = f"cannot be read: {error.strerror}"
    except (ValueError, LookupError, TypeError, AttributeError, jwt.PyJWTError):
        problem = "is not the JSON key of a service account"
    # The path is left out, since the key itself may have been put in its place.
    raise ImproperlyConfigured(f"The file named by {PREFIX}KEY_FILE {problem}.")


def _is_private(url: str) -> bool:
    try:
        parts = urlsplit(url)
        is_plain = bool(parts.hostname) and parts.port != 0 and "@" not in parts.netloc
    except ValueError:
        return False
    schemes = ("http", "https") if parts.hostname in LOOPBACK else ("https",)
    return is_plain and parts.scheme in schemes
