"""Sign-in, secrets and the browser's guards."""

from urllib.parse import urlsplit

from django.core.management.utils import get_random_secret_key

from .environment import BASE_URL, HOME, env

_key_file = HOME / "secret-key"
if not env.str("RFDOCKET_SECRET_KEY", "") and not _key_file.exists():
    _key_file.write_text(get_random_secret_key())
SECRET_KEY = env.str("RFDOCKET_SECRET_KEY", "") or _key_file.read_text()

RFDOCKET_BASE_URL = BASE_URL
ALLOWED_HOSTS = [urlsplit(BASE_URL).hostname, "127.0.0.1", "localhost"]

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "/sign-in/"
LOGIN_REDIRECT_URL = "today"

SECURITY_APPS = ["knox"]
SIGN_IN_MIDDLEWARE = ["django.contrib.auth.middleware.LoginRequiredMiddleware"]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {"default-src": ["'self'"], "img-src": ["'self'", "data:"]}
}
