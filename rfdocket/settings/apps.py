"""Apps, middleware, templates and static files."""

from importlib.resources import files
from pathlib import Path
from zoneinfo import ZoneInfo

from django.core.exceptions import ImproperlyConfigured

from .environment import env
from .security import SECURITY_APPS, SIGN_IN_MIDDLEWARE

DEBUG = env.bool("RFDOCKET_DEBUG", False)
ROOT_URLCONF = "rfdocket.urls"
WSGI_APPLICATION = "rfdocket.wsgi.application"
RFDOCKET_EVENT_HANDLERS = "rfdocket.events.HANDLERS"
RFDOCKET_MAIL_GUARD = "complaints.mail_guard"
RFDOCKET_REACH = "complaints.effects.Reach"

INSTALLED_APPS = [
    "dashboard",
    "complaints",
    "plans",
    "stations",
    "accounts",
    "notifications",
    "core",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "leaflet",
    "rest_framework",
    *SECURITY_APPS,
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "core.maps.tiles.allow_street_tiles",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    *SIGN_IN_MIDDLEWARE,
    "core.middleware.PossibleIds",
    "core.api.warning_header.add_warnings",
    "core.middleware.one_action",
]

# A wheel carries the templates inside the package; a checkout has them beside it.
_package = Path(__file__).resolve().parent.parent
_templates = _package / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_templates if _templates.is_dir() else _package.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["core.templatetags.parts", "core.templatetags.figures"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "dashboard.navigation.navigation",
            ],
        },
    }
]
FORM_RENDERER = "core.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [("fonts", str(files("font_source_sans_pro") / "files"))]
# Served from the apps themselves, so that no collectstatic step stands before the first start.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600

LANGUAGE_CODE = "en-us"
USE_I18N = False
USE_TZ = True
TIME_ZONE = env.str("RFDOCKET_TIME_ZONE", "") or "UTC"
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, ValueError, OSError):
    raise ImproperlyConfigured(
        "RFDOCKET_TIME_ZONE must be a zone such as America/Chicago."
    ) from None
FORMAT_MODULE_PATH = "core.formats"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "notifications.logs.MaskingFormatter",
            "format": "{asctime} {levelname} {name}: {message}",
            "style": "{",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"level": "ERROR"}},
}
