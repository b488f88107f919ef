import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.access import COMMAND_LINE
from notifications import selectors
from notifications.inbox.filing import file_mail
from notifications.models import Incoming, Outcome
from notifications.outgoing import claims
from notifications.outgoing.smtp import Result
from notifications.services import erase_details, try_again
from tests.notifications.helpers import fresh, queue
from tests.support.imap import reply_to, report_on

pytestmark = pytest.mark.django_db


@pytest.fixture
def sent(smtp_server):
    message = queue()
    smtp_server.deliver()
    return fresh(message)


@pytest.mark.parametrize(
    ("reports", "state"),
    [
        ([("4.4.7", "failed")], "bounced"),
        ([("5.1.1", "failed"), ("4.2.2", "delayed")], "bounced"),
        ([("4.2.2", "delayed"), ("5.2.2", "failed")], "bounced"),
        ([("4.2.2", "delayed"), ("2.0.0", "delivered")], "accepted"),
    ],
)
def test_reports_in_any_order_leave_the_true_state(sent, reports, state):
    for status, action in reports:
        file_mail(report_on(sent, status, action))
    assert fresh(sent).state == state


@pytest.mark.parametrize(
    ("subject", "words", "state"),
    [
        ("failure notice", "Remote host said: 550 5.1.1 unknown", "bounced"),
        ("Returned mail", "Sorry.", "bounced"),
        ("Warning: message 1x delayed 24 hours", "Still trying.", "delayed"),
    ],
)
def test_a_report_in_free_form_is_matched_by_the_headers_it_quotes(sent, subject, words, state):
    text = f"From: MAILER-DAEMON@old.example\nSubject: {subject}\n\n{words}\n\n"
    file_mail(text.encode() + bytes(sent.source.raw))
    assert fresh(sent).state == state


def test_a_bounce_that_a_person_forwards_is_a_reply(sent):
    mail = reply_to(sent, "Is this yours?")
    mail.add_attachment(report_on(sent), "application", "octet-stream", filename="bounce.eml")
    assert file_mail(bytes(mail)).kind == "reply"
    assert fresh(sent).state == "accepted"


def test_a_bounce_that_beats_the_senders_own_record_stands(smtp_server):
    message = queue()
    (attempt,) = claims.claim_batch()
    claims.record(attempt, Result(Outcome.ACCEPTED, "250 OK"))
    file_mail(report_on(message))
    claims.settle(attempt.claim, cut_off=False)
    assert (fresh(message).state, fresh(message).given_at) == ("bounced", None)


def test_a_bounced_message_counts_from_its_second_acceptance(sent, smtp_server):
    file_mail(report_on(sent))
    assert try_again(actor=COMMAND_LINE, message=sent).given_at is None
    smtp_server.deliver()
    assert fresh(sent).given_at > sent.given_at


def test_our_own_mail_coming_back_is_ignored(sent, smtp_server):
    assert file_mail(bytes(sent.source.raw)) is None
    assert smtp_server.deliver() == []


@pytest.mark.parametrize(
    ("parameter", "name"),
    [
        (b"filename*=us-ascii''M%FCller.pdf", "Müller.pdf"),
        (b"filename*=utf-8''M%C3%BCller.pdf", "Müller.pdf"),
        (b"filename*=no-such-charset''M%C3%BCller.pdf", "Müller.pdf"),
        (b'filename="=?iso-8859-1?q?M=FCller.pdf?="', "Müller.pdf"),
        (b'filename="M\xc3\xbcller.pdf"', "Müller.pdf"),
        (b'filename="../../a.pdf"', "a.pdf"),
        (b"filename*=utf-8''a%00%0A.pdf", "a .pdf"),
        (b"size=4", "attachment"),
    ],
)
def test_an_oddly_named_attachment_is_kept_with_its_mail(parameter, name):
    mail = reply_to(queue(), "See the photo.")
    mail.add_attachment(b"%PDF", "application", "pdf", filename="x")
    filed = file_mail(bytes(mail).replace(b'filename="x"', parameter))
    assert (filed.body, filed.attachments) == ("See the photo.\n", [{"name": name, "size": 4}])
    assert selectors.attachment_of(filed, 1).content == b"%PDF"


def test_html_and_wrong_charsets_become_plain_text():
    filed = file_mail(
        b"From: Pe\xf1a <Ana@Home.example>\nSubject: Se\xc3\xb1al\n"
        b"Content-Type: text/html; charset=utf-8\n\n"
        b"<style>p{}</style><p>A\xf1o &amp;\x00 more</p><script>x()</script>Bye"
    )
    assert (filed.sender, filed.sender_name) == ("ana@home.example", "Peña")
    assert (filed.subject, filed.body) == ("Señal", "Año & more\nBye")


@given(data=st.data())
def test_a_mail_damaged_anywhere_is_kept_and_can_be_read_and_erased(data):
    message = queue(key="damaged", body="https://docket.example/link/abc/")
    raw = report_on(message)
    start = data.draw(st.integers(0, 400))
    raw = raw[:start] + data.draw(st.binary(min_size=1, max_size=30)) + raw[start + 5 :]
    Incoming.objects.all().delete()
    filed = file_mail(raw)
    assert bytes(fresh(filed).raw) == raw
    assert b"/link/abc" not in selectors.eml_of(filed)
    erase_details(topic=message.topic, addresses=[], scrub=str)
