from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from core import events
from core.access import COMMAND_LINE
from dashboard.services.rules import record_end
from plans.selectors.answers import unread_answers_to
from plans.selectors.progress import progress_of
from plans.services.answers import review_answer
from plans.services.closures import add_closure, remove_closure
from plans.services.evidence import record_posting, record_receipt, record_undelivered
from plans.services.plans import change_plan
from plans.services.sending import send_again
from rulebook.notices import NOTICE_RULES
from tests.support.imap import auto_reply_to, reply_to, report_on
from tests.support.plans import (
    approve,
    fresh,
    make_holder,
    make_plan,
    on,
    pdf_text,
    states,
)

pytestmark = pytest.mark.usefixtures("first_of_october")

day = date.fromisoformat


@pytest.fixture
def sdars_notice(alpine, smtp_server):
    make_holder("Orbit Radio", service="SDARS")
    (notice,) = approve(make_plan(alpine))
    smtp_server.deliver()
    return fresh(notice)


def plan_of(notice):
    return notice.sites.get().plan


@pytest.mark.parametrize(("hour", "earliest"), [(5, "2026-10-31"), (6, "2026-11-01")])
def test_notice_is_given_on_the_day_at_the_tower(alpine, smtp_server, hour, earliest):
    make_holder()
    plan = make_plan(alpine)
    approve(plan)
    with on("2026-10-02", hour):  # 06:00 UTC is midnight in Denver
        smtp_server.deliver()
    assert fresh(plan).earliest_start == day(earliest)


def test_the_period_runs_from_the_last_recipient_on_paper_too(alpine, staff, smtp_server):
    make_holder(), make_holder("Paper College", email="", postal_address="1 Quad\nGolden, CO")
    plan = make_plan(alpine)
    letter = next(each for each in approve(plan) if each.is_on_paper)
    smtp_server.deliver()
    assert (states(plan)["Paper College"], fresh(plan).earliest_start) == ("to_post", None)
    printed = pdf_text(fresh(letter).enclosure.pdf)
    assert "Paper College 1 Quad Golden, CO" in printed
    assert "Peak EIRP 1,000 W" in printed
    with on("2026-10-09"):
        record_posting(
            actor=staff, notice=letter, posted_on=day("2026-10-06"), tracking_number="94"
        )
        assert fresh(plan).earliest_start == day("2026-11-05")
        record_undelivered(actor=staff, notice=letter, reason="Returned to sender")
    assert (states(plan)["Paper College"], fresh(plan).earliest_start) == ("undelivered", None)


@pytest.mark.parametrize(
    ("posted_on", "cause"), [("2026-10-02", "future"), ("2026-09-30", "only made")]
)
def test_a_posting_cannot_be_dated_when_it_could_not_have_happened(alpine, staff, posted_on, cause):
    make_holder(email="")
    (letter,) = approve(make_plan(alpine))
    with pytest.raises(ValidationError, match=cause):
        record_posting(actor=staff, notice=letter, posted_on=day(posted_on))


def test_held_mail_cannot_be_recorded_as_received(alpine, staff):
    make_holder()
    (held,) = approve(make_plan(alpine))
    with pytest.raises(ValidationError, match="held"):
        record_receipt(actor=staff, notice=held, receipt_on=day("2026-10-01"), receipt_evidence="x")


@pytest.mark.parametrize("edit", [{"peak_eirp_w": 1001}, {"latitude": 39.75}])
def test_a_rise_or_a_move_after_notice_needs_a_new_notice(notified, staff, smtp_server, edit):
    plan = change_plan(actor=staff, plan=notified, **edit)
    assert (plan.earliest_start, states(plan)) == (None, {"Prairie Schools": "not_sent"})
    assert smtp_server.deliver() == []
    with on("2026-10-10"):
        approve(plan)
        smtp_server.deliver()
    assert fresh(plan).earliest_start == day("2026-11-09")


@pytest.mark.parametrize("edit", [{"peak_eirp_w": 999}, {"start_date": day("2026-10-15")}])
def test_a_cut_or_another_date_keeps_the_notice(notified, staff, edit):
    assert change_plan(actor=staff, plan=notified, **edit).earliest_start == day("2026-10-31")


def test_undoing_a_slip_brings_the_notice_back_unless_the_slip_was_sent(notified, staff):
    change_plan(actor=staff, plan=notified, latitude=39.75)
    assert change_plan(actor=staff, plan=notified, latitude=39.74).earliest_start is not None
    approve(change_plan(actor=staff, plan=notified, latitude=39.75))
    assert change_plan(actor=staff, plan=notified, latitude=39.74).earliest_start is None


def test_a_second_copy_does_not_restart_the_period(notified, staff, smtp_server):
    with on("2026-10-20"):
        send_again(actor=staff, notice=notified.recipients.get().notice)
        assert len(smtp_server.deliver()) == 1
    assert fresh(notified).earliest_start == day("2026-10-31")


@pytest.mark.servers
@pytest.mark.parametrize(
    ("status", "state", "earliest"),
    [("5.1.1", "bounced", None), ("4.2.2", "delayed", "2026-10-31")],
)
def test_a_bounce_undoes_notice_and_a_delay_does_not(
    notified, imap_server, status, state, earliest
):
    imap_server.receive(report_on(notified.recipients.get().notice.message, status))
    assert states(notified) == {"Prairie Schools": state}
    assert fresh(notified).earliest_start == (earliest and day(earliest))


@pytest.mark.servers
def test_a_reply_is_a_receipt_from_its_arrival_once_staff_confirm_it(
    sdars_notice, imap_server, staff
):
    message, plan = sdars_notice.message, plan_of(sdars_notice)
    imap_server.receive(auto_reply_to(message), reply_to(message, sender="someone@else.example"))
    assert (states(plan), fresh(plan).earliest_start) == ({"Orbit Radio": "accepted"}, None)
    imap_server.put(reply_to(message), arrived='"02-Oct-2026 18:00:00 +0000"')
    with on("2026-10-07"):
        imap_server.receive()
        assert states(plan) == {"Orbit Radio": "accepted"}
        reply = unread_answers_to(sdars_notice)[-1].incoming_id
        review_answer(actor=staff, notice=sdars_notice, incoming_id=reply, meaning="receipt")
    assert states(plan) == {"Orbit Radio": "acknowledged"}
    assert fresh(plan).earliest_start == day("2026-10-19")


def test_business_days_run_from_receipt_and_name_what_they_skip(sdars_notice, staff, administrator):
    plan = plan_of(sdars_notice)
    with on("2026-11-12"):
        record_receipt(
            actor=staff,
            notice=sdars_notice,
            receipt_on=day("2026-11-10"),
            receipt_evidence="Fax log",
        )
    assert fresh(plan).earliest_start == day("2026-11-25")
    with pytest.raises(PermissionDenied):
        add_closure(actor=staff, day=day("2026-11-16"), name="Snow")
    closure = add_closure(actor=administrator, day=day("2026-11-16"), name="Snow")
    assert fresh(plan).earliest_start == day("2026-11-27")
    assert progress_of(fresh(plan))[1].sentences[-1] == (
        "Not counted as business days: "
        "Veterans Day, Nov 11; Snow, Nov 16; Thanksgiving Day, Nov 26."
    )
    remove_closure(actor=administrator, closure=closure)
    assert fresh(plan).earliest_start == day("2026-11-25")


def test_a_rule_that_has_ended_asks_nothing_of_later_plans(alpine):
    make_holder()
    before, after = make_plan(alpine, start_date=day("2026-11-30")), make_plan(alpine, "After")
    text = NOTICE_RULES["27.58(e)"].text
    record_end(actor=COMMAND_LINE, text=text, ended_on=day("2026-12-01"), source="An order")
    events.run_pending()
    assert (len(states(before)), len(states(after))) == (1, 0)


def test_an_unanswered_e_mail_can_be_followed_by_a_letter_with_a_receipt(sdars_notice, staff):
    letter = send_again(actor=staff, notice=sdars_notice, by_post=True)
    plan = plan_of(letter)
    assert states(plan) == {"Orbit Radio": "to_post"}
    record_posting(actor=staff, notice=letter, posted_on=day("2026-10-01"))
    assert fresh(plan).earliest_start is None
    with on("2026-10-07"):
        record_receipt(
            actor=staff, notice=letter, receipt_on=day("2026-10-05"), receipt_evidence="Green card"
        )
    assert fresh(plan).earliest_start == day("2026-10-20")
