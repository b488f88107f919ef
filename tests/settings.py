"""The product's own settings, kept away from any real data, mail server or broker."""

import atexit
import os
import shutil
import tempfile

os.environ["RFDOCKET_HOME"] = tempfile.mkdtemp(prefix="rfdocket-tests-")
atexit.register(shutil.rmtree, os.environ["RFDOCKET_HOME"], ignore_errors=True)
for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "IMAP_URL", "RFDOCKET_BASE_URL"):
    os.environ.pop(name, None)

from rfdocket.settings import *  # noqa: E402, F403
from rfdocket.settings import DATABASES, RFDOCKET_HOME  # noqa: E402

# A file, not memory, so that threads and other processes meet the real locking.
DATABASES["default"]["TEST"] = {"NAME": str(RFDOCKET_HOME / "test.sqlite3")}
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
