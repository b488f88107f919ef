"""Turns a draft into the bytes that will be sent."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from email import encoders
from email.charset import QP, Charset
from email.header import Header
from email.message import Message as Part
from email.policy import Compat32
from email.utils import format_datetime, formataddr, parseaddr
from uuid import uuid4

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from notifications.text import one_line, storable

SUBJECT_LIMIT = 300
OWN_ID_HEADER = "X-RFDocket-ID"  # some servers replace the Message-ID, and leave this alone
_LONGEST_LINE = 990
_UTF8 = Charset("utf-8")
_UTF8.body_encoding = QP

TEST_KIND = "test"  # the one kind of mail that may go to our own address
POSTMARK_KEY = "rfdocket-id"


class _Wire(Compat32):
    """The older policy is several times faster, and never decodes what a user typed."""

    def fold_binary(self, name: str, value: str) -> bytes:
        line = f"{name}: {value}"
        is_plain = isinstance(value, str) and line.isascii() and line.isprintable()
        if is_plain and len(line) <= _LONGEST_LINE:
            return f"{line}\r\n".encode()
        return super().fold_binary(name, value)


WIRE = _Wire(linesep="\r\n", max_line_length=_LONGEST_LINE, mangle_from_=False)


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes
    content_type: str = "application/octet-stream"


@dataclass(frozen=True, kw_only=True)
class Draft:
    key: str  # names the event and the recipient: queueing it again changes nothing
    to: str
    subject: str
    body: str
    topic: str
    licensee_id: int | None  # None leaves it to administrators
    kind: str = ""
    to_name: str = ""
    from_name: str = ""
    reply_to: str = ""
    attachments: Sequence[Attachment] = ()
    shared_with: int | None = None
    secret: bool = False


def own_address() -> str:
    return parseaddr(settings.DEFAULT_FROM_EMAIL)[1]


def new_message_id() -> str:
    return f"<{uuid4().hex}@{own_address().rpartition('@')[2]}>"


def wire_address(address: str) -> str:
    """The address as SMTP needs it, or nothing if it is no address."""
    local, _, domain = address.rpartition("@")
    with suppress(ValidationError, UnicodeError):
        validate_email(address)
        if local.isascii() and address.isprintable():
            return f"{local}@{domain.encode('idna').decode()}"
    return ""


def address_fault(address: str) -> str:
    """Why nothing may be sent to this address, if that is so."""
    if not wire_address(address):
        return "Not sent: that is not an e-mail address."
    if address.casefold() == own_address().casefold():
        return "Not sent: that is RF Docket's own address, so the mail would only come back."
    return ""


def compose(draft: Draft, message_id: str, at: datetime) -> bytes:
    mail = Part(WIRE)
    own_name, sender = parseaddr(settings.DEFAULT_FROM_EMAIL)
    mail["From"] = _mailbox(draft.from_name or own_name, sender)
    if recipient := wire_address(draft.to.strip()):
        mail["To"] = _mailbox(draft.to_name, recipient)
    if reply_to := wire_address(draft.reply_to):
        # Our own mailbox stays among them, or the reply would never be filed.
        mail["Reply-To"] = f"{reply_to}, {sender}" if settings.IMAP_URL else reply_to
    mail["Subject"] = header_text(one_line(draft.subject, SUBJECT_LIMIT))
    mail["Date"] = format_datetime(at)
    mail["Message-ID"] = mail[OWN_ID_HEADER] = message_id
    mail["Auto-Submitted"] = "auto-generated"
    mail["X-Auto-Response-Suppress"] = "OOF, AutoReply"
    mail["MIME-Version"] = "1.0"
    if "postmark" in settings.RFDOCKET_WEBHOOK_SECRETS:
        # Its reports quote no header but this kind, of at most 80 characters.
        mail[f"X-PM-Metadata-{POSTMARK_KEY}"] = message_id[1:].partition("@")[0]
        mail["X-PM-KeepID"] = "true"  # or replies would name a Message-ID of Postmark's
    if draft.attachments:
        mail["Content-Type"] = f'multipart/mixed; boundary="=_{uuid4().hex}"'
        mail.attach(with_text(Part(WIRE), draft.body))
        for attachment in draft.attachments:
            mail.attach(file_part(attachment))
    else:
        with_text(mail, draft.body)
    return mail.as_bytes()


def with_text(part: Part, text: str, content_type: str = "text/plain") -> Part:
    text = storable(text)
    text += "" if text.endswith("\n") else "\n"
    del part["Content-Type"], part["Content-Transfer-Encoding"]
    part["Content-Type"] = f"{content_type}; charset=utf-8"
    if text.isascii() and max(map(len, text.split("\n"))) <= _LONGEST_LINE:
        part["Content-Transfer-Encoding"] = "7bit"
        part.set_payload(text)
    else:
        part["Content-Transfer-Encoding"] = "quoted-printable"
        part.set_payload(_UTF8.body_encode(text))
    return part


def header_text(text: str) -> str:
    """Text that only looks encoded is encoded too, so that a reader sees what was typed."""
    if text.isascii() and "=?" not in text:
        return text
    return Header(text, "utf-8", header_name="Reply-To").encode()


def _mailbox(name: str, address: str) -> str:
    name = one_line(name, 200)
    encoded = header_text(name)
    return formataddr((name, address)) if encoded == name else f"{encoded} <{address}>"


def file_part(attachment: Attachment) -> Part:
    part = Part(WIRE)
    is_text = attachment.content_type.startswith("text/") and ";" not in attachment.content_type
    part["Content-Type"] = attachment.content_type + ("; charset=utf-8" if is_text else "")
    part.add_header("Content-Disposition", "attachment", filename=one_line(attachment.name, 100))
    part.set_payload(attachment.content)
    encoders.encode_base64(part)
    return part
