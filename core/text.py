import unicodedata

from django.conf import settings

# Word processors curl quotes, lengthen dashes and leave invisible marks.
_PLAIN = str.maketrans(
    "\u2018\u2019\u201c\u201d\u2010\u2013\u2014\u2212", "''\"\"----", "\xad\u200b\ufeff"
)


def name_key(name: str) -> str:
    """What two spellings of one name share, whatever their case and spacing."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().translate(_PLAIN).split())


def absolute_url(path: str) -> str:
    """A link for use outside a request, such as in mail."""
    return f"{settings.RFDOCKET_BASE_URL}{path}"
