from base64 import b64encode

import pytest

from notifications import mime
from notifications.inbox.classify import classify, sender_of
from notifications.inbox.filing import file_mail
from tests.notifications.helpers import accepted, fresh, sample
from tests.support.imap import reply_to, report_on

pytestmark = pytest.mark.django_db
AUTO = {"Auto-Submitted": "auto-replied"}
DAEMON = {"From": "MAILER-DAEMON@relay.example", "Subject": "Your mail"}
RULE = {
    "Auto-Submitted": "auto-generated",
    "X-MS-Exchange-Generated-Message-Source": "Mailbox Rules Agent",
}
AWAY = "I am out of the office until Monday."


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("bounce-daemon-return-path", "bounce"),
        ("bounce-expired", "bounce"),
        ("bounce-gave-up-447", "bounce"),
        ("bounce-other-sender", "bounce"),
        ("bounce-postmaster", "bounce"),
        ("spam-report", "receipt"),
        ("auto-subject-only", "auto_reply"),
        ("reply-forwarded-by-rule", "reply"),
    ],
)
def test_only_a_bounce_bounces(name, kind):
    message = accepted()
    filed = file_mail(sample(name, message))
    assert (filed.kind, filed.message) == (kind, message)
    assert fresh(message).state == ("bounced" if kind == "bounce" else "accepted")
    assert ("reported as spam" in filed.report) == (name == "spam-report")


@pytest.mark.parametrize(
    ("headers", "text", "kind"),
    [
        ({}, "Noted.", "reply"),
        ({}, AWAY, "reply"),
        ({}, "Your mail could not be delivered to Pat: 550 5.1.1 user unknown.", "reply"),
        ({"Auto-Submitted": "no"}, "Noted.", "reply"),
        ({"From": "postmaster@home.example"}, "Noted.", "reply"),
        ({"Subject": "Re: I was out of the office"}, "Noted.", "reply"),
        ({"Subject": "Out of office next week, so call me"}, "Noted.", "reply"),
        (RULE, AWAY, "reply"),
        ({"Precedence": "bulk", "List-Post": "<mailto:rf@home.example>"}, "Noted.", "reply"),
        ({"Return-Path": "<>", "X-Sieve-Redirected-From": "a@home.example"}, "Noted.", "reply"),
        (AUTO, AWAY, "auto_reply"),
        (AUTO, f"{AWAY}\n\n> We no longer object to the interference.", "auto_reply"),
        ({"X-Autoreply": "yes"}, "I\u2019m on vacation.", "auto_reply"),
        ({"Return-Path": "<>"}, AWAY, "auto_reply"),
        (AUTO | {"Return-Path": "<MAILER-DAEMON>"}, AWAY, "auto_reply"),
        (RULE | {"Subject": "Automatic reply: Interference"}, AWAY, "auto_reply"),
        ({"Subject": "[EXTERNAL] Out of Office: Notice"}, "Call the desk.", "auto_reply"),
        (AUTO, "Noted.", "unclear"),
        ({"Precedence": "bulk"}, "Noted.", "unclear"),
        ({"Return-Path": "<>"}, "Noted.", "unclear"),
        ({"Subject": "Automatic reply: Notice"}, "Pat ei ole enää täällä.", "unclear"),
        (AUTO, "I am out of the office, as I have left the company.", "unclear"),
        ({"Subject": "Out of Office: Notice"}, "Pat is no longer with us.", "unclear"),
        ({"Subject": "Out of Office: Notice"}, "This mailbox has been closed.", "unclear"),
        (AUTO, f"{AWAY} This mailbox is not monitored.", "unclear"),
        (AUTO, f"{AWAY} All mail will be automatically deleted.", "unclear"),
        (AUTO, "I am away, and mail is not read.", "unclear"),
        (AUTO, f"{AWAY} We object to any new site.", "unclear"),
        ({"Return-Path": "<>"}, "It was not delivered. Verify that you are human.", "unclear"),
        ({"Auto-Submitted": "auto-generated"}, f"Ticket 7: {AWAY}", "unclear"),
        ({"Return-Path": "<>"}, "Ticket 7 is open. No need to resend.", "unclear"),
        (DAEMON, "Viesti 7.", "unclear"),
        (DAEMON, "451 4.4.1 No answer from the host.", "unclear"),
        (DAEMON, "It has not yet been delivered, and we have given up.", "unclear"),
        (DAEMON | {"Subject": "Warning: delayed too long"}, "We gave up. 4.4.7", "bounce"),
        (DAEMON, "It could not be delivered for an hour. It will be retried.", "delay"),
    ],
)
def test_only_what_is_recognized_is_harmless(headers, text, kind):
    assert file_mail(bytes(reply_to(accepted(), text, headers=headers))).kind == kind


@pytest.mark.parametrize(
    ("status", "action", "kind", "words"),
    [
        ("2.0.0", "delivered", "receipt", "It was delivered."),
        ("2.0.0", "relayed", "receipt", "does not say whether it arrived"),
        ("2.0.0", "quarantined", "unclear", "2.0.0"),
        ("5.1.1", "delayed", "unclear", "5.1.1"),
        ("5.1.1", "delivered", "bounce", "5.1.1"),
    ],
)
def test_a_delivery_report_is_taken_for_no_more_than_it_says(status, action, kind, words):
    filed = file_mail(report_on(accepted(), status, action))
    assert (filed.kind, words in filed.report) == (kind, True)


@pytest.mark.parametrize("encoding", ["8bit", "base64"])
@pytest.mark.parametrize(
    ("name", "field", "kind", "words"),
    [
        ("disposition-notification", "Disposition: a/b; displayed", "receipt", "opened"),
        ("global-disposition-notification", "Disposition: a/b; displayed", "receipt", "opened"),
        ("disposition-notification", "Disposition: a/b; deleted", "unclear", "unread"),
        ("disposition-notification", "Disposition: a/b; processed/error", "unclear", "not say"),
        ("feedback-report", "Feedback-Type: auth-failure", "unclear", "withheld"),
        ("global-delivery-status", "Action: failed\nStatus: 5.2.2", "bounce", "5.2.2"),
    ],
)
def test_each_standard_report_is_read(name, field, kind, words, encoding):
    fields = f"Final-Recipient: utf-8; peña@home.example\n{field}\n".encode()
    head = (
        "From: pat@home.example\nContent-Type: multipart/report; boundary=b\n\n--b\n"
        f"Content-Type: message/{name}\nContent-Transfer-Encoding: {encoding}\n\n"
    )
    raw = head.encode() + (b64encode(fields) if encoding == "base64" else fields) + b"\n--b--\n"
    found, report = classify(mime.parse(raw))
    assert (found, words in report) == (kind, True)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("a@b.example <a@b.example>", "a@b.example"),
        ("old@c.example <A@b.example>", "old@c.example"),
        ("Doe, Pat <a@b.example>", "Doe, Pat"),
        ('"Pat \\"P\\" <p@c.example>" <a@b.example>', 'Pat "P" <p@c.example>'),
        ("a@b.example (Pat)", "Pat"),
    ],
)
def test_an_away_note_keeps_its_sender_however_that_is_written(header, name):
    mail = mime.parse(f"From: {header}\nAuto-Submitted: auto-replied\n\n{AWAY}".encode())
    assert (sender_of(mail), classify(mail)[0]) == ((name, "a@b.example"), "auto_reply")
