from datetime import date, datetime, timedelta, timezone

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from complaints.models.cases import Complaint
from complaints.services.notes import add_note
from complaints.services.work.closing import close_case
from core.events import run_pending
from notifications.models import Message
from tests.support.cases import fresh, log_case
from tests.support.people import api_of, client_of

TYPED = {
    "complainant": "Household 1",
    "received_date": "1999-07-01",
    "description": "Snow on every channel.",
    "installed_date": "5/1/97",
    "latitude": "39° 6′ 6.5″ N",
    "longitude": "94-36-00 W",
    "email": "household1@example.org",
}


def listed(user, **query):
    response = client_of(user).get(reverse("complaint-list"), query)
    return [case.complainant for case in response.context["page"].rows]


def test_a_position_in_degrees_minutes_and_seconds_is_logged(staff, mill):
    response = client_of(staff).post(reverse("complaint-add"), TYPED, follow=True)

    assert "Alpine Wireless must pay for the remedy." in response.text
    assert "the contour reaches 447 m" in response.text
    assert Complaint.objects.get().longitude == -94.6


def test_only_who_when_and_what_are_required(staff):
    response = client_of(staff).post(reverse("complaint-add"), {})

    assert set(response.context["form"].errors) == {"complainant", "received_date", "description"}


def test_the_same_form_posted_twice_makes_one_case_and_one_set_of_mail(staff, mill):
    client, form = client_of(staff), TYPED | {"csrfmiddlewaretoken": "one drawing of the form"}

    first, second = (client.post(reverse("complaint-add"), form) for _ in range(2))

    assert first.url == second.url == Complaint.objects.get().get_absolute_url()
    assert Message.objects.count() == 2


def test_the_preview_follows_the_form_and_saves_nothing(staff, mill):
    def preview(**typed):
        return client_of(staff).post(reverse("complaint-preview"), TYPED | typed).text

    assert "must pay for the remedy" in preview(complainant="")
    assert "cannot be decided without the receiver" in preview(latitude="", longitude="")
    assert "minus" in preview(longitude="94.6")
    assert "is in the future" in preview(received_date="2199-01-01")
    assert not Complaint.objects.exists()


def test_the_second_of_two_editors_is_told_and_keeps_what_they_typed(staff, manager, alpine, mill):
    case = log_case(alpine)
    url, form = reverse("complaint-edit", args=[case.pk]), TYPED | {"version": case.version}
    client_of(staff).post(url, form | {"phone": "555-0100"})

    response = client_of(manager).post(url, form | {"phone": "555-0199"})

    assert "Alpine staff changed this while you were editing" in response.text
    assert 'value="555-0199"' in response.text
    assert fresh(case).phone == "555-0100"


def test_late_evening_is_the_same_instant_and_day_on_page_api_and_export(staff, alpine):
    alpine.time_zone = "America/New_York"
    alpine.save()
    instant = datetime(2026, 7, 1, 23, 30, tzinfo=timezone(timedelta(hours=-4)))
    with time_machine.travel(instant, tick=False):
        sent = api_of(staff).post("/api/v1/complaints/", {"complainant": "Household 1"}).json()
        page = client_of(staff).get(reverse("complaint-detail", args=[sent["id"]])).text
        export = client_of(staff).get(reverse("complaint-list"), {"export": "csv"}).getvalue()

    assert (sent["received_date"], datetime.fromisoformat(sent["logged_at"])) == (
        "2026-07-01",
        instant,
    )
    assert "received Jul 1, 2026" in page
    assert "Jul 1, 2026, 23:30 EDT" in page
    assert b",2026-07-01," in export
    assert b"23:30:00-04:00" in export


def test_a_case_is_seen_by_its_parties_and_nobody_else(viewer, neighbour, outsider, alpine, mate):
    url = log_case(alpine).get_absolute_url()

    codes = [client_of(user).get(url).status_code for user in (viewer, neighbour, outsider)]

    assert codes == [200, 200, 404]
    assert listed(outsider) == listed(outsider, q="household") == []


def test_a_note_is_internal_unless_it_is_shared(staff, neighbour, alpine, mate):
    case = log_case(alpine)
    add_note(actor=staff, case=case, text="Our own doubts")
    add_note(actor=staff, case=case, text="Visit on Friday", shared=True)

    page = client_of(neighbour).get(case.get_absolute_url()).text
    history = api_of(neighbour).get(f"/api/v1/complaints/{case.pk}/history/").text

    assert "Visit on Friday" in page
    assert "Our own doubts" not in page + history


@pytest.mark.parametrize("who", ["staff", "administrator"])
@pytest.mark.parametrize(
    ("query", "names"),
    [
        ({}, ["Peña", "Open", "Closed"]),
        ({"state": "open"}, ["Peña", "Open"]),
        ({"state": "closed"}, ["Closed"]),
        ({"state": "new", "outcome": "owed"}, ["Open"]),
        ({"needs": "facts"}, ["Peña"]),
        ({"assigned": "nobody", "received_to": "7/1/1999"}, ["Closed"]),
        ({"received_from": "1999-07-02"}, ["Peña", "Open"]),
        ({"q": "PENA"}, ["Peña"]),
        ({"q": "intermod evening"}, []),
        ({"q": "intermod"}, ["Open"]),
        ({"q": "8165550100"}, ["Open"]),
        ({"q": "household1@example.org", "state": "closed"}, ["Closed"]),
        ({"q": "\" OR * NEAR( ' & !"}, []),
        ({"outcome": "nonsense"}, []),
    ],
)
def test_the_list_is_filtered_and_searched(request, who, alpine, mill, query, names):
    user = request.getfixturevalue(who)
    close_case(
        actor=user, case=log_case(alpine, complainant="Closed"), kind="withdrawn", reason="x"
    )
    details = {"phone": "+1 (816) 555-0100", "description": "Intermodulation"}
    log_case(alpine, complainant="Open", received_date=date(1999, 7, 2), **details)
    log_case(alpine, complainant="Peña", received_date=date(1999, 7, 3), installed_date=None)

    assert listed(user, **query) == names


def test_search_follows_a_correction(staff, alpine, mill):
    case = log_case(alpine, complainant="Misheard")
    client_of(staff).post(reverse("complaint-edit", args=[case.pk]), TYPED)

    assert (listed(staff, q="misheard"), listed(staff, q="snow")) == ([], ["Household 1"])


@pytest.mark.parametrize("url", ["/", "/cases/", "/cases/?q=household", "/api/v1/complaints/"])
def test_more_cases_take_no_more_queries(staff, alpine, mate, url):
    def queries_after_adding(count):
        for _ in range(count):
            log_case(alpine, assignee=staff)
            log_case(alpine, installed_date=None)
        run_pending()
        client = client_of(staff)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        return len(queries)

    assert queries_after_adding(26) == queries_after_adding(10)
