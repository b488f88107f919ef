"""A session with the IMAP server."""

import imaplib
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from imap_tools import BaseMailBox, MailBox, MailBoxStartTls, MailBoxUnencrypted
from imap_tools.errors import ImapToolsError

from notifications.endpoints import Endpoint, Security
from notifications.oauth import tokens
from notifications.text import one_line, without_secrets

FAULTS = (OSError, UnicodeError, imaplib.IMAP4.error, ImapToolsError)
_TIMEOUT_SECONDS = 30
_JUNK_NAMES = ("junk", "junk email", "junk e-mail", "junk mail", "spam", "bulk", "bulk mail")


class SignInRefused(OSError):
    pass


@contextmanager
def session(server: Endpoint) -> Iterator[BaseMailBox]:
    box = _connect(server)
    try:
        try:
            _sign_in(box, server)
        except FAULTS as error:
            raise SignInRefused(without_secrets(words(error), server.password)) from None
        yield box
    finally:
        with suppress(*FAULTS):
            box.client.logout()


def junk_folders(box: BaseMailBox) -> list[str]:
    """Those that the server marks as Junk (RFC 6154), and those with one of its usual names."""
    found = []
    for folder in box.folder.list():
        flags = {flag.lower() for flag in folder.flags}
        *parents, name = folder.name.lower().split(folder.delim or "/")
        is_named = name in _JUNK_NAMES and parents in ([], ["inbox"], ["[gmail]"])
        if (r"\junk" in flags or is_named) and not flags & {r"\noselect", r"\nonexistent"}:
            found.append(folder.name)
    return sorted(found)


def words(error: Exception) -> str:
    if answer := getattr(error, "command_result", None):
        text = b" ".join(filter(None, answer[1])).decode(errors="replace")
    else:
        text = getattr(error, "strerror", None) or str(error)
    return one_line(text, 500)


def _connect(server: Endpoint) -> BaseMailBox:
    if server.security is Security.NONE:
        return MailBoxUnencrypted(server.host, server.port, _TIMEOUT_SECONDS)
    secure = MailBox if server.security is Security.TLS else MailBoxStartTls
    # Left to itself, imaplib would not check the server's certificate.
    context = ssl.create_default_context()
    return secure(server.host, server.port, _TIMEOUT_SECONDS, ssl_context=context)


def _sign_in(box: BaseMailBox, server: Endpoint) -> None:
    def send(response: str) -> None:
        # A refusal comes as a second challenge, which must be answered with nothing.
        answers = iter([response.encode()])
        box.client.authenticate("XOAUTH2", lambda challenge: next(answers, b""))

    if grant := tokens.grant_for(server):
        tokens.sign_in(grant, server.user, send, imaplib.IMAP4.error)
    else:
        login = box.login if f"{server.user}{server.password}".isascii() else box.login_utf8
        login(server.user, server.password, initial_folder=None)
