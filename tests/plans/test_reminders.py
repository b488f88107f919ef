from datetime import date

import pytest

from core.agenda import Urgency
from plans import agenda, sweep
from plans.services.evidence import raise_concern, settle_concern
from plans.services.plans import change_plan
from tests.support.plans import (
    approve,
    make_holder,
    make_plan,
    notify_sdars,
    on,
)
from tests.support.smtp import text_of

pytestmark = pytest.mark.usefixtures("first_of_october")


@pytest.fixture
def plan(alpine):
    """Its last day to send is November 1."""
    make_holder()
    return make_plan(alpine)


@pytest.fixture
def swept(smtp_server, manager, viewer, outsider):
    def swept_on(day):
        with on(day):
            sweep.run(), sweep.run()
            return smtp_server.deliver()

    return swept_on


def lines(actor):
    return [(item.urgency, item.title) for item in agenda.needs_attention(actor)]


def test_each_reminder_goes_once_and_only_to_those_who_can_act(plan, swept, smtp_server):
    days = ["10-17", "10-18", "10-19", "10-25", "10-30", "10-31", "11-01", "11-02", "11-20"]
    assert [day for day in days if swept(f"2026-{day}")] == ["10-18", "10-25", "10-31", "11-02"]
    assert smtp_server.recipients == ["manager@alpine.example"] * 4


def test_after_downtime_one_reminder_covers_all_plans(alpine, plan, swept):
    make_plan(alpine, "Ridge south")
    (mail,) = swept("2026-11-05")
    assert mail["Subject"] == "Notices are overdue for Ridge north and 1 more"
    assert text_of(mail).count("The last day for notice was Nov 1, 2026.") == 2


def test_reminders_follow_a_moved_start_and_end_once_notice_is_given(plan, swept, manager):
    assert swept("2026-10-20")
    change_plan(actor=manager, plan=plan, start_date=date(2027, 1, 1))
    assert not swept("2026-11-01")
    assert swept("2026-11-20")
    with on("2026-11-20"):
        approve(plan)
    assert ["Notice under" in mail["Subject"] for mail in swept("2026-11-21")] == [True]
    assert not swept("2026-12-01")


@pytest.mark.parametrize(
    ("day", "urgency"),
    [("2026-10-17", Urgency.WAITING), ("2026-10-18", Urgency.SOON), ("2026-11-01", Urgency.NOW)],
)
def test_a_draft_climbs_today_as_its_last_day_nears(plan, staff, outsider, day, urgency):
    with on(day):
        assert lines(staff) == [(urgency, "Ridge north needs approval")]
        assert lines(outsider) == []


def test_today_shows_failures_letters_and_concerns_until_dealt_with(plan, staff, smtp_server):
    make_holder("Paper College", email=""), make_holder("Worried Broadband")
    notify_sdars(plan)
    smtp_server.refuse("fcc@prairie.example")
    worried = approve(plan)[-1]
    smtp_server.deliver()
    concern = raise_concern(actor=staff, notice=worried, by="Dr Lee", text="Too close")
    assert [title for _, title in lines(staff)] == [
        "The notice to Prairie Schools failed",
        "A letter to Paper College is waiting to be posted",
        "Worried Broadband raised a concern",
    ]
    settle_concern(actor=staff, concern=concern, outcome="Agreed a downtilt")
    assert len(lines(staff)) == 2


def test_today_says_when_late_notice_delays_the_start(plan, staff, smtp_server):
    notify_sdars(plan)
    with on("2026-11-05"):
        approve(plan)
        smtp_server.deliver()
        (item,) = agenda.needs_attention(staff)
    assert item.title == "Ridge north may not start on Dec 1, 2026 as things stand"
    assert "until Dec 5, 2026" in item.detail
    with on("2026-12-05"):
        assert [item.action for item in agenda.needs_attention(staff)] == ["Record the start"]


def test_the_calendar_has_the_legal_dates_and_the_planned_start(plan, staff, outsider, smtp_server):
    def entries(actor):
        found = agenda.calendar_entries(actor, date(2026, 10, 1), date(2026, 12, 31))
        return [(str(entry.day), entry.is_legal) for entry in found]

    assert entries(staff) == [("2026-11-01", True), ("2026-12-01", False)]
    approve(plan)
    smtp_server.deliver()
    assert entries(staff) == [("2026-12-01", False)]
    notify_sdars(plan)
    assert entries(staff) == [("2026-10-31", True), ("2026-12-01", False)]
    assert entries(outsider) == []


def test_a_manager_who_has_just_sent_the_notices_is_not_reminded_of_them(plan, swept):
    with on("2026-10-28", hour=17):
        approve(plan)
    assert [mail["Subject"][:12] for mail in swept("2026-10-28")] == ["Notice under"]


def test_a_reminder_gives_the_other_reasons_why_the_plan_is_not_cleared(plan, staff, swept):
    make_holder("Osage Cooperative", place={})
    text = text_of(swept("2026-10-25")[0])
    assert text.count("has not been given notice under 27.58(e)") == 1
    assert "No SDARS licensees are on file" in text
    assert "1 license of unknown area awaits a decision" in text
