import pytest
from django.core.exceptions import ImproperlyConfigured

from dashboard import sweep
from notifications.inbox.mailbox import MailboxFault, fetch_new
from notifications.models import Attempt, Pause
from notifications.oauth import grants
from tests.notifications.helpers import fresh, queue, queue_many
from tests.support.imap import ImapServer, find_dovecot, report_on
from tests.support.needs import missing
from tests.support.oauth import CLIENT, USER, OAuthSmtpServer, TokenServer
from tests.support.people import client_of

pytestmark = [
    pytest.mark.django_db,
    pytest.mark.servers,
    pytest.mark.filterwarnings("ignore:.*(AUTH|login_data)"),
]
APP = {"CLIENT_ID": CLIENT["client_id"], "CLIENT_SECRET": CLIENT["client_secret"]}
MICROSOFT = {"PROVIDER": "microsoft", **APP}


def grant_of(**given):
    return grants.from_environment(
        {grants.PREFIX + name: str(each) for name, each in given.items()}
    )


@pytest.fixture
def tokens(settings):
    server = TokenServer()
    settings.RFDOCKET_OAUTH = grant_of(TOKEN_URL=server.url, **MICROSOFT)
    yield server
    server.stop()


@pytest.fixture
def outbox(tokens, settings):
    server = OAuthSmtpServer(tokens).start()
    settings.EMAIL_URL = server.url
    yield server
    server.stop()


@pytest.fixture
def mailbox(tokens, settings):
    if not find_dovecot():
        missing("Dovecot")
    server = ImapServer(introspection_url=f"{tokens.origin}/introspect")
    settings.IMAP_URL = f"imap://{USER}@127.0.0.1:{server.port}"
    yield server
    server.stop()


@pytest.mark.parametrize("way", ["application", "refresh token", "service account"])
def test_one_token_sends_and_reads(tokens, outbox, mailbox, settings, tmp_path, way):
    google = {"PROVIDER": "google", "TOKEN_URL": tokens.url}
    if way == "refresh token":
        settings.RFDOCKET_OAUTH = grant_of(REFRESH_TOKEN="1//lasting", **google, **APP)
    elif way == "service account":
        (tmp_path / "key.json").write_text(tokens.service_account_key())
        settings.RFDOCKET_OAUTH = grant_of(KEY_FILE=tmp_path / "key.json", **google)
    message = queue()
    assert len(outbox.deliver()) == 1
    assert mailbox.receive(report_on(message)) == 1
    assert (fresh(message).state, tokens.asked) == ("bounced", 1)


def test_a_token_that_expires_midway_is_replaced_and_each_message_goes_once(tokens, outbox):
    async def expire_after_the_fourth(server):
        if len(outbox.envelopes) == 4:
            tokens.live.clear()

    outbox.answer = expire_after_the_fourth
    queue_many(10)
    outbox.deliver()
    assert len(set(outbox.recipients)) == len(outbox.envelopes) == Attempt.objects.count() == 10
    assert (tokens.asked, Pause.objects.get().failures) == (2, 0)


def test_the_mailbox_is_read_on_after_its_token_is_revoked_or_runs_out(tokens, mailbox, later):
    assert mailbox.receive(report_on(queue())) == 1
    tokens.live.clear()
    assert (mailbox.receive(report_on(queue())), tokens.asked) == (1, 2)
    later(minutes=57)
    assert (fetch_new(), tokens.asked) == (0, 2)
    later(minutes=2)
    assert (fetch_new(), tokens.asked) == (0, 3)


def test_a_wrong_secret_backs_off_and_is_shown_nowhere(
    tokens, outbox, mailbox, settings, administrator, caplog
):
    wrong = MICROSOFT | {"CLIENT_SECRET": "hunter3"}
    settings.RFDOCKET_OAUTH, message = grant_of(TOKEN_URL=tokens.url, **wrong), queue()
    for _ in range(3):
        sweep.run()
    assert (tokens.asked, fresh(message).state) == (2, "delayed")
    pages = [client_of(administrator).get(url).text for url in ("/health/", "/mail/")]
    for text in (*pages, caplog.text, fresh(message).server_reply):
        assert "gave no OAuth token: invalid_client" in text
        assert "hunter3" not in text
    assert "hunter3" not in repr(settings.RFDOCKET_OAUTH)
    settings.RFDOCKET_OAUTH = grant_of(TOKEN_URL=tokens.url, **MICROSOFT)
    assert (sweep.run(), fresh(message).state) == ({}, "accepted")


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((502, b"<html>Bad gateway"), "not that of a token endpoint"),
        ((200, []), "not that of a token endpoint"),
        ((200, {"access_token": "not-for-this-mailbox"}), "Authentication"),
        (None, "cannot be reached"),
    ],
)
def test_a_token_endpoint_that_fails_is_named(tokens, outbox, mailbox, answer, cause):
    tokens.answer, message = answer, queue()
    if not answer:
        tokens.stop()
    assert outbox.deliver() == []
    assert cause in fresh(message).server_reply
    with pytest.raises(MailboxFault, match=cause):
        fetch_new()


def test_a_password_in_the_url_is_used_in_place_of_oauth(tokens, mailbox, settings):
    settings.IMAP_URL = mailbox.url
    assert (fetch_new(), tokens.asked) == (0, 0)


def test_no_token_is_sent_to_a_server_that_does_not_offer_oauth(tokens, smtp_server, settings):
    settings.EMAIL_URL, message = smtp_server.url.replace("//", f"//{USER}@"), queue()
    smtp_server.deliver()
    assert "does not offer OAuth" in fresh(message).server_reply
    assert tokens.asked == 0


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (APP, "PROVIDER must be set"),
        ({"PROVIDER": "yahoo"}, "microsoft or google"),
        (MICROSOFT, "TENANT must be set"),
        (MICROSOFT | {"TENANT": "a/b"}, "TENANT must be the"),
        (MICROSOFT | {"TENANT": "a", "CLIENT_SECRET": " "}, "CLIENT_SECRET must be set"),
        (MICROSOFT | {"TOKEN_URL": "http://tokens.example/"}, "TOKEN_URL must look like https"),
        (MICROSOFT | {"TOKEN_URL": "https://tokens.example:x/"}, "TOKEN_URL must look like https"),
        ({"PROVIDER": "google"}, "Set one of"),
        ({"PROVIDER": "google", "KEY_FILE": "hunter2.json"}, "KEY_FILE cannot be read: No such"),
        ({"PROVIDER": "google", "KEY_FILE": __file__}, "not the JSON key"),
    ],
)
def test_a_bad_setting_is_named(given, cause):
    with pytest.raises(ImproperlyConfigured, match=cause) as refusal:
        grant_of(**given)
    assert "hunter2" not in str(refusal.value)
