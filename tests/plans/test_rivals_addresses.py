"""Any manager can change where a licensee's notices go."""

from urllib.parse import urlsplit

import pytest
from django.test import Client

from core import events
from core.access import Agent
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from plans.services.evidence import acknowledge, record_undelivered
from plans.services.recipients import remove_recipient
from plans.services.sending import send_again
from stations.services.areas import correct_contact
from tests.support.people import client_of
from tests.support.plans import (
    approve,
    certificate,
    cleared_from,
    make_holder,
    make_plan,
    notify_sdars,
    on,
    today_lines,
    waiting_for,
)
from tests.support.smtp import links_in

pytestmark = pytest.mark.usefixtures("first_of_october")

SPY = "spy@bayside.example"


def correct(actor, holder, **contact):
    correct_contact(actor=actor, holder=holder, **contact)
    events.run_pending()


def test_a_notice_to_a_rivals_address_is_in_doubt_once_that_is_corrected(
    alpine, manager, neighbour, smtp_server
):
    holder, plan = make_holder(), make_plan(alpine)
    notify_sdars(plan)
    correct(neighbour, holder, email=SPY)
    (notice,) = approve(plan)
    smtp_server.deliver()
    acknowledge(actor=Agent("Spy"), notice=notice, by="Spy (through the link)")
    assert "Address entered by Bayside Broadband" in certificate(plan)

    with on("2026-10-11"):
        correct(manager, holder, email="fcc@prairie.example")
        assert "an address that Bayside Broadband entered" in waiting_for(plan)
        assert today_lines(manager)[0][0] == "The notice to Prairie Schools may have gone astray"
        record_undelivered(actor=manager, notice=notice, reason="A rival got it.")
        send_again(actor=manager, notice=notice)
        smtp_server.deliver()
    assert cleared_from(plan) == "2026-11-10"


@pytest.fixture
def redirected(alpine, neighbour, smtp_server):
    """A notice that was refused, to a holder whose address a rival then changed."""
    holder = make_holder()
    smtp_server.refuse(holder.email)
    (notice,) = approve(make_plan(alpine))
    smtp_server.deliver()
    correct(neighbour, holder, email=SPY)
    return notice


def test_adding_a_phone_number_sends_nothing_to_that_address(redirected, manager, smtp_server):
    correct(manager, redirected.holder, email=SPY, phone="816-555-0100")
    assert smtp_server.deliver() == []


def test_sending_again_asks_staff_to_check_that_address(redirected, staff, smtp_server):
    url = f"{redirected.get_absolute_url()}send-again/"
    assert "Bayside Broadband entered the address" in client_of(staff).post(url).text
    assert smtp_server.deliver() == []
    client_of(staff).post(url, {"is_checked": "on"})
    assert len(smtp_server.deliver()) == 1


def test_the_approval_page_names_those_whom_staff_removed(alpine, staff, manager):
    make_holder()
    plan = make_plan(alpine)
    remove_recipient(actor=staff, recipient=plan.recipients.get(), reason="Never heard of them.")
    page = client_of(manager).get(f"/plans/send/?plan={plan.pk}").text
    assert "Prairie Schools is not notified. Alpine staff removed it: Never heard of them." in page


def test_a_preview_does_not_tell_a_rival_where_a_plan_is(alpine, neighbour, tmp_path):
    file = tmp_path / "probe.csv"
    header = "licensee,call_sign,service,latitude,longitude,radius_km"
    file.write_text(f"{header}\nProbe,WP,EBS,39.74,-104.99,0.1\n")

    def preview():
        return run_import(IMPORT_KINDS["service-areas"], file, actor=neighbour, dry_run=True)

    make_holder()
    without = preview()
    plan = make_plan(alpine)
    assert (without.added, plan.latitude, plan.longitude) == (1, 39.74, -104.99)
    assert preview() == without
    approve(plan)
    assert preview() == without


def test_a_change_of_address_leaves_the_addressee_its_link(alpine, neighbour, smtp_server):
    """Otherwise a rival could keep a licensee that was duly notified from raising a concern."""
    holder = make_holder()
    approve(make_plan(alpine))
    [mail] = smtp_server.deliver()
    [link] = [urlsplit(url).path for url in links_in(mail) if "/link/" in url]
    correct(neighbour, holder, email=SPY)
    assert smtp_server.deliver() == []
    assert Client().get(link).status_code == 200
