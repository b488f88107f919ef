"""Real servers, started on loopback."""

import pytest

from tests.support.smtp import SmtpServer


@pytest.fixture
def smtp_server(settings):
    """The product's mail server. Call `.deliver()` to send what is due."""
    server = SmtpServer().start()
    settings.EMAIL_URL = server.url
    yield server
    server.stop()
