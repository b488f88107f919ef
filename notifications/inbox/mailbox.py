"""Fetching new mail over IMAP. The mailbox is only read: nothing in it is flagged or removed."""

import hashlib
import imaplib
import re
import ssl
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

from django.conf import settings
from imap_tools import BaseMailBox, MailBox, MailBoxStartTls, MailBoxUnencrypted
from imap_tools.errors import ImapToolsError

from core import background
from notifications import endpoints
from notifications.endpoints import Endpoint, Security
from notifications.inbox.filing import file_mail
from notifications.models import Bookmark

LARGEST_MAIL_BYTES = 50_000_000
_MOST_IN_A_PASS = 500
_TIMEOUT_SECONDS = 30
_ARRIVAL = re.compile(rb'INTERNALDATE " ?([^"]+)"')
_IMAP_FAULTS = (OSError, UnicodeError, imaplib.IMAP4.error, ImapToolsError)


class MailboxFault(OSError):
    pass


def fetch_new() -> int:
    """File the mail that has come since the last pass, and count it."""
    if not settings.IMAP_URL:
        return 0
    server = endpoints.parse("IMAP_URL", settings.IMAP_URL)
    try:
        box = _connect(server)
        try:
            sign_in = box.login if server.password.isascii() else box.login_utf8
            sign_in(server.user, server.password, initial_folder=None)
            box.folder.set(server.folder or "INBOX", readonly=True)
            return _read(box, server)
        finally:
            with suppress(*_IMAP_FAULTS):
                box.client.logout()
    except _IMAP_FAULTS as error:
        raise MailboxFault(f"The mailbox at {server} cannot be read: {_words(error)}") from error


def _connect(server: Endpoint) -> BaseMailBox:
    if server.security is Security.NONE:
        return MailBoxUnencrypted(server.host, server.port, _TIMEOUT_SECONDS)
    secure = MailBox if server.security is Security.TLS else MailBoxStartTls
    # Left to itself, imaplib would not check the server's certificate.
    context = ssl.create_default_context()
    return secure(server.host, server.port, _TIMEOUT_SECONDS, ssl_context=context)


def _read(box: BaseMailBox, server: Endpoint) -> int:
    # A mailbox that was rebuilt has a new UIDVALIDITY, and is read again from the start.
    identity = (server.host, server.user, server.folder, box.client.response("UIDVALIDITY")[1])
    bookmark, _ = Bookmark.objects.get_or_create(
        mailbox=hashlib.sha256(repr(identity).encode()).hexdigest()
    )
    found = map(int, box.uids(f"UID {bookmark.last_uid + 1}:*", charset=None))
    # A range that ends in * always includes the last mail, even one that has been read.
    uids = sorted(uid for uid in found if uid > bookmark.last_uid)
    filed, withheld = 0, []
    for uid in uids:
        if background.stopping.is_set() or filed == _MOST_IN_A_PASS:
            break
        wanted = f"(INTERNALDATE BODY.PEEK[]<0.{LARGEST_MAIL_BYTES}>)"
        status, answer = box.client.uid("FETCH", str(uid), wanted)
        if status == "OK":
            filed += _file(answer)
        else:
            withheld.append(uid)
        if not withheld:
            Bookmark.objects.filter(pk=bookmark.pk, last_uid__lt=uid).update(last_uid=uid)
    if withheld:
        raise OSError(f"the server would not hand over the mail with UID {withheld[0]}")
    return filed


def _file(answer: list[bytes | tuple[bytes, bytes] | None]) -> bool:
    raw = next((item[1] for item in answer if isinstance(item, tuple)), None)
    if raw is None:
        return False  # empty, or deleted since the search
    facts = b" ".join(item[0] if isinstance(item, tuple) else item for item in answer if item)
    note = ""
    if len(raw) >= LARGEST_MAIL_BYTES:
        note = f"Cut at {LARGEST_MAIL_BYTES // 1_000_000} MB; the whole mail is in the mailbox."
    return file_mail(raw, _arrival(facts), note) is not None


def _arrival(facts: bytes) -> datetime | None:
    """When it reached the mailbox, which after downtime is well before we read it."""
    if found := _ARRIVAL.search(facts):
        with suppress(ValueError):
            at = parsedate_to_datetime(found[1].decode())
            return at if at.tzinfo else at.replace(tzinfo=UTC)
    return None


def _words(error: Exception) -> str:
    if answer := getattr(error, "command_result", None):
        return b" ".join(filter(None, answer[1])).decode(errors="replace")
    return getattr(error, "strerror", None) or str(error)
