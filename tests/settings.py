"""The product's own settings, kept away from any real data, mail server or broker.

With TEST_DATABASE=postgresql the suite runs on a PostgreSQL cluster that it starts for itself.
"""

import atexit
import os
import shutil
import tempfile

from tests.support import postgres

_SERVERS = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "IMAP_URL")
for name in list(os.environ):
    if name in _SERVERS or name.startswith("RFDOCKET_"):
        del os.environ[name]
os.environ["RFDOCKET_HOME"] = tempfile.mkdtemp(prefix="rfdocket-tests-")
atexit.register(shutil.rmtree, os.environ["RFDOCKET_HOME"], ignore_errors=True)

_engine = os.environ.get("TEST_DATABASE") or "sqlite"
if _engine not in ("sqlite", "postgresql"):
    raise SystemExit("TEST_DATABASE must be sqlite or postgresql.")
if _engine == "postgresql":
    if not postgres.find_initdb():
        raise SystemExit("PostgreSQL is not installed.")
    _cluster = postgres.Postgres()
    atexit.register(_cluster.stop)
    os.environ["DATABASE_URL"] = _cluster.url()

from rfdocket.settings import *  # noqa: E402, F403
from rfdocket.settings import DATABASES, RFDOCKET_HOME  # noqa: E402

os.environ.pop("DATABASE_URL", None)
if _engine == "sqlite":
    # A file, not memory, so that threads and other processes meet the real locking.
    DATABASES["default"]["TEST"] = {"NAME": str(RFDOCKET_HOME / "test.sqlite3")}
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
