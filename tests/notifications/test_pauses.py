"""Faults and limits of our own account."""

import asyncio
import threading
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from core import background
from dashboard import agenda
from notifications.models import Attempt, Message, Pause
from notifications.outgoing import smtp
from notifications.outgoing.delivery import deliver_due
from notifications.outgoing.replies import server_id
from tests.notifications.helpers import fresh, outcomes, queue, queue_many, race
from tests.support.people import api_of, client_of
from tests.support.smtp import password_server

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("ignore:.*(AUTH|login_data)")]
STORE = "STOREDRV.Submission.Exception"
RELAY = "554 5.7.1 <n0@x.example>: Relay access denied"
TOO_FAST = "421 4.4.2 Message submission rate for this client has exceeded the configured limit"
OURS = [
    ("quota", "DATA", "550 5.4.5 Daily user sending limit exceeded. x1si2 - gsmtp"),
    ("quota", "RCPT", "550 5.7.1 Daily SMTP relay limit exceeded for user. - gsmtp"),
    ("quota", "DATA", f"554 5.2.0 {STORE}:SubmissionQuotaExceededException; Failed to process"),
    ("quota", "DATA", "454 Throttling failure: Daily message quota exceeded"),
    ("quota", "MAIL", "451 Authentication failed: Maximum credits exceeded"),
    ("mailbox_full", "DATA", f"554 5.2.2 mailbox full; {STORE}:QuotaExceededException"),
    ("mailbox_full", "DATA", "550 5.2.251 Sender throttled due to continuous mailbox full errors"),
    ("sender", "DATA", f"554 5.2.0 {STORE}:SendAsDeniedException.MapiExceptionSendAsDenied"),
    ("sender", "DATA", "550 5.7.60 SMTP; Client does not have permissions to send as this sender"),
    ("sender", "DATA", "554 Message rejected: Email address is not verified."),
    ("sender", "DATA", "550 The from address does not match a verified Sender Identity."),
    ("sender", "RCPT", "553 5.7.1 <a@b.example>: Sender address rejected: not owned by user"),
    ("sender", "MAIL", "550 No"),
    ("relay", "RCPT", RELAY),
    ("relay", "RCPT", "550 5.7.0 Mail relay denied [192.0.2.1]. Invalid credentials for relay"),
    ("relay", "RCPT", "550 5.7.54 SMTP; Unable to relay recipient in non-accepted domain"),
    ("relay", "RCPT", "550 relay not permitted"),
    ("account", "DATA", "554 5.2.0 Something new"),
    ("account", "DATA", "550 5.1.8 Access denied, bad outbound sender"),
    ("account", "DATA", "554 Message rejected: Sending paused for this account."),
    ("account", "DATA", "421 Domain x.example is not allowed to send: Please activate"),
    ("sign_in", "RCPT", "530 5.7.57 Client not authenticated to send mail"),
    ("rate", "DATA", "454 Throttling failure: Maximum sending rate exceeded"),
    ("rate", "DATA", "432 4.3.2 Concurrent connections limit exceeded"),
    ("busy", "RCPT", "421 4.3.0 Temporary System Problem. Try again later."),
]
THEIRS = [
    "550 5.1.1 <unverified@sandbox.example>: Recipient address rejected: User unknown",
    "552 5.2.2 The email account that you tried to reach is over quota",
    "550 5.2.1 The email account that you tried to reach is disabled",
    "550 5.4.1 Recipient address rejected: Access denied",
    "550 5.1.1 Recipient address rejected: User unknown in relay recipient table",
    f"554 5.2.0 {STORE}:InvalidRecipientsException",
]


def states():
    return set(Message.objects.values_list("state", flat=True))


def mail_lines(user):
    return [line for line in agenda.needs_attention(user) if "mail" in line.title.lower()]


def sweep_until_sent(later, sweeps):
    """Sweeps every 30 seconds, and gives the minutes that it took."""
    for number in range(sweeps):
        deliver_due()
        if states() == {"accepted"}:
            return number / 2
        later(seconds=30)
    return None


@pytest.mark.parametrize(("cause", "stage", "reply"), OURS)
def test_a_fault_of_our_account_pauses_the_queue_until_it_is_gone(
    smtp_server, later, cause, stage, reply
):
    queue_many(8)
    smtp_server.refuse_all(reply, at=stage)
    smtp_server.deliver()
    assert (states(), Pause.objects.get().cause) == ({"delayed", "queued"}, cause)
    assert Attempt.objects.count() <= 3
    smtp_server.gate = None
    assert smtp_server.deliver() == []
    later(minutes=1)
    assert len(smtp_server.deliver()) == 8
    assert Pause.objects.get().cause == ""


@pytest.mark.parametrize("reply", THEIRS)
def test_a_fault_of_the_recipient_is_still_final(smtp_server, reply):
    queue_many(5)
    smtp_server.refuse_all(reply, at="RCPT")
    smtp_server.deliver()
    assert (states(), Pause.objects.count()) == ({"refused"}, 0)


def test_today_says_why_in_one_line_and_names_nobody_elses_recipient(
    smtp_server, later, staff, outsider, administrator
):
    queue_many(5)
    mine = queue(licensee_id=staff.licensee_id)
    smtp_server.refuse_all(RELAY, at="RCPT")
    sweep_until_sent(later, 40)
    (line,) = mail_lines(staff)
    assert line.title == "Outgoing mail is paused"
    assert "will not relay" in line.detail
    assert mail_lines(outsider) == []
    assert "Relay access denied" not in client_of(staff).get(line.url).text
    assert "Outgoing mail is paused" in client_of(staff).get(mine.get_absolute_url()).text
    assert "&lt;(address)&gt;: Relay access denied" in client_of(administrator).get("/mail/").text
    smtp_server.gate = None
    assert sweep_until_sent(later, 31) is not None
    assert mail_lines(staff) == []


def test_a_message_that_always_draws_the_answer_holds_up_no_other(smtp_server, later):
    smtp_server.refuse("n0@x.example", RELAY)
    (cursed, *_) = queue_many(4)
    assert len(smtp_server.deliver()) == 3
    for _ in range(6):
        later(minutes=15)
        assert smtp_server.deliver() == []
        queue()
        assert len(smtp_server.deliver()) == 1
    assert (fresh(cursed).state, len(outcomes(cursed))) == ("delayed", 7)


def test_a_run_of_such_messages_delays_the_rest_once_and_briefly(smtp_server, later):
    for message in queue_many(30)[:20]:
        smtp_server.refuse(message.to, RELAY)
    sweep_until_sent(later, 7)
    assert Message.objects.filter(state="accepted").count() >= 3
    sweep_until_sent(later, 30)
    assert len(smtp_server.envelopes) == 10
    queue()
    assert len(smtp_server.deliver()) == 1


@pytest.mark.parametrize("stage", ["MAIL", "DATA"])
def test_five_a_minute_sends_a_hundred_in_twenty_minutes(smtp_server, later, stage):
    taken = []

    def five_a_minute(at):
        if at == stage:
            if sum(when > timezone.now() - timedelta(minutes=1) for when in taken) >= 5:
                return TOO_FAST
            taken.append(timezone.now())
        return None

    smtp_server.gate = five_a_minute
    queue_many(100)
    assert sweep_until_sent(later, 60) == 19
    assert (len(smtp_server.envelopes), smtp_server.greetings) == (100, 20)


def test_the_sender_is_woken_when_a_wait_ends(monkeypatch):
    woken = threading.Event()
    monkeypatch.setitem(background._wanted, background.Job.MAIL, woken)
    background.wake_at(background.Job.MAIL, timezone.now() + timedelta(milliseconds=10))
    assert woken.wait(60)


@pytest.mark.django_db(transaction=True)
def test_the_limit_per_minute_holds_across_senders(smtp_server, settings, later):
    settings.RFDOCKET_MAIL_PER_MINUTE = 7
    queue_many(20)
    for sent in (7, 7, 14, 14, 20):
        race(deliver_due)
        assert len(smtp_server.envelopes) == sent
        later(seconds=30)
    assert smtp_server.greetings == 3


def test_a_wrong_password_backs_off_and_a_corrected_one_goes_at_once(settings, later, request):
    server = password_server("us", "right").start()
    request.addfinalizer(server.stop)
    settings.EMAIL_URL = server.url.replace("//", "//us:wrong@")
    queue_many(20)
    sweep_until_sent(later, 120)
    assert server.greetings == 7  # at 0, 1, 3, 7, 15, 30 and 45 minutes
    call_command("sweep", retry_now=True)
    assert server.greetings == 8
    settings.EMAIL_URL = server.url.replace("//", "//us:right@")
    assert len(server.deliver()) == 20


@pytest.mark.django_db(transaction=True)
def test_a_slow_answer_to_the_final_dot_makes_one_copy(smtp_server, settings, monkeypatch):
    """The answer takes longer than any other may, and longer than a claim lasts unrenewed."""
    monkeypatch.setattr(smtp, "_TIMEOUT_SECONDS", 2)
    settings.RFDOCKET_MAIL_CLAIM_SECONDS = 2

    def rival():
        deliver_due()
        connection.close()

    async def dawdle(server):
        smtp_server.answer = None
        await asyncio.sleep(2.5)
        await asyncio.to_thread(rival)

    smtp_server.answer, message = dawdle, queue()
    assert len(smtp_server.deliver()) == 1
    assert outcomes(message) == ["accepted"]


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        ("250 Ok 0100018f2a3b4c5d-11aa22bb-3c4d-000000", "0100018f2a3b4c5d-11aa22bb-3c4d-000000"),
        ("250 2.0.0 Ok: queued as 4VxK2p0Zq3z9sWq", "4VxK2p0Zq3z9sWq"),
        ("250 Ok: queued as W86Eg-YT6Sq_RK0zflsLRA", "W86Eg-YT6Sq_RK0zflsLRA"),
        ("250 OK id=1rABcD-000123-4x", "1rABcD-000123-4x"),
        ("250 2.0.0 OK <A1@b2.example> [Hostname=b2.example]", "A1@b2.example"),
        ("250 2.6.0 <A1@b2.example> [InternalId=7, Hostname=b2] Queued mail", "A1@b2.example"),
        ("250 2.0.0 OK 1700000000 d9443c-1f2sm12.45 - gsmtp", "d9443c-1f2sm12.45"),
        ("250 2.0.0 4A1B2c3D012345 Message accepted for delivery", "4A1B2c3D012345"),
        ("250 Great success", ""),
        ("250 OK", ""),
    ],
)
def test_the_servers_id_is_read_from_its_reply(reply, expected):
    assert server_id(reply) == expected


def test_each_message_keeps_its_own_id(smtp_server):
    messages = queue_many(3)
    smtp_server.deliver()
    assert [fresh(message).server_id for message in messages] == ["1", "2", "3"]


def test_retry_all_takes_only_what_the_user_may_handle(smtp_server, staff, viewer, outsider):
    ours = {"licensee_id": staff.licensee_id}
    refused, delayed = queue(to="a@x.example", **ours), queue(to="b@x.example", **ours)
    shared = queue(
        to="c@x.example", licensee_id=outsider.licensee_id, shared_with=staff.licensee_id
    )
    dismissed, bounced = queue(to="d@x.example", **ours), queue(to="e@x.example", **ours)
    queue(to="no address", **ours)
    for message in (refused, shared, dismissed):
        smtp_server.refuse(message.to, times=1)
    smtp_server.refuse(delayed.to, "451 Later", times=1)
    smtp_server.deliver()
    Message.objects.filter(pk=dismissed.pk).update(dismissed=True)
    Message.objects.filter(pk=bounced.pk).update(state="bounced")
    assert "Retry all" not in client_of(viewer).get("/mail/").text
    assert api_of(viewer).post("/api/v1/messages/retry-all/").status_code == 403
    assert api_of(staff).post("/api/v1/messages/retry-all/").json() == {"retried": 2}
    assert [mail["To"] for mail in smtp_server.deliver()] == [refused.to, delayed.to]


def test_retry_all_ends_the_wait_of_a_pause(smtp_server, staff):
    for _ in range(5):
        queue(licensee_id=staff.licensee_id)
    smtp_server.refuse_all(RELAY, at="RCPT")
    smtp_server.deliver()
    smtp_server.gate, client = None, client_of(staff)
    assert "Retry all" in client.get("/mail/").text
    assert "3 messages will be sent again" in client.post("/mail/retry-all/", follow=True).text
    assert len(smtp_server.deliver()) == 5
