from datetime import timedelta

import pytest
from django.utils import timezone

from core.access import COMMAND_LINE
from core.models import Event
from notifications.models import Attempt, Message, Outcome
from notifications.outgoing import claims, delivery
from notifications.outgoing.smtp import Result
from notifications.services import cancel_message, queue_messages, try_again
from tests.notifications.helpers import draft, fresh, outcomes, queue, queue_many, race
from tests.support.smtp import SmtpServer, password_server

pytestmark = pytest.mark.django_db
ACCEPTED = Result(Outcome.ACCEPTED, "250 OK")


def actions():
    return list(Event.objects.order_by("id").values_list("action", flat=True))


def test_acceptance_is_kept_with_its_time_and_the_servers_words(smtp_server):
    message, start = queue(), timezone.now()
    smtp_server.deliver()
    message = fresh(message)
    assert (message.state, message.server_reply) == ("accepted", "250 2.0.0 Queued as 1")
    assert start <= message.given_at == message.attempts.get().at <= timezone.now()
    event = Event.objects.get()
    assert (event.action, event.topic) == ("message.accepted", "sample:1")
    assert smtp_server.deliver() == []


def test_many_messages_share_one_connection(smtp_server):
    queue_many(250)
    assert len(smtp_server.deliver()) == 250
    assert len({envelope.peer for envelope in smtp_server.envelopes}) == 1


def test_three_refusals_leave_it_pending_with_longer_waits_then_it_goes_once(
    smtp_server, time_machine
):
    time_machine.move_to(timezone.now(), tick=False)
    smtp_server.refuse("pat@home.example", "451 4.7.1 Greylisted", times=3)
    message = queue()
    for minutes in (1, 2, 4):
        assert smtp_server.deliver() == []
        message = fresh(message)
        assert (message.state, message.given_at) == ("delayed", None)
        assert message.due_at == timezone.now() + timedelta(minutes=minutes)
        time_machine.move_to(message.due_at, tick=False)
    assert len(smtp_server.deliver()) == 1
    assert outcomes(message) == ["deferred", "deferred", "deferred", "accepted"]
    assert message.attempts.first().reply == "451 4.7.1 Greylisted"
    assert actions() == ["message.delayed", "message.accepted"]


def test_a_refused_address_holds_up_no_other_and_can_be_tried_again(smtp_server):
    messages = queue_many(3)
    smtp_server.refuse("n1@x.example", times=1)
    smtp_server.deliver()
    assert [fresh(each).state for each in messages] == ["accepted", "refused", "accepted"]
    assert fresh(messages[1]).server_reply == "550 5.1.1 No such user"
    try_again(actor=COMMAND_LINE, message=messages[1])
    (mail,) = smtp_server.deliver()
    assert mail["Message-ID"] == messages[1].message_id


def test_a_refusal_of_the_content_is_final(smtp_server):
    async def too_big(server):
        return "552 5.3.4 Message too big"

    smtp_server.answer, message = too_big, queue()
    smtp_server.deliver()
    assert (fresh(message).state, fresh(message).due_at) == ("refused", None)


def test_mail_goes_as_soon_as_a_dead_server_is_back(smtp_server):
    messages = queue_many(3)
    smtp_server.stop()
    smtp_server.deliver()
    smtp_server.deliver()
    assert "Could not reach the mail server 127.0.0.1" in fresh(messages[2]).server_reply
    assert len(smtp_server.start().deliver()) == 3
    assert outcomes(messages[2]) == ["unreachable", "accepted"]


def test_a_server_that_hangs_up_after_a_few_messages_gets_them_all(settings):
    server = SmtpServer(command_call_limit={"MAIL": 2, "*": 100}).start()
    settings.EMAIL_URL = server.url
    queue_many(5)
    server.deliver()
    server.stop()
    assert len(server.envelopes) == Attempt.objects.count() == 5


@pytest.mark.parametrize(
    ("credentials", "state", "reply"),
    [
        ("us%40x:p%2Fw@", "accepted", "250"),
        ("us%40x:no@", "delayed", "535"),
        ("", "delayed", "530"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*(AUTH|login_data)")
def test_a_fault_in_signing_in_never_fails_a_message(settings, credentials, state, reply):
    server = password_server("us@x", "p/w").start()
    settings.EMAIL_URL = server.url.replace("//", f"//{credentials}")
    message = queue()
    server.deliver()
    server.stop()
    assert fresh(message).state == state
    assert reply in fresh(message).server_reply


def test_nothing_goes_in_the_clear_when_tls_was_asked_for(smtp_server, settings):
    settings.EMAIL_URL = smtp_server.url.replace("smtp", "smtp+tls")
    message = queue()
    assert smtp_server.deliver() == []
    assert "STARTTLS" in fresh(message).server_reply


def test_a_connection_lost_before_the_answer_is_an_unknown_outcome(smtp_server):
    async def hang_up(server):
        server.transport.close()

    smtp_server.answer, message = hang_up, queue()
    smtp_server.deliver()
    assert fresh(message).given_at is None
    smtp_server.answer = None
    delivery.make_all_due()
    smtp_server.deliver()
    assert outcomes(message) == ["unknown", "accepted"]
    assert smtp_server.envelopes[0].content == smtp_server.envelopes[1].content


def test_a_dead_senders_batch_leaves_only_one_message_in_doubt(smtp_server, time_machine):
    sent, cut_off, untouched = queue_many(3)
    batch = claims.claim_batch()
    claims.record(batch[0], ACCEPTED)
    assert smtp_server.deliver() == []
    time_machine.move_to(timezone.now() + timedelta(minutes=6))
    smtp_server.deliver()
    assert smtp_server.recipients == [cut_off.to, untouched.to]
    assert (outcomes(sent), fresh(sent).state) == (["accepted"], "accepted")
    assert outcomes(cut_off) == ["unknown", "accepted"]
    assert outcomes(untouched) == ["accepted"]
    assert not claims.record(batch[1], ACCEPTED)


def test_a_cancelled_message_stays_unsent_unless_a_sender_already_had_it(smtp_server):
    in_hand = queue()
    (attempt,) = claims.claim_batch()
    waiting = queue()
    for message in (in_hand, waiting):
        cancel_message(actor=COMMAND_LINE, message=message)
    claims.record(attempt, ACCEPTED)
    claims.settle(attempt.claim, cut_off=False)
    assert smtp_server.deliver() == []
    assert (fresh(in_hand).state, fresh(waiting).state) == ("accepted", "cancelled")


def test_large_messages_are_read_a_few_at_a_time(smtp_server, monkeypatch):
    monkeypatch.setattr(delivery, "_READ_AHEAD_BYTES", 1000)
    queue_many(7)
    assert delivery.deliver_due() == {Outcome.ACCEPTED: 7}
    assert Attempt.objects.count() == len(set(smtp_server.recipients)) == 7


@pytest.mark.django_db(transaction=True)
def test_rivals_that_queue_and_send_the_same_mail_send_it_once(smtp_server):
    drafts = [draft(to=f"n{n}@x.example") for n in range(150)]
    race(lambda: queue_messages(drafts))
    race(delivery.deliver_due)
    assert smtp_server.recipients == sorted(each.to for each in drafts)
    assert Message.objects.filter(state="accepted").count() == 150
