"""The text of mail: rendering it, and making any text safe to store and to show."""

import re
from collections.abc import Mapping
from typing import Any

from django.template import Context, Engine

HIDDEN_LINK = "/link/[hidden]"
# Mail filters rewrite the links that a reply quotes, escaping the slashes as they do.
_SIGNED_LINK = re.compile(r"""(?:/|%2F|%252F)link(?:/|%2F|%252F)[^\s<>"']+""", re.IGNORECASE)
_ENCODED = re.compile(r"[A-Za-z0-9+]{32}[\w+/.=-]*|[A-Za-z0-9+/]{6,}=+(?![\w=])")
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


def render_text(template: str, context: Mapping[str, Any]) -> str:
    """A plain-text template, with no HTML escaping and no runs of blank lines left by its tags."""
    found = Engine.get_default().get_template(template)
    text = found.render(Context(dict(context), autoescape=False))
    trimmed = "\n".join(line.rstrip() for line in text.splitlines())
    return re.sub(r"\n{3,}", "\n\n", trimmed).strip("\n") + "\n"


def storable(text: str) -> str:
    """Without what a database or a mail server would choke on, and with plain line ends."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n")
    return _CONTROLS.sub("", lines).encode(errors="replace").decode()


def one_line(text: str, limit: int) -> str:
    return storable(" ".join(text.split()))[:limit].strip()


def mask_links(text: str) -> str:
    """Whoever holds a signed link acts in its recipient's name, so no user may read one."""
    return _SIGNED_LINK.sub(HIDDEN_LINK, text)


def without_secrets(text: str, *secrets: str) -> str:
    """A server's refusal may quote what we sent it, as it was or in base 64."""
    for secret in filter(None, secrets):
        text = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "[hidden]", text)
    return _ENCODED.sub("[hidden]", text)
