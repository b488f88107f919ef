"""The Junk folder, and knowing whether the mailbox is being read."""

import hashlib
from datetime import timedelta

import pytest
from django.utils import timezone

from notifications.inbox import mailbox
from notifications.inbox.mailbox import MailboxFault, fetch_new
from notifications.models import Bookmark, Incoming, Pause
from notifications.outgoing.delivery import make_all_due
from notifications.watching import why_unwatched
from tests.notifications.helpers import fresh, queue
from tests.support.imap import ImapServer, reply_to, report_on

pytestmark = [pytest.mark.django_db, pytest.mark.servers]
SPAM = b"From: seller@ads.example\r\nSubject: Cheap antennas\r\n\r\nBuy now.\r\n"


@pytest.mark.parametrize("folder", ["Unerwünscht", "Junk Email", "INBOX/Spam"])
def test_bounces_and_answers_in_junk_are_read_and_the_rest_is_left(
    smtp_server, imap_server, folder
):
    bounced, answered = queue(), queue()
    smtp_server.deliver()
    imap_server.put(SPAM, report_on(bounced), reply_to(answered), folder=folder)
    imap_server.put(reply_to(answered, "Put away."), folder="Archive/Spam")
    assert (fetch_new(), fetch_new()) == (2, 0)
    assert (fresh(bounced).state, answered.incoming.count()) == ("bounced", 1)
    assert Incoming.objects.count() == 2


def test_a_bookmark_of_the_first_release_still_counts(imap_server):
    imap_server.put(reply_to(queue(), "Old."), reply_to(queue(), "New."))
    with imap_server.client() as client:
        client.select()
        identity = ("127.0.0.1", "docket", "", client.response("UIDVALIDITY")[1])
    Bookmark.objects.create(mailbox=hashlib.sha256(repr(identity).encode()).hexdigest(), last_uid=1)
    fetch_new()
    assert Incoming.objects.get().body == "New.\n"


def test_a_wrong_password_backs_off_and_a_corrected_one_reads_at_once(imap_server, settings, later):
    settings.IMAP_URL = imap_server.url.replace("sesame", "wrong")

    def tries():
        with pytest.raises(MailboxFault, match=r"Could not sign in .* Authentication failed"):
            fetch_new()
        return Pause.objects.get().failures

    counts = []
    for _ in range(8):
        counts.append(tries())
        later(seconds=30)
    assert counts == [1, 1, 2, 2, 2, 2, 3, 3]
    make_all_due()
    assert tries() == 4
    settings.IMAP_URL = imap_server.url
    assert (fetch_new(), Pause.objects.get().cause) == (0, "")


@pytest.mark.usefixtures("imap_server")
def test_a_password_with_an_umlaut_and_a_slash_works(settings, request):
    server = ImapServer(password="12/ä")
    request.addfinalizer(server.stop)
    settings.IMAP_URL = f"{server.url}/INBOX"
    assert server.receive(reply_to(queue())) == 1


def test_without_a_mailbox_bounces_are_not_read():
    assert why_unwatched(timezone.now()) == "Bounces were not being read: no mailbox is set up."


def test_a_mailbox_counts_only_while_it_is_being_read(imap_server, settings, later):
    sent_at = timezone.now()
    assert why_unwatched(sent_at).endswith("the mailbox has never been read.")
    fetch_new()
    later(minutes=5)
    assert why_unwatched(sent_at) == why_unwatched(timezone.now()) == ""
    later(hours=1)
    assert "not being read: the mailbox has not been read since" in why_unwatched(sent_at)
    later(days=8)
    fetch_new()
    settings.IMAP_URL = ""
    assert why_unwatched(sent_at) == ""
    assert why_unwatched(timezone.now() - timedelta(days=1))


def test_a_mailbox_that_is_not_read_to_its_end_does_not_count(imap_server, monkeypatch):
    monkeypatch.setattr(mailbox, "_MOST_IN_A_PASS", 2)
    imap_server.put(SPAM, SPAM, report_on(queue()), folder="Junk")
    assert (fetch_new(), bool(why_unwatched(timezone.now()))) == (0, True)
    assert (fetch_new(), why_unwatched(timezone.now())) == (1, "")
