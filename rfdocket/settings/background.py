"""Mail, and the work that goes on between requests."""

import os
import re
from email.utils import parseaddr
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from notifications import endpoints
from notifications.oauth import grants

from .environment import env


def _mail_url(name: str) -> str:
    url: str = env.str(name, "")
    if url:
        endpoints.parse(name, url)
    return url


def _seconds(name: str, default: int) -> int:
    text: str = env.str(name, "") or str(default)
    if not text.isdecimal() or not 1 <= int(text) <= 86_400:
        raise ImproperlyConfigured(f"{name} must be a number of seconds from 1 to 86400.")
    return int(text)


def _limit(name: str) -> int:
    text: str = env.str(name, "") or "0"
    if not text.isdecimal() or int(text) > 100_000:
        raise ImproperlyConfigured(
            f"{name} must be a whole number up to 100000, or 0 for no limit."
        )
    return int(text)


def _webhook_secrets() -> dict[str, str]:
    found = {}
    for provider in ("ses", "postmark", "sendgrid", "mailgun"):
        name = f"RFDOCKET_{provider.upper()}_WEBHOOK_SECRET"
        if secret := os.environ.get(name, "").strip():
            if not re.fullmatch(r"[\w.~-]{16,}", secret, re.ASCII):
                raise ImproperlyConfigured(f"{name} must be 16 or more letters, digits or hyphens.")
            found[provider] = secret
    return found


EMAIL_URL = _mail_url("EMAIL_URL")
IMAP_URL = _mail_url("IMAP_URL")
RFDOCKET_OAUTH = grants.from_environment(os.environ)
RFDOCKET_WEBHOOK_SECRETS = _webhook_secrets()

DEFAULT_FROM_EMAIL = env.str("RFDOCKET_FROM_EMAIL", "") or "RF Docket <rfdocket@localhost>"
_from_address = parseaddr(DEFAULT_FROM_EMAIL)[1]
if not (_from_address.isascii() and all(_from_address.rpartition("@"))):
    raise ImproperlyConfigured(
        "RFDOCKET_FROM_EMAIL must be an address, such as: RF Docket <docket@example.com>"
    )

RFDOCKET_SWEEP_SECONDS = _seconds("RFDOCKET_SWEEP_SECONDS", 30)
RFDOCKET_MAIL_CLAIM_SECONDS = _seconds("RFDOCKET_MAIL_CLAIM_SECONDS", 300)
RFDOCKET_MAIL_PER_MINUTE = _limit("RFDOCKET_MAIL_PER_MINUTE")

REDIS_URL = env.str("REDIS_URL", "")
if REDIS_URL and urlsplit(REDIS_URL).scheme not in ("redis", "rediss"):
    raise ImproperlyConfigured(
        "REDIS_URL must look like redis://HOST:PORT/0, or rediss:// for TLS."
    )
RFDOCKET_CELERY_APP = "rfdocket.celery.app"

# Set by `rfdocket serve --demo`, along with the demo's own folder and mail catcher.
RFDOCKET_DEMO = env.str("RFDOCKET_DEMO", "") == "1"
RFDOCKET_HOST = env.str("RFDOCKET_HOST", "") or "127.0.0.1"
