from datetime import date

import pytest
from django.test import Client

from plans.models.notices import Concern, Notice
from plans.services.plans import change_plan
from tests.support.people import api_of, client_of
from tests.support.plans import (
    FAR_AWAY,
    approve,
    fresh,
    make_holder,
    make_plan,
    on,
    pdf_text,
    states,
)
from tests.support.smtp import links_in, text_of

pytestmark = pytest.mark.usefixtures("first_of_october")


@pytest.fixture
def plan(alpine):
    make_holder(), make_holder("Rival Broadband"), make_holder("Distant College", place=FAR_AWAY)
    return make_plan(alpine)


@pytest.fixture
def link(alpine, plan, smtp_server):
    approve(plan, make_plan(alpine, "Elsewhere", **FAR_AWAY))
    smtp_server.deliver()
    return links_in(smtp_server.to("fcc@prairie.example")[0])[0]


def test_following_the_link_acknowledges_nothing(client, plan, link):
    assert client.get(link).status_code == client.head(link).status_code == 200
    assert states(plan)["Prairie Schools"] == "accepted"


def test_the_link_shows_only_what_that_recipient_was_sent(client, staff, plan, link):
    change_plan(actor=staff, plan=plan, name="New name", peak_eirp_w=1234)
    table = b"".join(client.get(f"{link}csv/").streaming_content).decode()
    for shown in (client.get(link).text, pdf_text(client.get(f"{link}pdf/")), table):
        assert "Ridge north" in shown
        assert not [w for w in ("Elsewhere", "Rival", "New name", "1,234") if w in shown]


def test_the_first_acknowledgement_stands_and_is_that_recipients_alone(client, plan, link):
    with on("2026-10-05"):
        client.post(link, {"name": "Dr Lee"})
    with on("2026-10-09"):
        assert "You acknowledged" in client.post(link, {"name": "Ms Roe"}, follow=True).text
    assert states(plan) == {"Prairie Schools": "acknowledged", "Rival Broadband": "accepted"}
    recipient = plan.recipients.get(state="acknowledged")
    assert (recipient.given_on, recipient.received_on) == (date(2026, 10, 1), date(2026, 10, 5))
    assert recipient.notice.acknowledged_by == "Dr Lee (through the link)"


def test_a_concern_reaches_staff_and_stops_no_clock(client, plan, link, staff, viewer, smtp_server):
    client.post(link, {"name": "Dr Lee", "concern": "<b>Our hub</b> is 300 m away."})
    (alert,) = smtp_server.deliver()
    assert staff.email in alert["To"]
    assert "<b>Our hub</b> is 300 m away." in text_of(alert)
    assert fresh(plan).earliest_start == date(2026, 10, 31)
    page = client_of(staff).get(Concern.objects.get().notice.get_absolute_url()).text
    assert "&lt;b&gt;Our hub" in page


def test_an_altered_link_or_a_forged_post_is_refused(client, plan, link):
    assert client.get(link[:-2] + ("0/" if link[-2] != "0" else "1/")).status_code == 404
    assert Client(enforce_csrf_checks=True).post(link, {"name": "Nobody"}).status_code == 403
    assert states(plan)["Prairie Schools"] == "accepted"


def test_staff_cannot_read_the_link_of_an_e_mail(manager, link):
    notice, token = Notice.objects.get(addressee="Prairie Schools"), link.split("/")[-2]
    assert token not in notice.body + client_of(manager).get(notice.get_absolute_url()).text
    assert token not in api_of(manager).get(f"/api/v1/notices/{notice.pk}/history/").text
