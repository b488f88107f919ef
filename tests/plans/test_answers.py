"""Replies and doubtful reports hold a clearance until a person says what they show."""

from datetime import UTC, date, datetime
from importlib import import_module

import pytest
from django.apps import apps
from django.core.exceptions import ValidationError

from core import events
from core.access import Agent
from notifications.inbox import review as second_look
from notifications.inbox.filing import file_mail
from notifications.models import Incoming
from plans.models.notices import Notice
from plans.selectors.answers import unread_answers, unread_answers_to
from plans.services.answers import review_answer
from plans.services.evidence import (
    acknowledge,
    raise_concern,
    record_receipt,
    record_undelivered,
    settle_concern,
)
from plans.services.sending import send_again
from tests.support.imap import auto_reply_to, reply_to, report_on
from tests.support.people import api_of, client_of
from tests.support.plans import (
    approve,
    certificate,
    cleared_from,
    fresh,
    make_holder,
    make_plan,
    on,
    receive,
    today_lines,
    waiting_for,
)

pytestmark = pytest.mark.usefixtures("first_of_october")

NAMELESS_BOUNCE = b"""From: MAILER-DAEMON@relay.example
Subject: failure notice
X-Failed-Recipients: fcc@prairie.example

Your message about zqsecret could not be delivered to fcc@prairie.example: 550 5.1.1 no such user
"""


def review(actor, notice, incoming, meaning, note=""):
    return review_answer(
        actor=actor, notice=notice, incoming_id=incoming.pk, meaning=meaning, note=note
    )


def test_an_away_note_a_delay_and_a_receipt_hold_nothing(cleared, notice, staff):
    message = notice.message
    for mail in (auto_reply_to(message), report_on(message, "4.4.1"), report_on(message, "2.0.0")):
        receive(mail)
    assert (cleared_from(cleared), today_lines(staff)) == ("2026-10-31", [])


@pytest.mark.parametrize(
    ("meaning", "state", "day"),
    [
        ("receipt", "acknowledged", "2026-10-31"),
        ("neither", "accepted", "2026-10-31"),
        ("undelivered", "undelivered", None),
    ],
)
def test_a_reply_goes_to_today_and_holds_until_it_is_read(
    cleared, notice, staff, meaning, state, day
):
    reply = receive(reply_to(notice.message, "Who is this for?"))
    assert (fresh(notice).state, cleared_from(cleared)) == ("accepted", None)
    assert today_lines(staff) == [(f"A reply to notice {notice} has not been read", "Read it")]
    (answer,) = unread_answers_to(notice)
    assert "Who is this for?" in client_of(staff).get(answer.get_absolute_url()).text

    client_of(staff).post(answer.get_absolute_url(), {"meaning": meaning})

    assert (fresh(notice).state, cleared_from(cleared)) == (state, day)
    assert "Answer read" in certificate(cleared)
    with pytest.raises(ValidationError, match="not waiting to be read"):
        review(staff, notice, reply, "neither")


def test_a_receipt_is_never_dated_before_the_sending(notice, staff):
    reply = receive(reply_to(notice.message), at=datetime(2026, 9, 1, tzinfo=UTC))
    assert review(staff, notice, reply, "receipt").acknowledged_at == notice.message.accepted_at


def test_a_typed_receipt_cannot_precede_a_message_that_waited(alpine, staff, smtp_server):
    make_holder()
    (notice,) = approve(make_plan(alpine))
    with on("2026-10-09"):
        smtp_server.deliver()
        with pytest.raises(ValidationError, match="before it was sent"):
            record_receipt(
                actor=staff, notice=notice, receipt_on=date(2026, 10, 2), receipt_evidence="Said so"
            )


def test_the_wrong_addressee_cannot_bring_the_start_back(cleared, notice, staff, smtp_server):
    with on("2026-10-21"):
        record_undelivered(actor=staff, notice=notice, reason="It went to another firm.")
        again = send_again(actor=staff, notice=notice)
        smtp_server.deliver()
        reply = receive(reply_to(notice.message, "Wrong address."))
        acknowledge(actor=Agent("Stranger"), notice=notice, by="A stranger (through the link)")
        with pytest.raises(ValidationError, match="marked as not delivered"):
            review(staff, notice, reply, "receipt")
        review(staff, notice, reply, "neither")

    assert cleared_from(cleared) == str(fresh(cleared).earliest_start) == "2026-11-20"
    for words in (f"{notice.number} to", f"{again.number} to", "It went to another firm."):
        assert words in certificate(cleared)


def test_a_bounce_that_names_no_message_puts_the_notice_in_doubt(cleared, notice, staff):
    bounce = receive(NAMELESS_BOUNCE)
    assert waiting_for(cleared) == f"Notice {notice} may not have arrived."
    with pytest.raises(ValidationError, match="Only a person's reply"):
        review(staff, notice, bounce, "receipt")
    with pytest.raises(ValidationError, match="Say why the notice should still count"):
        review(staff, notice, bounce, "neither")

    body = {"incoming": bounce.pk, "meaning": "neither", "note": "They confirmed by phone."}
    url = f"/api/v1/notices/{notice.pk}/"
    assert [a["incoming"] for a in api_of(staff).get(f"{url}unread-answers/").json()] == [bounce.pk]
    assert api_of(staff).post(f"{url}review-answer/", body).status_code == 200
    assert cleared_from(cleared) == "2026-10-31"


def test_each_licensee_in_doubt_decides_for_itself_and_reads_no_others_mail(
    cleared, notice, staff, bayside, neighbour, smtp_server
):
    theirs = make_plan(bayside, "Bay site")
    approve(theirs)
    smtp_server.deliver()
    bounce = receive(NAMELESS_BOUNCE)

    page = client_of(staff).get(unread_answers_to(notice)[0].get_absolute_url()).text
    assert "fcc@prairie.example" in page
    assert "zqsecret" not in page + certificate(cleared)
    review(neighbour, theirs.recipients.get(citation="27.58(e)").notice, bounce, "neither", "Fine")
    assert cleared_from(cleared) is None


def test_a_bounce_counts_before_its_handler_has_run(cleared, notice):
    file_mail(report_on(notice.message))
    assert cleared_from(cleared) is None
    events.run_pending()
    assert "not been given notice" in waiting_for(cleared)


def test_a_concern_holds_the_clearance_but_not_the_period(cleared, notice, staff):
    concern = raise_concern(actor=Agent("Prairie"), notice=notice, by="Lee", text="Not ours.")
    assert (fresh(cleared).earliest_start, cleared_from(cleared)) == (date(2026, 10, 31), None)
    settle_concern(actor=staff, concern=concern, outcome="It is theirs, and they agree.")
    assert cleared_from(cleared) == "2026-10-31"


def test_one_finding_can_cover_every_notice_that_a_mail_may_answer(
    cleared, notice, alpine, staff, smtp_server
):
    approve(make_plan(alpine, "Ridge south"))
    smtp_server.deliver()
    receive(b"From: fcc@prairie.example\nSubject: Lunch\n\nAre you free on Friday?")
    assert [action for _, action in today_lines(staff)].count("Read it") == 1

    url = unread_answers_to(notice)[0].get_absolute_url()
    assert "The same for 1 other notice" in client_of(staff).get(url).text
    client_of(staff).post(url, {"meaning": "neither", "for_all": "on"})
    assert unread_answers(Notice.objects.all()) == []


def test_mail_that_1_0_0_called_harmless_clears_nothing_until_it_is_read_again(cleared, notice):
    receive(auto_reply_to(notice.message))
    Incoming.objects.update(classifier_version=0)
    assert cleared_from(cleared) is None
    second_look.run()
    assert cleared_from(cleared) == "2026-10-31"


def test_a_reply_that_1_0_0_took_as_a_receipt_stands(cleared, notice):
    taken = receive(reply_to(notice.message))
    Notice.objects.filter(pk=notice.pk).update(acknowledged_at=taken.received_at)
    with on("2026-10-02"):
        later = receive(reply_to(notice.message, sender="someone@else.example"))

    import_module("plans.migrations.0003_keep_earlier_receipts").keep_receipts(apps, None)

    assert fresh(notice).state == "acknowledged"
    assert [each.incoming_id for each in unread_answers_to(notice)] == [later.pk]


def test_with_no_mailbox_and_no_coordinator_replies_go_to_the_contact(notice, smtp_server):
    assert smtp_server.messages[0]["Reply-To"] == "desk@alpine.example"


def test_a_receipt_form_left_open_does_not_undo_not_delivered(cleared, notice, staff):
    record_undelivered(actor=staff, notice=notice, reason="It went to another firm.")
    url, body = f"{notice.get_absolute_url()}receipt/", {"receipt_on": "2026-10-01"}
    body["receipt_evidence"] = "They called."
    assert "is marked as not delivered" in client_of(staff).post(url, body).text
    assert cleared_from(cleared) is None

    client_of(staff).post(url, body | {"overrules": "on"})
    assert cleared_from(cleared) == "2026-10-31"
    assert "It went to another firm." in certificate(cleared)
