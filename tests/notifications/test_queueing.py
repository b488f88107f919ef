import hashlib
from email import message_from_bytes, policy

import pytest
from django.db import transaction
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from core.models import Event
from notifications.compose import compose
from notifications.models import Message
from notifications.services import Attachment, queue_message, queue_messages, render_text
from notifications.text import one_line, storable
from tests.notifications.helpers import draft, fresh, queue
from tests.support.smtp import text_of

pytestmark = pytest.mark.django_db


def test_the_server_gets_the_bytes_that_were_queued(smtp_server):
    message = queue_message(
        key="notice:1",
        to="jose@peña.example",
        to_name="José Peña",
        subject="Señal",
        body="First\n.\nFrom here, 39° N\n",
        topic="notice:1",
        licensee_id=1,
        attachments=[Attachment("Müller.pdf", b"%PDF\x00\xff\n", "application/pdf")],
    )
    (mail,) = smtp_server.deliver()
    sent = smtp_server.envelopes[0].content
    assert sent == bytes(message.source.raw)
    assert hashlib.sha256(sent).hexdigest() == message.sha256
    assert (mail["Subject"], mail["Message-ID"]) == ("Señal", message.message_id)
    assert mail["To"] == "José Peña <jose@xn--pea-8ma.example>"
    assert text_of(mail) == "First\n.\nFrom here, 39° N\n"
    assert [(f.get_filename(), f.get_content()) for f in mail.iter_attachments()] == [
        ("Müller.pdf", b"%PDF\x00\xff\n")
    ]


def test_a_known_key_keeps_the_first_address_text_and_time():
    first = queue(key="receipt:1:pat@home.example", body="Old wording")
    again = queue(key="receipt:1:pat@home.example", to="new@home.example", body="New wording")
    assert (again.pk, again.to, again.body) == (first.pk, "pat@home.example", "Old wording")
    assert again.queued_at == first.queued_at


def test_a_batch_gives_a_message_for_each_draft_in_few_queries(django_assert_max_num_queries):
    drafts = [draft(key=f"k{n % 30}", to=f"a{n % 30}@x.example") for n in range(60)]
    with django_assert_max_num_queries(4):
        messages = queue_messages(drafts)
    assert [message.to for message in messages] == [each.to for each in drafts]
    assert Message.objects.count() == 30


def test_work_that_is_rolled_back_sends_nothing(smtp_server):
    with transaction.atomic():
        queue()
        transaction.set_rollback(True)
    assert smtp_server.deliver() == []


def test_mail_is_held_until_there_is_a_server(smtp_server, settings):
    settings.EMAIL_URL = ""
    message = queue()
    assert smtp_server.deliver() == []
    assert (fresh(message).state, fresh(message).given_at) == ("held", None)
    settings.EMAIL_URL = smtp_server.url
    assert len(smtp_server.deliver()) == 1


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("RFDocket@localhost", "own address"),
        ("", "not an e-mail address"),
        ("a@x.example\r\nRCPT TO:<b@x.example>", "not an e-mail address"),
        ("a@x.example, b@x.example", "not an e-mail address"),
    ],
)
def test_an_unusable_address_is_on_record_as_refused(smtp_server, address, cause):
    message = queue(to=address)
    assert smtp_server.deliver() == []
    assert message.state == "refused"
    assert cause in message.server_reply
    assert Event.objects.get(action="message.refused").object_id == message.pk


def test_a_line_break_in_a_name_stays_within_its_header(smtp_server):
    name = "Pat\r\nBcc: spy@x.example"
    queue(subject=f"Complaint of {name}", to_name=name, from_name=name)
    (mail,) = smtp_server.deliver()
    assert mail["Subject"] == "Complaint of Pat Bcc: spy@x.example"
    assert mail["Bcc"] is None
    assert smtp_server.recipients == ["pat@home.example"]


@given(st.text(max_size=400) | st.just("=?utf-8?q?a=0ABcc:_x?="), st.text() | st.just("x" * 2000))
def test_any_text_reaches_the_reader_as_typed(subject, body):
    raw = compose(draft(subject=subject, body=body), "<1@x>", timezone.now())
    mail = message_from_bytes(raw, policy=policy.default)
    assert raw.isascii()
    assert max(map(len, raw.split(b"\r\n"))) <= 998
    assert mail["Subject"] == one_line(subject, 300)
    assert text_of(mail).rstrip("\n") == storable(body).rstrip("\n")


def test_replies_reach_our_mailbox_as_well_as_the_coordinator(smtp_server, settings):
    settings.IMAP_URL = "imap://127.0.0.1"
    queue(reply_to="rf@alpine.example")
    assert smtp_server.deliver()[0]["Reply-To"] == "rf@alpine.example, rfdocket@localhost"


def test_a_text_template_is_not_escaped(settings, tmp_path):
    (tmp_path / "note.txt").write_text("Dear {{ name }},\n\n{% if no %}x{% endif %}\n\nBye\n")
    settings.TEMPLATES = [settings.TEMPLATES[0] | {"DIRS": [tmp_path]}]
    assert render_text("note.txt", {"name": "O'Neil & <Co>"}) == "Dear O'Neil & <Co>,\n\nBye\n"
