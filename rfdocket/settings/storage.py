"""The database and the stored files."""

from django.core.exceptions import ImproperlyConfigured

from .environment import HOME, env

RFDOCKET_HOME = HOME

if env.str("DATABASE_URL", ""):
    if not env.str("DATABASE_URL").startswith(("sqlite://", "postgres://", "postgresql://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgres:// or sqlite://")
    _database = env.db_url("DATABASE_URL")
else:
    _database = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(HOME / "rfdocket.sqlite3")}

if _database["ENGINE"].endswith("sqlite3"):
    _database["OPTIONS"] = {
        # Taking the write lock at BEGIN makes writers queue; upgrading a read lock would fail.
        "transaction_mode": "IMMEDIATE",
        # Long enough to wait out a large import.
        "timeout": 900,
        # Secure deletion, so that erased details do not linger in free pages.
        "init_command": "PRAGMA journal_mode=WAL;PRAGMA cache_size=-64000;PRAGMA secure_delete=ON",
    }
else:
    _database["OPTIONS"] = {"connect_timeout": 10, **_database.get("OPTIONS", {})}

DATABASES = {"default": {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True, **_database}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = HOME / "files"
_upload_limit = env.str("RFDOCKET_UPLOAD_LIMIT_MB", "") or "25"
if not _upload_limit.isdecimal() or not int(_upload_limit):
    raise ImproperlyConfigured("RFDOCKET_UPLOAD_LIMIT_MB must be a whole number above 0.")
RFDOCKET_UPLOAD_LIMIT_MB = int(_upload_limit)
