"""What a manager is shown before the notices go, and what recipients hear of a cancellation."""

import re

import pytest

from core import events
from core.models import Event
from plans.models.notices import Notice
from plans.services.evidence import record_posting
from stations.services.areas import add_area, add_holder, change_area, correct_contact
from tests.support.people import api_of, client_of
from tests.support.plans import (
    FAR_AWAY,
    TODAY,
    approve,
    certificate,
    fresh,
    make_holder,
    make_plan,
    pdf_text,
)
from tests.support.smtp import text_of

pytestmark = pytest.mark.usefixtures("first_of_october")

TOO_STRONG = {"lower_mhz": 2315, "upper_mhz": 2320, "peak_eirp_w": 18_000}


def send_page(plan):
    return f"/plans/send/?plan={plan.pk}"


def test_a_failed_check_is_shown_and_the_page_asks_for_a_reason(alpine, manager):
    make_holder()
    plan, client = make_plan(alpine, **TOO_STRONG), client_of(manager)
    page = client.get(send_page(plan)).text
    assert "A site check fails" in page
    assert "27.50(a)" in page

    assert "Say why the notices should go anyway" in client.post(send_page(plan), {}).text
    assert not Notice.objects.exists()
    client.post(send_page(plan), {"reason": "A waiver is pending."})
    assert Notice.objects.count() == 1
    assert "A waiver is pending." in certificate(plan)


def test_the_api_goes_ahead_with_a_warning(alpine, manager):
    make_holder()
    body = {"plans": [make_plan(alpine, **TOO_STRONG).pk]}
    sent = api_of(manager).post("/api/v1/plans/send-notices/", body).json()
    assert len(sent["notices"]) == 1
    assert "27.50(a)" in sent["warnings"][0]


def test_the_page_gives_the_age_of_the_license_data(alpine, manager):
    make_holder()
    page = " ".join(client_of(manager).get(send_page(make_plan(alpine))).text.split())
    assert "1 active license on file. Never imported from a file. Last changed Oct 1, 2026." in page
    assert "No active license is on file." in page


def test_the_page_points_out_what_another_licensee_entered_or_withdrew(alpine, manager, neighbour):
    prairie, gone = make_holder(), make_holder("Gone College")
    plan = make_plan(alpine)
    assert "Bayside" not in client_of(manager).get(send_page(plan)).text

    front = add_holder(actor=neighbour, name="Front Radio", email="spy@bayside.example")
    add_area(actor=neighbour, holder=front, call_sign="S1", service="SDARS")
    correct_contact(actor=neighbour, holder=prairie, email="other@bayside.example")
    change_area(actor=neighbour, area=gone.areas.get(), retired=True)
    events.run_pending()

    page = client_of(manager).get(send_page(plan)).text
    assert "Front Radio: Bayside Broadband entered this licensee" in page
    assert "Prairie Schools: Bayside Broadband changed its e-mail address" in page
    assert re.search("Bayside Broadband retired [^<]*Gone College", page)


def test_an_address_that_changes_while_the_page_is_open_stops_the_approval(
    alpine, manager, neighbour
):
    holder, client = make_holder(), client_of(manager)
    plan = make_plan(alpine)

    def post_from(page):
        fingerprint = re.search(r'name="fingerprint" value="(\w+)"', page.text)[1]
        return client.post(send_page(plan), {"fingerprint": fingerprint})

    page = client.get(send_page(plan))
    correct_contact(actor=neighbour, holder=holder, email="other@bayside.example")
    refusal = post_from(page)
    assert "changed while you were reading" in refusal.text
    assert not Notice.objects.exists()
    assert post_from(refusal).status_code == 302


@pytest.fixture
def sent(alpine, staff, smtp_server):
    """One e-mail went, one was refused, one letter was mailed and one was not."""
    make_holder(), make_holder("Wrong Firm"), make_holder("Far College", place=FAR_AWAY)
    make_holder("Paper College", email=""), make_holder("Unmailed College", email="")
    smtp_server.refuse("fcc@wrong.example")
    plan = make_plan(alpine)
    letter = next(each for each in approve(plan) if each.addressee == "Paper College")
    record_posting(actor=staff, notice=letter, posted_on=TODAY)
    smtp_server.deliver()
    return plan


def test_canceling_offers_to_tell_those_who_had_notice(sent, staff, smtp_server):
    client, url = client_of(staff), sent.get_absolute_url()
    assert 'name="tell_recipients"' in client.get(f"{url}cancel/").text
    client.post(f"{url}cancel/", {"reason": "zqlease fell through", "tell_recipients": "on"})
    client.post(f"{url}cancel/tell/")

    (mail,) = smtp_server.deliver()
    assert mail["To"] == "Prairie Schools <fcc@prairie.example>"
    assert mail["Subject"] == "Alpine Wireless has canceled Ridge north"
    letters = pdf_text(client.get(f"{url}cancel/letters/"))
    assert ("Paper College" in letters, "Unmailed" in letters) == (True, False)
    assert "zqlease" not in text_of(mail) + letters
    assert Event.objects.filter(action="plan.recipients_told").count() == 1


def test_the_api_tells_nobody_unless_asked_and_it_can_be_done_later(sent, staff, smtp_server):
    api, url = api_of(staff), f"/api/v1/plans/{sent.pk}/"
    assert api.post(f"{url}tell-recipients/").status_code == 400
    api.post(f"{url}cancel/", {"reason": "No lease."})
    assert smtp_server.deliver() == []
    assert "Tell them" in client_of(staff).get(sent.get_absolute_url()).text

    api.post(f"{url}tell-recipients/")
    assert len(smtp_server.deliver()) == 1
    assert fresh(sent).recipients_told_at
