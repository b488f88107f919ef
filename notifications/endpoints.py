"""The addresses of the mail servers, as EMAIL_URL and IMAP_URL give them."""

import re
from dataclasses import dataclass, field
from enum import Enum
from urllib.parse import unquote, unquote_to_bytes, urlsplit

from django.core.exceptions import ImproperlyConfigured

LOOPBACK = ("127.0.0.1", "::1", "localhost")
# Before the first slash stand whole credentials, and what can only be a host.
_WITH_FOLDER = re.compile(
    r"(?P<credentials>[^/]*[:@][^/]*|[^/]*%40[^/]*)"
    r"@(?P<place>(?:localhost|[\w-]+\.[\w.-]+|[^/@]+(?=:\d))(?::\d+)?/.*)"
)


class Security(Enum):
    NONE = "none"
    STARTTLS = "starttls"
    TLS = "tls"


_SCHEMES = {
    "EMAIL_URL": {
        "smtp": (25, Security.NONE),
        "smtp+tls": (587, Security.STARTTLS),
        "smtp+ssl": (465, Security.TLS),
        "smtps": (465, Security.TLS),
    },
    "IMAP_URL": {
        "imap": (143, Security.NONE),
        "imap+tls": (143, Security.STARTTLS),
        "imaps": (993, Security.TLS),
    },
}


@dataclass(frozen=True)
class Endpoint:
    host: str
    port: int
    security: Security
    user: str
    password: str = field(repr=False)
    folder: str

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def parse(setting: str, url: str) -> Endpoint:
    schemes = _SCHEMES[setting]
    scheme, _, rest = url.strip().partition("://")
    credentials, place = _split(rest, has_folder=setting == "IMAP_URL")
    try:
        parts = urlsplit(f"{scheme}://{place}")
        port, security = schemes[parts.scheme]
        port = parts.port or port
        if not parts.hostname:
            raise ValueError("no host")
    except (KeyError, ValueError):
        # The URL is left out of the message, since it may hold a password.
        raise ImproperlyConfigured(
            f"{setting} must look like SCHEME://USER:PASSWORD@HOST:PORT, where the scheme is one "
            f"of {', '.join(schemes)}. In a password, write / as %2F, # as %23 and ? as %3F."
        ) from None
    user, _, password = credentials.partition(":")
    if security is Security.NONE and credentials and parts.hostname not in LOOPBACK:
        security = Security.STARTTLS  # a password or token never crosses a network in the clear
    return Endpoint(
        host=parts.hostname,
        port=port,
        security=security,
        user=_decoded(setting, user),
        password=_decoded(setting, password),
        folder=unquote(parts.path.strip("/")),
    )


def _split(rest: str, *, has_folder: bool) -> tuple[str, str]:
    """The credentials end at the last @, whatever they hold, unless that @ is in a folder."""
    if has_folder and (plain := _WITH_FOLDER.fullmatch(rest)):
        return plain["credentials"], plain["place"]
    credentials, _, place = rest.rpartition("@")
    return credentials, place


def _decoded(setting: str, text: str) -> str:
    try:
        return unquote_to_bytes(text).decode()
    except UnicodeError:
        raise ImproperlyConfigured(
            f"The user or password in {setting} is not UTF-8. Write ä as itself or as %C3%A4, "
            "and a percent sign as %25."
        ) from None
