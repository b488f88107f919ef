from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.db import connection

from complaints.services import intake
from complaints.services.target_reminders import send_reminders
from complaints.services.targets import extend_target
from complaints.services.work import activities
from dashboard.digest import send_digests
from notifications.models import Message
from tests.support.deadlines import log_and_follow, targets_of
from tests.support.people import make_user
from tests.support.smtp import text_of


def remind():
    send_reminders()
    send_digests()


@pytest.fixture
def sweep_at(clock, case, staff, manager, viewer, outsider, smtp_server):
    """Runs a sweep at a local time, and gives each new mail's mailbox and subject."""
    intake.assign(actor=manager, case=case, assignee=staff)
    smtp_server.deliver()

    def sweep(time):
        smtp_server.deliver()
        clock(time)
        remind()
        return sorted(
            (mail["To"].addresses[0].username, mail["Subject"].removeprefix(f"{case}: "))
            for mail in smtp_server.deliver()
        )

    return sweep


def test_the_assignee_is_reminded_and_the_managers_hear_when_it_is_missed(sweep_at):
    assert sweep_at("2026-10-26 23:59") == []
    assert sweep_at("2026-10-27 00:01") == [("staff", "first response is due tomorrow")]
    assert sweep_at("2026-10-28 23:59") == []
    overdue = "first response is 1 day overdue"
    assert sweep_at("2026-10-29 00:01") == [("manager", overdue), ("staff", overdue)]
    assert sweep_at("2026-11-05 09:00") == []


def test_with_no_assignee_who_can_act_all_staff_are_reminded(sweep_at, staff):
    make_user(staff.licensee, "staff", mailbox="other")
    staff.is_active = False
    staff.save()
    assert [mailbox for mailbox, _ in sweep_at("2026-10-27 09:00")] == ["manager", "other"]


def test_a_met_target_sends_nothing(sweep_at, case, staff):
    activities.record_activity(actor=staff, case=case, kind="call")
    assert sweep_at("2026-10-30 09:00") == []


def test_after_weeks_of_downtime_each_person_gets_one_mail(sweep_at, case, staff, smtp_server):
    other = log_and_follow(case.licensee, assignee=staff)
    subject = "first response is 23 days overdue, and 3 more"
    assert sweep_at("2026-11-20 09:00") == [("manager", subject), ("staff", subject)]
    text = text_of(smtp_server.messages[-1])
    assert f"{other}: repair is 11 days overdue" in text
    assert "Household" not in text
    assert sweep_at("2026-11-20 09:01") == []


def test_an_extension_moves_the_reminders(sweep_at, case, staff):
    sweep_at("2026-10-29 09:00")
    target = targets_of(case)["response"]
    extend_target(actor=staff, target=target, due_on=date(2026, 11, 4), reason="They are away.")
    assert sweep_at("2026-11-02 09:00") == []
    assert sweep_at("2026-11-03 09:00") == [("staff", "first response is due tomorrow")]
    assert len(sweep_at("2026-11-05 09:00")) == 2


def test_sweeps_in_both_half_past_ones_send_one_reminder(sweep_at, case, staff):
    target = targets_of(case)["response"]
    extend_target(actor=staff, target=target, due_on=date(2026, 11, 2), reason="They are away.")
    assert sweep_at("2026-11-01 01:30-04:00") == [("staff", "first response is due tomorrow")]
    assert sweep_at("2026-11-01 01:30-05:00") == []


def test_racing_sweeps_send_each_reminder_and_digest_once(transactional_db, sweep_at, staff, clock):
    staff.wants_digest = True
    staff.save()
    sweep_at("2026-10-26 11:00")
    clock("2026-10-27 09:00")

    def sweep(_):
        try:
            remind()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(sweep, range(4)))
    assert sorted(Message.objects.filter(to=staff.email).values_list("kind", flat=True)) == [
        "digest",
        "reminder",
    ]
