import shutil
import ssl
import subprocess
from contextlib import ExitStack

import pytest

from notifications import endpoints
from notifications.inbox.mailbox import MailboxFault, fetch_new
from tests.notifications.helpers import fresh, queue
from tests.support.imap import ImapServer, find_dovecot, reply_to
from tests.support.needs import missing
from tests.support.smtp import SmtpServer

pytestmark = [pytest.mark.django_db, pytest.mark.servers]


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        missing("OpenSSL")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -keyout - -subj /CN=test -days 2"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    made = subprocess.run([*command.split(), *names], check=True, capture_output=True)
    file = tmp_path_factory.mktemp("tls") / "server.pem"
    file.write_bytes(made.stdout)
    return file


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack.callback


@pytest.mark.parametrize(
    ("scheme", "option"), [("smtp+tls", "tls_context"), ("smtps", "ssl_context")]
)
def test_mail_goes_only_to_a_server_with_a_trusted_certificate(
    scheme, option, certificate, settings, monkeypatch, cleanup
):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate)
    server = SmtpServer(**{option: context}).start()
    cleanup(server.stop)
    settings.EMAIL_URL, message = server.url.replace("smtp", scheme), queue()
    assert server.deliver() == []
    assert "certificate verify failed" in fresh(message).server_reply
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert len(server.deliver()) == 1


@pytest.mark.parametrize(("scheme", "port"), [("imap+tls", "port"), ("imaps", "tls_port")])
def test_mail_is_read_only_from_a_server_with_a_trusted_certificate(
    scheme, port, certificate, settings, monkeypatch, cleanup
):
    if not find_dovecot():
        missing("Dovecot")
    server = ImapServer(certificate)
    cleanup(server.stop)
    settings.IMAP_URL = f"{scheme}://docket:sesame@127.0.0.1:{getattr(server, port)}/INBOX"
    with pytest.raises(MailboxFault, match="certificate verify failed"):
        fetch_new()
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert server.receive(reply_to(queue())) == 1


def test_a_password_for_another_machine_calls_for_encryption():
    assert endpoints.parse("EMAIL_URL", "smtp://a:b@mail.example").security.value == "starttls"
    assert endpoints.parse("EMAIL_URL", "smtp://mail.example").security.value == "none"
