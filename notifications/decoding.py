"""From a sender's bytes or markup to plain text."""

import re
from collections.abc import Iterator
from contextlib import suppress
from html import unescape

import webencodings

from notifications.text import storable

# Browsers read these with a wider decoder than Python's of the same name.
_WIDER = {"gbk": "gb18030", "iso-2022-jp": "iso2022_jp_ext"}
_MARKS = {b"\xef\xbb\xbf": "utf-8-sig", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
_UNSEEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<(style|script|title)\b[^<>]*>.*?(?:</\1\s*>|\Z)", re.I | re.S
)
_LINK = re.compile(
    r"""<a\s[^<>]{0,500}?\bhref=["']?(https?://[^\s"'<>]++)[^<>]*+>([^<]*+)</a>""", re.I
)
_BREAK = re.compile(r"<br\b[^<>]*>", re.I)
_BLOCK = r"</?(?:p|div|table|tbody|tr|ul|ol|li|h\d|blockquote|pre|hr)\b[^<>]*> ?"
_BLOCKS = re.compile(f"(?:{_BLOCK})+", re.I)
_CELL_END = re.compile(r"</t[dh]>", re.I)
_TAG = re.compile(r"<[a-zA-Z/!?][^<>]*>")


def decode(data: bytes, charset: str | None) -> str:
    """Senders often name the wrong charset, or none."""
    codecs = list(_codecs(data, (charset or "").strip().lower()))
    for codec in (*codecs, "utf-8"):
        try:
            return data.decode(codec)
        except (LookupError, ValueError):
            continue
    # One bad byte should not garble the rest of a Chinese or Japanese text.
    if codecs and codecs[0] != "utf-8":
        with suppress(LookupError, ValueError):
            return data.decode(codecs[0], errors="replace")
    return data.decode("cp1252", errors="replace")


def text_of_html(html: str) -> str:
    flat = _LINK.sub(_with_target, " ".join(_UNSEEN.sub("", html).split()))
    lines = _BREAK.sub("\n", _BLOCKS.sub("\n", _CELL_END.sub(" ", flat)))
    text = storable(unescape(_TAG.sub("", lines)))
    return "\n".join(line.strip() for line in text.split("\n")).strip()


def _codecs(data: bytes, label: str) -> Iterator[str]:
    yield from (codec for mark, codec in _MARKS.items() if data.startswith(mark))
    if label in ("", "ascii", "us-ascii"):
        return  # what a program says when it has not looked
    known = webencodings.lookup(label) if label.isascii() else None
    if known and known.name not in ("replacement", "x-user-defined"):
        yield _WIDER.get(known.name, known.codec_info.name)
    else:
        yield label  # mail still uses UTF-7 and others that browsers have dropped


def _with_target(link: re.Match[str]) -> str:
    return link[2] if link[2].strip() == link[1] else f"{link[2]} &lt;{link[1]}&gt;"
