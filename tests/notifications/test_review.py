from hashlib import sha256

import pytest

from dashboard import sweep
from notifications.inbox import review
from notifications.models import Guess, Incoming, Message
from tests.notifications.helpers import accepted, fresh, sample
from tests.support.imap import auto_reply_to, report_on

pytestmark = pytest.mark.django_db


def filed_by_1_0_0(raw, kind, message=None, **fields):
    raw = bytes(raw)
    return Incoming.objects.create(
        fingerprint=sha256(raw).hexdigest(), raw=raw, kind=kind, message=message, **fields
    )


@pytest.mark.parametrize(
    ("name", "was", "now"),
    [
        ("bounce-expired", "receipt", "unclear"),
        ("bounce-gave-up-447", "delay", "unclear"),
        ("bounce-other-sender", "auto_reply", "unclear"),
        ("reply-forwarded-by-rule", "auto_reply", "reply"),
        ("bounce-postmaster", "reply", "reply"),
        ("auto-subject-only", "reply", "reply"),
        ("spam-report", "bounce", "bounce"),
    ],
)
def test_the_sweep_leaves_old_mail_to_a_person_and_changes_no_message(name, was, now):
    message = accepted()
    old, before = filed_by_1_0_0(sample(name, message), was, message), [*Message.objects.values()]
    assert sweep.run() == {}
    assert (fresh(old).kind, [*Message.objects.values()]) == (now, before)


def test_harmless_mail_stays_so_and_garbled_text_is_read_again():
    message = accepted()
    away = filed_by_1_0_0(auto_reply_to(message), "auto_reply", message)
    delay = filed_by_1_0_0(report_on(message, "4.2.2"), "delay", message)
    outlook = filed_by_1_0_0(sample("reply-winmail", message), "reply", message)
    review.run()
    assert (fresh(away).kind, fresh(delay).kind) == ("auto_reply", "delay")
    assert fresh(outlook).body == "We object to this site.\n"


def test_what_was_erased_or_secret_does_not_come_back():
    message, invitation = accepted(), accepted(secret=True)
    erased = filed_by_1_0_0(sample("bounce-expired", message), "receipt", message, erased=True)
    secret = filed_by_1_0_0(sample("reply-winmail", invitation), "reply", invitation)
    review.run()
    assert (fresh(erased).kind, fresh(erased).body, fresh(secret).body) == ("receipt", "", "")


def test_old_unmatched_mail_is_guessed_at_unless_it_was_dismissed():
    message = accepted()
    raw = report_on(message).replace(message.message_id.encode(), b"<a@b.example>")
    waiting = filed_by_1_0_0(raw, "bounce")
    filed_by_1_0_0(raw + b"\n", "bounce", dismissed=True)
    review.run()
    assert [(guess.incoming, guess.message) for guess in Guess.objects.all()] == [
        (waiting, message)
    ]
    assert fresh(message).state == "accepted"


def test_it_goes_in_batches_with_harmless_mail_first_and_ends(monkeypatch):
    monkeypatch.setattr(review, "BATCH_SIZE", 2)
    for number, kind in enumerate(["reply", "reply", "auto_reply", "auto_reply"]):
        filed_by_1_0_0(f"From: a@b.example\n\n{number}".encode(), kind)
    waiting = Incoming.objects.filter(classifier_version=0)
    review.run()
    assert ([mail.body for mail in Incoming.objects.all()], waiting.count()) == (
        ["", "", "2", "3"],
        2,
    )
    review.run()
    assert not waiting.exists()
