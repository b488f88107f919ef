"""Reading and redacting stored mail, however badly it was formed."""

import mimetypes
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from email import message_from_bytes
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message as Part
from email.parser import BytesHeaderParser
from email.utils import collapse_rfc2231_value

from notifications import winmail
from notifications.compose import WIRE, Attachment, file_part, header_text, with_text
from notifications.decoding import decode as decode
from notifications.decoding import text_of_html
from notifications.text import mask_links, one_line, storable

_META_CHARSET = re.compile(rb"""<meta[^<>]{0,200}charset=["']?([\w-]+)""", re.IGNORECASE)
_WINMAIL_TYPES = ("application/ms-tnef", "application/vnd.ms-tnef", "application/octet-stream")
_MOST_NESTED_WINMAILS = 20
_WITHHELD = "A damaged winmail.dat is left out here, since it holds a personal link."


def parse(raw: bytes | memoryview) -> Part:
    return message_from_bytes(bytes(raw), policy=WIRE)


def parse_headers(raw: bytes | memoryview) -> Part:
    """Works even where the body is too malformed to parse."""
    return BytesHeaderParser(policy=WIRE).parsebytes(bytes(raw))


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
    content, charset = _content(part), part.get_content_charset()
    if not charset and part.get_content_type() == "text/html":
        charset = found[1].decode() if (found := _META_CHARSET.search(content[:2000])) else None
    return storable(decode(content, charset))


def body_of(mail: Part) -> str:
    """All its text. Of two forms of one text, the plain one, unless that is empty or a stub."""
    if inner := _unpacked(mail):
        return "\n".join(filter(str.strip, (body_of(part) for part in inner)))
    if not (children := _children(mail)):
        if _is_file(mail):
            return ""
        is_html = mail.get_content_type() == "text/html"
        return text_of_html(text_of(mail)) if is_html else text_of(mail)
    texts = [text for part in children if (text := body_of(part)).strip()]
    if texts and mail.get_content_subtype() == "alternative":
        fullest = max(texts, key=len)
        return texts[0] if 2 * len(texts[0].strip()) >= len(fullest) else fullest
    # Outlook sends the same text beside its winmail.dat and inside it.
    return "\n".join({" ".join(text.split()): text for text in texts}.values())


def attachments_of(mail: Part) -> list[Attachment]:
    files = (part for part in leaves(mail) if _is_file(part))
    return [Attachment(_file_name(part), _content(part), part.get_content_type()) for part in files]


def leaves(part: Part) -> Iterator[Part]:
    """Unlike `walk`, this takes an enclosed mail as one file, and opens a winmail.dat."""
    if inner := _children(part) or _unpacked(part):
        for child in inner:
            yield from leaves(child)
    else:
        yield part


def texts_of(mail: Part) -> Iterator[str]:
    """Every text in it, with the headers and text of enclosed mail. For searching only."""
    for part in mail.walk():
        if part is not mail:
            yield "\n".join(f"{name}: {readable(value)}" for name, value in part.items())
        for leaf in () if part.is_multipart() else leaves(part):
            if _is_text(leaf):
                yield text_of(leaf)


def masked(raw: bytes | memoryview) -> bytes:
    """The mail with its signed links hidden. One that has none comes back byte for byte."""
    raw = bytes(raw)
    with suppress(Exception):  # too malformed to take apart
        mail = parse(raw)
        opened = _open_winmail_with_links(mail)
        if rewrite(mail, mask_quoted) or opened:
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
        if _is_text(part):
            text = text_of(part)
            if (new := change(text)) != text:
                is_plain = part.get_content_maintype() != "text"
                with_text(part, new, "text/plain" if is_plain else part.get_content_type())
                changed = True
    return changed


def _children(part: Part) -> list[Part]:
    children = part.get_payload() if part.is_multipart() else None
    if isinstance(children, list) and part.get_content_maintype() == "multipart":
        return [child for child in children if isinstance(child, Part)]
    return []


def _winmail_in(part: Part) -> bytes:
    content = _content(part) if part.get_content_type() in _WINMAIL_TYPES else b""
    return content if content.startswith(winmail.SIGNATURE) else b""


def _unpacked(part: Part) -> list[Part]:
    """What a winmail.dat holds, as ordinary parts. Nothing for any other part."""
    data = _winmail_in(part)
    contents = winmail.unpack(data) if data else None
    if not contents or data.count(winmail.SIGNATURE) > _MOST_NESTED_WINMAILS:
        return []
    text = contents.text if contents.text.strip() else text_of_html(contents.html)
    parts = [with_text(Part(WIRE), text)] if text.strip() else []
    for file in contents.files:
        is_text = (mimetypes.guess_type(file.name)[0] or "").startswith(("text/", "message/"))
        inner = file_part(Attachment(file.name, file.content))
        if is_text and not file.content.startswith(winmail.SIGNATURE):
            inner.replace_header("Content-Type", "text/plain")
        parts.append(inner)
    return parts


def _open_winmail_with_links(mail: Part) -> bool:
    """A link cannot be hidden inside a winmail.dat, so one that has any becomes ordinary parts."""
    opened = False
    for part in mail.walk():  # which goes on into the new parts
        words = winmail.all_words(_winmail_in(part))
        inner = _unpacked(part)
        texts = [words, *(text for each in inner for text in texts_of(each))]
        if any(mask_quoted(text) != text for text in texts):
            del part["Content-Type"], part["Content-Transfer-Encoding"]
            part["Content-Type"] = "multipart/mixed"
            if inner:
                del part["Content-Disposition"]
            note = file_part(Attachment("winmail.txt", _WITHHELD.encode()))
            part.set_payload([*(inner or [note])])
            opened = True
    return opened


def _is_text(part: Part) -> bool:
    if part.is_multipart():
        return False
    is_mail = _given_name(part).lower().endswith(".eml")
    return is_mail or part.get_content_maintype() in ("text", "multipart")


def _is_file(part: Part) -> bool:
    if part.get_content_disposition() == "attachment" or _given_name(part):
        return True
    if part.get_content_maintype() == "multipart":
        return False  # its boundary is broken, so all of it is one text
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
