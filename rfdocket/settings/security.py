"""Sign-in, secrets and the browser's guards."""

import secrets
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured
from django.core.files import locks

from .environment import BASE_URL, HOME, env


def _stored_key(path: Path) -> str:
    """Readable by its owner alone, and the same for processes that first start at once."""
    if path.exists() and (key := path.read_text().strip()):
        return key
    path.touch(mode=0o600)
    with path.open("r+") as file:
        locks.lock(file, locks.LOCK_EX)
        if not (key := file.read().strip()):
            key = secrets.token_urlsafe(48)
            file.write(key)
    return key


SECRET_KEY = env.str("RFDOCKET_SECRET_KEY", "") or _stored_key(HOME / "secret-key")

_site = urlsplit(BASE_URL)
if _site.scheme not in ("http", "https") or not _site.hostname or _site.path:
    raise ImproperlyConfigured(
        "RFDOCKET_BASE_URL must look like https://docket.example.com, with no path."
    )
_is_https = _site.scheme == "https"

RFDOCKET_BASE_URL = BASE_URL
_host = f"[{_site.hostname}]" if ":" in _site.hostname else _site.hostname
ALLOWED_HOSTS = [_host, "127.0.0.1", "localhost"]
CSRF_TRUSTED_ORIGINS = [BASE_URL]

# The product serves plain HTTP, so an HTTPS address means at least one proxy in front of it.
_proxies = env.str("RFDOCKET_PROXIES", "") or str(int(_is_https))
if not _proxies.isdecimal():
    raise ImproperlyConfigured("RFDOCKET_PROXIES must be the number of proxies in front, as 1.")
RFDOCKET_PROXIES = int(_proxies)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if RFDOCKET_PROXIES else None

SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _is_https
SECURE_SSL_HOST = _site.netloc
SECURE_REDIRECT_EXEMPT = [r"^healthz/?$"]
SECURE_HSTS_SECONDS = 365 * 86_400 if _is_https else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _is_https

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "accounts.backends.PasswordBackend",
]
_validators = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_validators}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": f"{_validators}.CommonPasswordValidator"},
    {"NAME": f"{_validators}.NumericPasswordValidator"},
    {
        "NAME": f"{_validators}.UserAttributeSimilarityValidator",
        "OPTIONS": {"user_attributes": ["email", "name"]},
    },
]
LOGIN_URL = "/sign-in/"
LOGIN_REDIRECT_URL = "/"

# By account and address together, so that a stranger cannot lock anyone else out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "accounts.rates.client_address"
AXES_USERNAME_CALLABLE = "accounts.backends.attempted_email"
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
OTP_TOTP_ISSUER = "RF Docket"

SECURITY_APPS = [
    "axes",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "knox",
]
SIGN_IN_MIDDLEWARE = [
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "accounts.middleware.local_time",
    "accounts.middleware.private_links",
    "axes.middleware.AxesMiddleware",
]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
