import pytest
from django.utils import timezone

from notifications.models import Incoming, Message, Watch
from notifications.watching import why_unwatched
from notifications.webhooks.providers import PROVIDERS
from tests.notifications.helpers import fresh, queue
from tests.support.people import client_of
from tests.support.webhooks import SECRET, call, mailgun, postmark, sendgrid, ses

pytestmark = pytest.mark.django_db
BOUNCES = [
    (ses, "Bounce", {}),
    (postmark, "Bounce", {"Type": "HardBounce", "ID": 7}),
    (sendgrid, "bounce", {}),
    (mailgun, "failed", {"severity": "permanent"}),
]
SUPPRESSED = {"SuppressSending": True, "SuppressionReason": "ManualSuppression"}
EVENTS = [
    *((*bounce, "bounce") for bounce in BOUNCES),
    (ses, "Reject", {}, "bounce"),
    (ses, "Complaint", {"complaintSubType": "OnAccountSuppressionList"}, "bounce"),
    (ses, "DeliveryDelay", {}, "delay"),
    (ses, "Delivery", {}, "receipt"),
    (ses, "Complaint", {}, "receipt"),
    (ses, "Open", {}, None),
    (ses, "Send", {}, None),
    (ses, "Vanished", {}, "unclear"),
    (ses, "Bounce", {"bouncedRecipients": 5}, "unclear"),
    (ses, "Bounce", {"bouncedRecipients": []}, "unclear"),
    (postmark, "Bounce", {"Type": "SMTPApiError"}, "bounce"),
    (postmark, "SubscriptionChange", SUPPRESSED | {"Origin": "Customer"}, "bounce"),
    (postmark, "SubscriptionChange", SUPPRESSED | {"Origin": "Recipient"}, None),
    (postmark, "Bounce", {"Type": "Transient"}, "delay"),
    (postmark, "Bounce", {"Type": "AutoResponder"}, "auto_reply"),
    (postmark, "Bounce", {"Type": "Unknown"}, "unclear"),
    (postmark, "Bounce", {"Type": "ChallengeVerification"}, "unclear"),
    (postmark, "Delivery", {}, "receipt"),
    (postmark, "SpamComplaint", {"Type": "SpamComplaint"}, "receipt"),
    (postmark, "Click", {}, None),
    (sendgrid, "dropped", {"reason": "Bounced Address"}, "bounce"),
    (sendgrid, "deferred", {}, "delay"),
    (sendgrid, "delivered", {}, "receipt"),
    (sendgrid, "spamreport", {}, "receipt"),
    (sendgrid, "open", {}, None),
    (sendgrid, "mislaid", {}, "unclear"),
    (mailgun, "failed", {"severity": "permanent", "reason": "suppress-bounce"}, "bounce"),
    (mailgun, "failed", {"severity": "temporary"}, "delay"),
    (mailgun, "delivered", {}, "receipt"),
    (mailgun, "complained", {}, "receipt"),
    (mailgun, "clicked", {}, None),
    (mailgun, "mislaid", {}, "unclear"),
]


@pytest.fixture(autouse=True)
def secrets(settings):
    settings.RFDOCKET_WEBHOOK_SECRETS = dict.fromkeys(PROVIDERS, SECRET)


@pytest.fixture
def sent(smtp_server):
    message = queue(kind="notice")
    smtp_server.deliver()
    return fresh(message)


@pytest.mark.parametrize(("provider", "event", "detail", "kind"), EVENTS)
def test_each_event_is_filed_once_as_what_it_means(sent, provider, event, detail, kind):
    body = provider(event, sent.to, sent.message_id, **detail)
    assert [call(provider.__name__, body).status_code for _ in range(2)] == [200, 200]
    assert list(Incoming.objects.values_list("message", "kind")) == [(sent.pk, kind)] * bool(kind)
    assert fresh(sent).state == {"bounce": "bounced", "delay": "delayed"}.get(kind, "accepted")


@pytest.mark.parametrize(("provider", "event", "detail"), BOUNCES)
def test_only_the_secret_opens_a_webhook(sent, settings, provider, event, detail):
    name, body = provider.__name__, provider(event, sent.to, sent.message_id, **detail)
    for secret in ("", "wrong", "wröng"):
        refusal = call(name, body, secret)
        assert (refusal.status_code, refusal["WWW-Authenticate"][:5]) == (401, "Basic")
    del settings.RFDOCKET_WEBHOOK_SECRETS[name]
    assert [call(name, body, secret).status_code for secret in (SECRET, "")] == [404, 404]
    assert (Incoming.objects.count(), Watch.objects.count()) == (0, 0)


@pytest.mark.parametrize(("provider", "event", "detail"), BOUNCES)
def test_a_bounce_that_names_no_message_puts_the_mail_to_its_address_in_doubt(
    sent, provider, event, detail
):
    call(provider.__name__, provider(event, sent.to.upper(), **detail))
    assert (sent.guesses.get().incoming.kind, fresh(sent).state) == ("bounce", "accepted")


def test_the_id_in_the_servers_reply_matches_with_the_address(sent):
    Message.objects.update(server_id="0100-ours")
    call("ses", ses("Bounce", "other@x.example", server_id="0100-ours"))
    assert fresh(sent).state == "accepted"
    call("sendgrid", sendgrid("deferred", sent.to, sg_message_id="0100-ours.filter1.0"))
    assert fresh(sent).state == "delayed"
    call("ses", ses("Bounce", sent.to, server_id="0100-ours"))
    assert "Amazon SES: bounce. Permanent: General; 550 No such user" in fresh(sent).server_reply


def test_mail_carries_its_id_to_postmark_only_where_postmark_reports(smtp_server, settings):
    message = queue()
    del settings.RFDOCKET_WEBHOOK_SECRETS["postmark"]
    queue()
    marked, plain = (mail["X-PM-Metadata-rfdocket-id"] for mail in smtp_server.deliver())
    assert (f"<{marked}@localhost>", plain) == (message.message_id, None)


def test_the_deliveries_of_other_programs_are_not_kept_and_prove_nothing():
    assert call("sendgrid", sendgrid("delivered", "a@x.example", "<a@b>")).status_code == 200
    assert Incoming.objects.count() == 0
    assert "no webhook was known to work" in why_unwatched(timezone.now())


def test_one_odd_event_hides_no_other_in_its_batch(sent):
    odd = [None, {"event": "open", "timestamp": 1e99}, {"event": "bounce", "email": "a\0\ud800"}]
    assert call("sendgrid", odd + sendgrid("bounce", sent.to, sent.message_id)).status_code == 200
    assert (fresh(sent).state, Incoming.objects.count()) == ("bounced", 4)


@pytest.mark.parametrize("name", PROVIDERS)
@pytest.mark.parametrize("body", [b"", b"\xff", b"[" * 100_000, {}, [[]], 5], ids=range(6))
def test_an_odd_body_is_refused_or_kept_as_unclear(name, body):
    status = call(name, body).status_code
    kinds = [incoming.kind for incoming in Incoming.objects.all()]
    assert (status, kinds) in ((400, []), (401, []), (200, ["unclear"]))


def test_a_report_can_be_read_and_downloaded_without_its_signature(sent, administrator):
    call("mailgun", mailgun("failed", sent.to, sent.message_id, reason="<b>bounce</b>"))
    client, url = client_of(administrator), Incoming.objects.get().get_absolute_url()
    assert "&lt;b&gt;bounce" in client.get(url).text
    whole = b"".join(client.get(f"{url}eml/"))
    assert b'"event": "failed"' in whole
    assert b"signature" not in whole


def test_amazons_subscription_is_left_to_an_administrator(sent, administrator):
    url = "https://sns.example/?Action=ConfirmSubscription"
    assert call("ses", {"Type": "SubscriptionConfirmation", "SubscribeURL": url}).status_code == 200
    assert url in client_of(administrator).get("/mail-setup/").text
    call("ses", ses("Delivery", sent.to, sent.message_id))
    assert url not in client_of(administrator).get("/mail-setup/").text


def test_a_webhook_watches_mail_from_the_first_that_it_reports_on(smtp_server, settings, later):
    before = timezone.now()
    later(minutes=1)
    message = queue()
    smtp_server.deliver()
    sent_at = fresh(message).accepted_at
    assert why_unwatched(sent_at)
    later(minutes=1)
    call("sendgrid", sendgrid("delivered", message.to, message.message_id))
    later(days=40)
    assert (bool(why_unwatched(before)), why_unwatched(sent_at)) == (True, "")
    settings.RFDOCKET_WEBHOOK_SECRETS = {}
    assert why_unwatched(sent_at).startswith("Bounces were not being read")
