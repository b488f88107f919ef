from datetime import timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect

from core.days import day_in
from tests.support.browser import accessibility_faults, sign_in
from tests.support.plans import make_holder, pdf_text
from tests.support.smtp import links_in

pytestmark = pytest.mark.browser


def test_from_a_new_plan_to_the_certificate(page, browser, site, manager, smtp_server):
    def click(name, role="link"):
        page.get_by_role(role, name=name).first.click()
        page.wait_for_load_state()
        assert accessibility_faults(page) == []

    make_holder(), make_holder("Orbit Radio", service="SDARS")
    make_holder("Paper College", email="", postal_address="1 Quad, Golden, CO 80401")
    sign_in(page, site, manager)
    page.goto(f"{site}/plans/")
    click("Add a plan")
    typed = {
        "Plan name": "Ridge north",
        "Planned start": str(day_in("UTC") + timedelta(days=60)),
        "Transmitter": "R-1",
        "Tower": "Ridge",
        "Latitude": "39° 44′ 24″ N",
        "Longitude": "-104.99",
        "Peak EIRP": "2 kW",
        "Antenna centre height": "45",
        "Lower band edge": "2315",
        "Upper band edge": "2320",
    }
    for label, text in typed.items():
        page.get_by_role("textbox", name=label).first.fill(text)
    click("Save and find who to notify", "button")
    expect(page.get_by_text("its notices need a manager's approval")).to_be_visible()
    expect(page.get_by_text("The site is inside the licensed area")).to_have_count(2)
    page.wait_for_selector("rf-map[data-ready]")

    click("Review and send")
    expect(page.get_by_text("3 notices to send")).to_be_visible()
    click("Approve and send", "button")
    smtp_server.deliver()
    assert smtp_server.recipients == ["fcc@orbit.example", "fcc@prairie.example"]

    theirs = browser.new_page()
    theirs.goto(links_in(smtp_server.to("fcc@orbit.example")[0])[0])
    assert accessibility_faults(theirs) == []
    theirs.get_by_label("Your name").fill("Sam Reyes")
    theirs.get_by_role("button", name="Acknowledge receipt").click()
    expect(theirs.get_by_text("You acknowledged this notice")).to_be_visible()

    click("Record the posting")
    page.get_by_label("Tracking number").fill("9400 1000 0000")
    click("Save", "button")
    click("Ridge north")
    expect(page.get_by_text("This site may start on")).to_be_visible()

    with page.expect_download() as download:
        page.get_by_role("link", name="Certificate of service").click()
    certificate = pdf_text(Path(download.value.path()).read_bytes())
    for proof in ("250 2.0.0 Queued", "Sam Reyes (through the link)", "9400 1000 0000"):
        assert proof in certificate
    assert "not complete" not in certificate
