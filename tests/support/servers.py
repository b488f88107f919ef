"""Real servers, started on loopback."""

import pytest

from tests.support.imap import ImapServer, find_dovecot
from tests.support.needs import missing
from tests.support.smtp import SmtpServer


@pytest.fixture
def smtp_server(settings):
    """The product's mail server. Call `.deliver()` to send what is due."""
    server = SmtpServer().start()
    settings.EMAIL_URL = server.url
    yield server
    server.stop()


@pytest.fixture
def imap_server(settings):
    """The product's mailbox. Call `.receive(mail)` to have a mail arrive and be filed."""
    if not find_dovecot():
        missing("Dovecot")
    server = ImapServer()
    settings.IMAP_URL = server.url
    yield server
    server.stop()
