from datetime import date

import icalendar
import pytest

from accounts.services.people import change_user
from complaints.services.targets import extend_target
from dashboard.calendar.feed import start_feed
from tests.support.deadlines import log_and_follow, targets_of
from tests.support.people import api_of, client_of
from tests.support.plans import make_holder, make_plan


def events_at(client, url):
    return icalendar.Calendar.from_ical(client.get(url).content).walk("VEVENT")


def test_one_calendar_holds_windows_notices_and_targets_each_labelled(case, viewer):
    make_holder()
    make_plan(case.licensee, start_date=date(2026, 12, 15))
    entries = api_of(viewer).get("/api/v1/calendar/entries/").json()["results"]
    assert [(entry["day"], entry["title"], entry["is_legal"]) for entry in entries] == [
        ("2026-10-28", f"{case}: first response", False),
        ("2026-11-09", f"{case}: repair", False),
        ("2026-11-15", "Ridge north: last day for notice under 27.58(e)", True),
        ("2026-11-20", "Last day of the window of MILL-A", True),
        ("2026-12-15", "Ridge north: planned start", False),
    ]
    page = client_of(viewer).get("/calendar/2026/11/").text
    assert f"<b>Own target</b> {case}: repair" in page
    assert "<b>Legal date</b> Last day of the window" in page


def test_an_outsiders_calendar_and_feed_hold_none_of_it(case, outsider, client):
    make_plan(case.licensee, start_date=date(2026, 11, 15))
    assert client_of(outsider).get("/calendar/2026/11/").context["is_empty"]
    assert events_at(client, start_feed(actor=outsider)) == []


def test_a_crowded_day_leads_to_all_of_its_entries(case, staff, django_assert_max_num_queries):
    for _ in range(5):
        log_and_follow(case.licensee)
    client = client_of(staff)
    with django_assert_max_num_queries(7):
        assert '/calendar/2026/10/28/">2 more' in client.get("/calendar/").text
    assert len(client.get("/calendar/2026/10/28/").context["entries"]) == 6


@pytest.mark.parametrize("day", ["2026/13", "0/1", "9999/12", "2026/2/30", f"2026/{10**30}"])
def test_a_day_that_does_not_exist_is_not_found(day, viewer):
    assert client_of(viewer).get(f"/calendar/{day}/").status_code == 404


def test_the_api_takes_any_span_and_names_a_bad_day(case, viewer):
    api = api_of(viewer)
    whole = api.get("/api/v1/calendar/entries/?first=0001-01-01&last=9999-12-31")
    assert len(whole.json()["results"]) == 3
    assert list(api.get("/api/v1/calendar/entries/?last=soon").json()) == ["last"]


def test_the_feed_has_whole_days_and_an_extension_moves_the_same_event(case, staff, client):
    url = start_feed(actor=staff)
    before = events_at(client, url)[1]
    assert (before["summary"], before.start) == (f"{case}: repair (own target)", date(2026, 11, 9))
    repair = targets_of(case)["repair"]
    extend_target(actor=staff, target=repair, due_on=date(2026, 11, 16), reason="Parts.")
    after = events_at(client, url)[1]
    assert (after["uid"], after.start) == (before["uid"], date(2026, 11, 16))
    assert case.complainant not in client.get(url).text


def test_typed_text_stays_text_in_the_feed_and_on_the_page(case, staff, client):
    case.reference = "<i>A;B,C\r\nBEGIN:VEVENT\x07"
    case.save()
    events = events_at(client, start_feed(actor=staff))
    assert len(events) == 3
    assert events[0]["summary"] == "<i>A;B,C BEGIN:VEVENT: first response (own target)"
    assert "<i>" not in client_of(staff).get("/calendar/").text


def test_a_feed_is_off_until_asked_for_and_can_be_replaced_and_revoked(staff, client):
    own, api = client_of(staff), api_of(staff)
    assert own.get("/calendar/feed/").context["url"] == ""
    first = own.post("/calendar/feed/start/", follow=True).context["url"]
    second = api.post("/api/v1/calendar/feed/").json()["url"]
    assert [client.get(url).status_code for url in (first, second)] == [410, 200]
    own.post("/calendar/feed/stop/")
    assert client.get(second).status_code == 410
    assert api.get("/api/v1/calendar/feed/").json() == {"url": ""}


def test_deactivation_ends_the_feed(staff, manager, client):
    url = start_feed(actor=staff)
    change_user(actor=manager, user=staff, is_active=False)
    assert client.get(url).status_code == 410
