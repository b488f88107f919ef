from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db import connection
from django.utils import timezone

from core.access import COMMAND_LINE
from core.models import Event
from notifications import selectors
from notifications.compose import compose, new_message_id
from notifications.inbox import review
from notifications.inbox.filing import file_mail, file_report
from notifications.models import Guess, Incoming, Message, Outcome
from notifications.outgoing import claims
from notifications.outgoing.smtp import Result
from notifications.services import dismiss_unmatched, erase_details, file_under
from tests.notifications.helpers import accepted, draft, fresh, queue
from tests.support.imap import reply_to, report_on

pytestmark = pytest.mark.django_db
SES_ID = "010f018c3a9be7d2-5f64a1c9-77be-4e0d-9a35-c2d81f06b4e7-000000"
REWRITTEN = f"<{SES_ID}@us-east-2.amazonses.com>"


def bounce(*addresses, quoting="Secret plans"):
    failed = "\n".join(f"<{address}>: 550 5.1.1 unknown" for address in addresses)
    return f"From: MAILER-DAEMON@x.example\nSubject: failure notice\n\n{failed}\n{quoting}".encode()


def letter(sender="pat@home.example", text="We object.", more=""):
    return f"From: {sender}\n{more}Subject: Your site\n\n{text}".encode()


def rewritten(raw, message):
    return raw.replace(f"Message-ID: {message.message_id}".encode(), b"Message-ID: <a@b.example>")


def guessed(mail):
    return [guess.message for guess in mail.guesses.all()]


def readers(mail):
    actors = [SimpleNamespace(is_admin=False, licensee_id=pk) for pk in (1, 2)]
    return [actor.licensee_id for actor in actors if mail in selectors.incoming(actor)]


def test_a_bounce_is_matched_by_our_own_header():
    message, _ = accepted(), accepted()
    assert file_mail(rewritten(report_on(message), message)).message == message
    assert fresh(message).state == "bounced"


def test_a_reply_is_matched_by_the_id_that_the_server_gave():
    message = accepted(server_id=SES_ID)
    assert file_mail(letter("b@c.example", more=f"In-Reply-To: {REWRITTEN}\n")).message == message


@pytest.mark.parametrize("ids", [["4F2A91C07B"], ["0" * 28 + "17"], [SES_ID, SES_ID]])
def test_a_short_guessable_or_repeated_id_matches_nothing(ids):
    for each in ids:
        accepted(server_id=each)
    assert not file_mail(letter("b@c.example", more=f"In-Reply-To: <{ids[0]}@x.example>\n")).message


def test_a_bounce_that_beats_the_servers_id_is_doubt_and_then_a_bounce(smtp_server):
    other, message = accepted(licensee_id=2), queue()
    (attempt,) = claims.claim_batch()
    filed = file_mail(bounce(message.to, quoting=f"Message-ID: {REWRITTEN}"))
    review.run()
    assert guessed(filed) == [other, message]
    claims.record(attempt, Result(Outcome.ACCEPTED, f"250 Ok {SES_ID}"))
    claims.settle(attempt.claim, cut_off=False)
    review.run()
    assert (fresh(filed).message, guessed(filed)) == (message, [])
    assert (fresh(message).state, fresh(other).state) == ("bounced", "accepted")


def test_a_bounce_that_names_no_message_puts_each_plausible_one_in_doubt():
    now = timezone.now()
    old = accepted(at=now - timedelta(days=200))
    recent = accepted(to="Pat@Home.example", kind="receipt")
    accepted(at=now - timedelta(days=200), kind="receipt")
    accepted(at=now - timedelta(days=400))
    accepted(at=now + timedelta(hours=1))
    accepted(to="other@home.example")
    queue()
    filed = file_mail(bounce("pat@home.example"))
    assert (filed.message, guessed(filed), readers(filed)) == (None, [old, recent], [1])
    assert not Message.objects.filter(state="bounced").exists()
    assert filed.guesses.first().reason == (
        "A bounce with status 5.1.1 names pat@home.example, and does not say which message it is "
        "about."
    )


@pytest.mark.parametrize(
    "theirs", [{"licensee_id": 2}, {"secret": True}, {"licensee_id": 2, "kind": "receipt"}]
)
def test_mail_that_may_be_about_anothers_message_is_not_shown(theirs):
    accepted()
    accepted(at=timezone.now() - timedelta(days=60), **theirs)
    filed = file_mail(bounce("pat@home.example"))
    assert readers(filed) == []
    assert "An administrator can read it" in filed.guesses.first().reason
    assert "Secret" not in str([*Guess.objects.values(), *Event.objects.values()])


@pytest.mark.parametrize(
    ("raw", "may_read"),
    [
        (letter(), [1]),
        (letter(text="Pat has left.", more="Auto-Submitted: auto-replied\n"), [1]),
        (letter("boss@home.example", "Do not write to pat@home.example."), []),
        (b"Content-Type: message/rfc822\n\n" * 2000 + b"To: pat@home.example\n", [1]),
    ],
    ids=["a person", "has left", "a stranger", "unreadable"],
)
def test_unthreaded_mail_that_needs_reading_is_doubt(raw, may_read):
    message = accepted()
    filed = file_mail(raw)
    assert (guessed(filed), readers(filed)) == ([message], may_read)


def test_an_address_alone_is_no_evidence_of_anything_harmless():
    message = accepted()
    Message.objects.update(state="delayed")
    receipt = report_on(message, "2.0.0").replace(message.message_id.encode(), b"<a@b.example>")
    assert (guessed(file_mail(receipt)), fresh(message).state) == ([], "delayed")


def test_the_reply_address_in_a_returned_copy_is_not_taken_for_the_failed_one():
    message, _ = accepted(reply_to="rf@a.example"), accepted(to="rf@a.example", licensee_id=2)
    raw = report_on(message).replace(message.message_id.encode(), b"<a@b.example>")
    assert guessed(file_mail(raw)) == [message]


def test_a_postmaster_to_whom_we_also_wrote_does_not_hide_the_failed_address():
    messages = [accepted(), accepted(to="postmaster@home.example")]
    raw = letter("postmaster@home.example", "We could not deliver to pat@home.example.")
    assert guessed(file_mail(raw)) == messages


def test_an_international_domain_is_the_same_in_ascii():
    message = accepted(to="pat@peña.example")
    assert guessed(file_mail(bounce("pat@xn--pea-8ma.example"))) == [message]


def test_dismissing_leaves_the_guesses_and_filing_removes_them():
    first, second = accepted(), accepted(licensee_id=2)
    filed = dismiss_unmatched(actor=COMMAND_LINE, incoming=file_mail(bounce(first.to)))
    assert guessed(filed) == [first, second]
    file_under(actor=COMMAND_LINE, incoming=filed, message=second)
    assert (guessed(filed), readers(filed)) == ([], [2])
    assert (fresh(first).state, fresh(second).state) == ("accepted", "bounced")


@pytest.mark.parametrize("status", ["5.1.1", "4.2.2", "2.0.0"])
def test_a_report_on_another_address_is_doubt(status):
    message = accepted()
    filed = file_mail(report_on(message, status).replace(b"rfc822; pat@", b"rfc822; member@"))
    assert (filed.kind, filed.message, fresh(message).state) == ("unclear", message, "accepted")
    assert filed.report.startswith("It is about member@home.example")


@pytest.mark.parametrize(("second_owner", "may_read"), [(1, [1]), (2, [])])
def test_a_bounce_of_several_messages_bounces_those_whose_address_failed(second_owner, may_read):
    all_three = [accepted(to=f"{n}@home.example", licensee_id=second_owner) for n in "bc"]
    all_three.insert(0, accepted(to="a@home.example"))
    ids = "\n".join(f"Message-ID: {message.message_id}" for message in all_three)
    filed = file_mail(
        b"X-Failed-Recipients: a@home.example, b@home.example\n" + bounce(quoting=ids)
    )
    assert [fresh(message).state for message in all_three] == ["bounced", "bounced", "accepted"]
    assert (all_three[2] in guessed(filed), readers(filed)) == (True, may_read)


def test_only_answers_and_bounces_are_kept_from_junk():
    message = accepted()
    for raw in (bytes(reply_to(message)), letter(), bounce("nobody@else.example")):
        assert file_mail(raw, answers_only=True)
    assert not file_mail(letter("pills@spam.example"), answers_only=True)
    assert Incoming.objects.count() == 3


def test_a_copy_of_ours_is_skipped_whatever_the_server_replaced(settings):
    message = accepted()
    copy = rewritten(bytes(message.source.raw), message)
    test = compose(draft(), new_message_id(), timezone.now())
    for raw in (copy, copy.replace(b"From: ", b"From: account@relay.example\r\nX-Was: "), test):
        assert file_mail(raw) is None
    settings.DEFAULT_FROM_EMAIL = "docket@another-install.example"
    assert file_mail(test).kind == "unclear"


def test_a_bounce_that_bears_our_headers_is_no_copy():
    message = accepted()
    head = (
        f"Message-ID: {message.message_id}\nSubject: {message.subject}\nFrom: postmaster@b.example"
    )
    file_mail(f"{head}\n\nYour mail could not be delivered.".encode())
    assert fresh(message).state == "bounced"


def test_a_providers_report_is_filed_once_by_message_or_by_address():
    message = accepted()
    report = {"address": "Pat@home.example", "kind": "bounce", "report": "5.1.1", "raw": b"{}"}
    report["received_at"] = timezone.now()
    assert guessed(file_report(message=None, fingerprint="a", **report)) == [message]
    assert file_report(message=message, fingerprint="a", **report) is None
    assert fresh(message).state == "accepted"
    assert file_report(message=message, fingerprint="b", **report).message == message
    assert fresh(message).state == "bounced"


def test_erasure_reaches_mail_that_was_only_guessed_at():
    accepted()
    accepted(to="desk@b.example")
    file_mail(bounce("pat@home.example", quoting="Elm Street"))
    file_mail(letter("desk@b.example", "We saw Ann."))
    unrelated = file_mail(letter("desk@b.example", "About the notice."))
    erase_details(
        topic="sample:1", addresses=["pat@home.example"], scrub=lambda t: t.replace("Ann", "X")
    )
    rows = [*Incoming.objects.values(), *Guess.objects.values(), *Event.objects.values()]
    stored = str(rows) + str([bytes(mail.raw) for mail in Incoming.objects.all()])
    assert [trace for trace in ("pat@", "Elm", "Ann") if trace in stored] == []
    assert not fresh(unrelated).erased


def test_matching_by_address_does_not_scan_the_outbox(django_assert_max_num_queries):
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL rightly scans a table of one row.")
    accepted()
    with django_assert_max_num_queries(20) as queries:
        file_mail(bounce("pat@home.example", quoting=REWRITTEN))
    reads = [q["sql"] for q in queries.captured_queries if q["sql"].startswith("SELECT")]
    with connection.cursor() as cursor:
        plans = str([cursor.execute(f"EXPLAIN QUERY PLAN {sql}").fetchall() for sql in reads])
    assert "message_by_address" in plans
    assert "SCAN notifications_message'" not in plans
