"""Fetching new mail over IMAP. The mailbox is only read: nothing in it is flagged or removed."""

import hashlib
import re
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

from django.conf import settings
from django.utils import timezone
from imap_tools import BaseMailBox

from core import background
from notifications import endpoints, pauses, trial, watching
from notifications.endpoints import Endpoint
from notifications.inbox import imap
from notifications.inbox.filing import file_mail
from notifications.models import Bookmark, Cause

LARGEST_MAIL_BYTES = 50_000_000
_MOST_IN_A_PASS = 500
_ARRIVAL = re.compile(rb'INTERNALDATE " ?([^"]+)"')


class MailboxFault(OSError):
    pass


def fetch_new() -> int:
    """File the mail that has come since the last pass, and count it."""
    if not settings.IMAP_URL:
        return 0
    server = endpoints.parse("IMAP_URL", settings.IMAP_URL)
    if (pause := pauses.current(pauses.READING)) and not pause.is_over:
        raise MailboxFault(pause.answer)
    try:
        with imap.session(server) as box:
            pauses.end(pauses.READING)
            return _read_all(box, server)
    except imap.SignInRefused as error:
        # Providers lock an account that keeps giving a wrong password.
        fault = f"Could not sign in to the mailbox at {server}: {error}"
        pauses.begin(pauses.READING, Cause.SIGN_IN, fault)
        raise MailboxFault(fault) from None
    except imap.FAULTS as error:
        fault = f"The mailbox at {server} cannot be read: {imap.words(error)}"
        raise MailboxFault(fault) from error


def _read_all(box: BaseMailBox, server: Endpoint) -> int:
    began_at = timezone.now()
    inbox = _Folder(box, server, server.folder, is_junk=False)
    inbox.read()
    names = [name for name in imap.junk_folders(box) if name != server.folder]
    junk = [_Folder(box, server, name, is_junk=True) for name in names]
    for folder in junk:
        folder.read()
    for folder in (inbox, *junk):
        if folder.withheld:
            raise OSError(f"the server would not hand over UID {folder.withheld[0]} in {folder}")
    if all(folder.is_read for folder in (inbox, *junk)):
        watching.note_reading(began_at, names)
    return sum(folder.filed for folder in (inbox, *junk))


class _Folder:
    def __init__(self, box: BaseMailBox, server: Endpoint, name: str, *, is_junk: bool) -> None:
        self._box, self._server, self._name, self._is_junk = box, server, name, is_junk
        self.filed, self.is_read = 0, False
        self.withheld: list[int] = []

    def __str__(self) -> str:
        return self._name or "INBOX"

    def read(self) -> None:
        self._box.folder.set(str(self), readonly=True)
        bookmark = self._bookmark()
        found = map(int, self._box.uids(f"UID {bookmark.last_uid + 1}:*", charset=None))
        # A range that ends in * always includes the last mail, even one that has been read.
        uids = sorted(uid for uid in found if uid > bookmark.last_uid)
        passed = 0
        for uid in uids:
            if background.stopping.is_set() or _MOST_IN_A_PASS in (self.filed, passed):
                return
            self._fetch(uid)
            if not self.withheld:
                Bookmark.objects.filter(pk=bookmark.pk, last_uid__lt=uid).update(last_uid=uid)
                passed += 1
        self.is_read = True

    def _bookmark(self) -> Bookmark:
        # A folder that was rebuilt has a new UIDVALIDITY, and is read again from the start.
        validity = self._box.client.response("UIDVALIDITY")[1]
        identity = (self._server.host, self._server.user, self._name, validity)
        key = hashlib.sha256(repr(identity).encode()).hexdigest()
        return Bookmark.objects.get_or_create(mailbox=key)[0]

    def _fetch(self, uid: int) -> None:
        wanted = f"(INTERNALDATE BODY.PEEK[]<0.{LARGEST_MAIL_BYTES}>)"
        status, answer = self._box.client.uid("FETCH", str(uid), wanted)
        if status == "OK":
            self.filed += _file(answer, str(self), is_junk=self._is_junk)
        else:
            self.withheld.append(uid)


def _file(answer: list[bytes | tuple[bytes, bytes] | None], folder: str, *, is_junk: bool) -> bool:
    raw = next((item[1] for item in answer if isinstance(item, tuple)), None)
    if raw is None:
        return False  # empty, or deleted since the search
    if trial.note_if_test(raw, folder, is_junk=is_junk):
        return False
    facts = b" ".join(item[0] if isinstance(item, tuple) else item for item in answer if item)
    note = ""
    if len(raw) >= LARGEST_MAIL_BYTES:
        note = f"Cut at {LARGEST_MAIL_BYTES // 1_000_000} MB; the whole mail is in the mailbox."
    return file_mail(raw, _arrival(facts), note, answers_only=is_junk) is not None


def _arrival(facts: bytes) -> datetime | None:
    """When it reached the mailbox, which after downtime is well before we read it."""
    if found := _ARRIVAL.search(facts):
        with suppress(ValueError):
            at = parsedate_to_datetime(found[1].decode())
            return at if at.tzinfo else at.replace(tzinfo=UTC)
    return None
