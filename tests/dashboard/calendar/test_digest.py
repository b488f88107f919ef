import pytest

from accounts.models import User
from dashboard import agenda
from dashboard.digest import send_digests
from notifications import selectors
from notifications.models import Message
from tests.support.people import client_of, make_user
from tests.support.smtp import text_of


@pytest.fixture
def digests_at(clock, case, staff, smtp_server):
    User.objects.update(wants_digest=True)
    smtp_server.deliver()
    send_digests()

    def sweep(time):
        clock(time)
        send_digests()
        return smtp_server.deliver()

    return sweep


def test_it_comes_once_each_morning_from_the_day_after_joining(digests_at):
    times = ["26 23:00", "27 05:59", "27 06:01", "27 23:59", "28 06:01"]
    assert [len(digests_at(f"2026-10-{time}")) for time in times] == [0, 0, 1, 0, 1]


def test_it_holds_todays_lines_with_their_links(digests_at, case, settings):
    (mail,) = digests_at("2026-10-29 07:00")
    assert mail["Subject"] == "RF Docket for Oct 29: something needs you now"
    assert f"* {case}: first response is 1 day overdue" in text_of(mail)
    assert f"Record the call: {settings.RFDOCKET_BASE_URL}/cases/{case.pk}/call/" in text_of(mail)


def test_downtime_and_the_repeated_hour_bring_one_digest(digests_at):
    times = ["01:30-04:00", "01:30-05:00", "06:00-05:00", "23:30-05:00"]
    assert [len(digests_at(f"2026-11-01 {time}")) for time in times] == [0, 0, 1, 0]


def test_moving_west_does_not_repeat_a_day(digests_at):
    digests_at("2026-10-27 06:30")
    User.objects.update(time_zone="Pacific/Honolulu")
    assert digests_at("2026-10-27 15:00") == []


def test_a_user_can_turn_it_off(digests_at, staff):
    client_of(staff).post("/profile/", {"name": staff.name})
    assert digests_at("2026-10-27 07:00") == []


def test_someone_with_nothing_to_do_gets_none(digests_at, cedar, staff):
    make_user(cedar, "manager", wants_digest=True)
    send_digests()
    assert [staff.email in mail["To"] for mail in digests_at("2026-10-27 07:00")] == [True]


def test_an_administrators_digest_is_hidden_from_colleagues(digests_at, staff):
    make_user(staff.licensee, "manager", is_admin=True, wants_digest=True)
    send_digests()
    assert len(digests_at("2026-10-27 07:00")) == 2
    assert [one.to for one in selectors.messages(staff).filter(kind="digest")] == [staff.email]


def test_none_pile_up_while_no_mail_server_is_set(digests_at, settings):
    settings.EMAIL_URL = ""
    digests_at("2026-10-27 07:00")
    assert not Message.objects.filter(kind="digest").exists()


def test_one_users_failure_holds_up_no_other_and_is_tried_again(digests_at, staff, monkeypatch):
    unlucky = make_user(staff.licensee, "manager", wants_digest=True)
    send_digests()
    gather = agenda.needs_attention
    with monkeypatch.context() as patch:
        patch.setattr(
            agenda, "needs_attention", lambda one: 1 / 0 if one == unlucky else gather(one)
        )
        with pytest.raises(ZeroDivisionError):
            digests_at("2026-10-27 07:00")
    assert Message.objects.get(kind="digest").to == staff.email
    digests_at("2026-10-27 07:01")
    assert Message.objects.filter(kind="digest").count() == 2
