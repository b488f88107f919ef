import unicodedata

from django.conf import settings


def name_key(name: str) -> str:
    """What two spellings of one name share, whatever their case and spacing."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def absolute_url(path: str) -> str:
    """A link for use outside a request, such as in mail."""
    return f"{settings.RFDOCKET_BASE_URL}{path}"
