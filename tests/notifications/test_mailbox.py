from datetime import UTC, datetime

import pytest

from core.models import Event
from notifications.inbox import mailbox
from notifications.inbox.mailbox import MailboxFault, fetch_new
from notifications.models import Bookmark, Incoming
from tests.notifications.helpers import fresh, queue
from tests.support.imap import auto_reply_to, reply_to, report_on

pytestmark = [pytest.mark.django_db, pytest.mark.servers]


def test_reports_and_replies_are_told_apart(smtp_server, imap_server):
    failed, delayed, answered, away = (queue() for _ in range(4))
    smtp_server.deliver()
    filed = imap_server.receive(
        report_on(failed, "5.1.1"),
        report_on(delayed, "4.2.2"),
        reply_to(answered, "The picture is back."),
        auto_reply_to(away),
    )
    assert filed == 4
    assert (fresh(failed).state, fresh(failed).given_at) == ("bounced", None)
    assert fresh(failed).server_reply == "5.1.1 smtp; 550 Mailbox unavailable"
    assert fresh(delayed).state == "delayed"
    assert fresh(delayed).given_at is not None
    assert fresh(away).state == "accepted"
    reply = answered.incoming.get()
    assert reply.body == "The picture is back.\n"
    event = Event.objects.get(action="reply.received")
    assert (event.topic, event.object_id) == (answered.topic, reply.pk)
    assert smtp_server.deliver() == []


def test_each_mail_is_filed_once_however_often_the_mailbox_is_read(imap_server):
    reply = reply_to(queue())
    assert imap_server.receive(reply, b"Received: by another route\n" + bytes(reply)) == 1
    assert fetch_new() == 0
    Bookmark.objects.all().delete()
    assert fetch_new() == 0
    assert Incoming.objects.count() == Event.objects.filter(action="reply.received").count() == 1


def test_mail_that_a_person_has_read_is_filed_with_its_time_and_left_as_it_was(imap_server):
    message, arrived = queue(), datetime(2026, 7, 2, 3, 30, tzinfo=UTC)
    imap_server.put(reply_to(message), flags=r"\Seen", arrived=arrived)
    assert imap_server.receive(reply_to(message)) == 2
    assert Incoming.objects.first().received_at == arrived
    with imap_server.client() as client:
        client.select()
        assert client.search(None, "UNSEEN")[1] == [b"2"]


def test_one_bad_mail_blocks_no_other(imap_server):
    nested = b"Content-Type: message/rfc822\r\n\r\n" * 3000 + b"deep"
    assert imap_server.receive(nested, b"\xff\xfe no headers", reply_to(queue())) == 3
    unreadable, _, reply = Incoming.objects.all()
    assert (unreadable.kind, bytes(unreadable.raw)) == ("unreadable", nested)
    assert reply.message is not None


def test_a_huge_mail_is_filed_in_part_and_says_so(imap_server, monkeypatch):
    monkeypatch.setattr(mailbox, "LARGEST_MAIL_BYTES", 1_000_000)
    message = queue()
    imap_server.receive(reply_to(message, "word\n" * 300_000))
    assert "Cut at 1 MB" in message.incoming.get().report


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("sesame", "wrong", "Authentication failed"), ("imap:", "imap+tls:", "TLS not supported")],
)
def test_a_mailbox_that_cannot_be_read_names_the_cause(imap_server, settings, old, new, cause):
    settings.IMAP_URL = imap_server.url.replace(old, new)
    with pytest.raises(MailboxFault, match=cause):
        fetch_new()
