"""Reading and redacting stored mail, however badly it was formed."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from email import message_from_bytes
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message as Part
from email.parser import BytesHeaderParser
from email.utils import collapse_rfc2231_value
from html import unescape

from notifications.compose import WIRE, Attachment, header_text, with_text
from notifications.text import mask_links, one_line, storable

_UNSEEN_HTML = re.compile(r"<(style|script|head)\b[^<>]*>[^<]*", re.IGNORECASE)
_BREAK = re.compile(r"<(?:br|/p|/div|/tr|/li|/h\d)\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*>")


def parse(raw: bytes | memoryview) -> Part:
    return message_from_bytes(bytes(raw), policy=WIRE)


def parse_headers(raw: bytes | memoryview) -> Part:
    """Works even where the body is too malformed to parse."""
    return BytesHeaderParser(policy=WIRE).parsebytes(bytes(raw))


def decode(data: bytes, charset: str | None) -> str:
    """Senders often name the wrong charset, or none."""
    for guess in (charset or "utf-8", "utf-8"):
        try:
            return data.decode(guess)
        except (LookupError, ValueError):
            continue
    return data.decode("cp1252", errors="replace")


def readable(value: object) -> str:
    """A header's value as one line of text."""
    try:
        pieces = decode_header(value or "")  # type: ignore[arg-type]
    except HeaderParseError:
        pieces = [(str(value), None)]
    text = "".join(
        decode(piece, charset) if isinstance(piece, bytes) else piece for piece, charset in pieces
    )
    return one_line(text, 10_000)


def text_of(part: Part) -> str:
    return storable(decode(_content(part), part.get_content_charset()))


def body_of(mail: Part) -> str:
    inline = [part for part in _leaves(mail) if not _is_file(part)]
    if plain := [part for part in inline if part.get_content_type() == "text/plain"]:
        return "\n".join(map(text_of, plain))
    html = "".join(text_of(part) for part in inline if part.get_content_type() == "text/html")
    lines = _BREAK.sub("\n", " ".join(_UNSEEN_HTML.sub("", html).split()))
    return storable(unescape(_TAG.sub("", lines))).strip()


def attachments_of(mail: Part) -> list[Attachment]:
    files = (part for part in _leaves(mail) if _is_file(part))
    return [Attachment(_file_name(part), _content(part), part.get_content_type()) for part in files]


def masked(raw: bytes | memoryview) -> bytes:
    """The mail with its signed links hidden. One that has none comes back byte for byte."""
    raw = bytes(raw)
    with suppress(Exception):  # too malformed to take apart
        mail = parse(raw)
        if rewrite(mail, mask_quoted):
            raw = mail.as_bytes()
    # A link can also lie outside any text part, where the mail's structure is damaged.
    whole = raw.decode("latin-1").replace("\r\n", "\n")
    hidden = mask_quoted(whole)
    return raw if hidden == whole else hidden.replace("\n", "\r\n").encode("latin-1")


def mask_quoted(text: str) -> str:
    # A bounce may quote our mail still encoded, with a link broken across its lines.
    joined = text.replace("=\n", "")
    hidden = mask_links(joined)
    return text if hidden == joined else hidden


def rewrite(mail: Part, change: Callable[[str], str]) -> bool:
    """Apply `change` to every subject and text, in enclosed mail too. True if any changed."""
    changed = False
    for part in mail.walk():
        subject = readable(part["Subject"])
        if (new := change(subject)) != subject:
            part.replace_header("Subject", header_text(new))
            changed = True
        if part.get_content_maintype() == "text":
            text = text_of(part)
            if (new := change(text)) != text:
                with_text(part, new, part.get_content_type())
                changed = True
    return changed


def _leaves(part: Part) -> Iterator[Part]:
    """Unlike `walk`, this takes an enclosed mail as one file."""
    children = part.get_payload() if part.is_multipart() else None
    if isinstance(children, list) and part.get_content_maintype() == "multipart":
        for child in children:
            if isinstance(child, Part):
                yield from _leaves(child)
    else:
        yield part


def _is_file(part: Part) -> bool:
    if part.get_content_disposition() == "attachment" or _given_name(part):
        return True
    return part.get_content_type() not in ("text/plain", "text/html")


def _content(part: Part) -> bytes:
    if part.is_multipart():
        return b"".join(inner.as_bytes() for inner in part.get_payload() if isinstance(inner, Part))
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def _given_name(part: Part) -> str:
    headers = Part()
    for header in ("Content-Disposition", "Content-Type"):
        # A header with raw bytes in it is an object, which would lose them as a parameter.
        headers[header] = part[header] if isinstance(part[header], str) else readable(part[header])
    name = headers.get_param("filename", "", "content-disposition") or headers.get_param("name", "")
    if isinstance(name, tuple):
        return decode(name[2].encode("latin-1", errors="replace"), name[0])
    return readable(collapse_rfc2231_value(name))


def _file_name(part: Part) -> str:
    name = one_line(_given_name(part).replace("\\", "/").rpartition("/")[2], 200).strip(". ")
    fallback = {"message/rfc822": "message.eml", "message/delivery-status": "report.txt"}
    return name or fallback.get(part.get_content_type(), "attachment")
