"""The addresses of the mail servers, as EMAIL_URL and IMAP_URL give them."""

from dataclasses import dataclass, field
from enum import Enum
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

LOOPBACK = ("127.0.0.1", "::1", "localhost")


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
    try:
        parts = urlsplit(url)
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
    if security is Security.NONE and parts.password and parts.hostname not in LOOPBACK:
        security = Security.STARTTLS  # a password never crosses a network in the clear
    return Endpoint(
        host=parts.hostname,
        port=port,
        security=security,
        user=unquote(parts.username or ""),
        password=unquote(parts.password or ""),
        folder=unquote(parts.path.strip("/")),
    )
