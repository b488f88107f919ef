import re

import pytest
from playwright.sync_api import expect

from accounts.services.first_start import first_start_url
from complaints.models.cases import Complaint
from tests.support.browser import sign_in
from tests.support.people import PASSWORD
from tests.support.smtp import text_of

pytestmark = pytest.mark.browser


def test_a_pin_on_the_map_fills_the_position_and_the_determination_follows(page, site, staff, mill):
    sign_in(page, site, staff)
    page.goto(f"{site}/cases/new/")
    page.get_by_label("Received on").fill("1999-07-01")
    page.get_by_label("Downconverter installed on").fill("1997-05-01")
    expect(page.locator("#preview")).to_contain_text("without the receiver's position")

    page.locator("rf-map[data-ready]").click(position={"x": 200, "y": 120})

    expect(page.get_by_label("Latitude")).not_to_be_empty()
    expect(page.locator("#preview")).to_contain_text("Alpine Wireless must pay for the remedy.")
    assert not Complaint.objects.exists()


def fill_in(page, answers, button):
    for label, text in answers.items():
        page.get_by_label(re.compile(f"^{re.escape(label)}")).fill(text)
    page.get_by_role("main").get_by_role("button", name=button).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def add_transmitter(page, licensee, answers):
    follow(page, "Transmitters")
    follow(page, "Add a transmitter")
    page.get_by_label(re.compile("^Licensee")).select_option(label=licensee)
    page.get_by_label("This is history").check()
    fill_in(page, {"Tower": "Mill Hill", **answers}, "Save")


def test_from_first_start_to_mail_for_both_licensees_on_a_tower(page, site, smtp_server):
    page.goto(first_start_url())
    page.get_by_label("WCS").check()
    page.get_by_label("Time zone").select_option(label="Central")
    account = {"Your name": "Pat Sample", "Your e-mail": "pat@alpine.example"}
    password = {"New password": PASSWORD, "The password again": PASSWORD}
    fill_in(page, {"Licensee's name": "Alpine Wireless", **account, **password}, "Set up")
    expect(page.get_by_role("heading", name="Start here")).to_be_visible()

    follow(page, "Licensees")
    follow(page, "Add a licensee")
    fill_in(page, {"Name": "Bayside Broadband"}, re.compile("Add|Save"))
    follow(page, "Add a contact")
    fill_in(page, {"Name": "Desk", "E-mail": "desk@bayside.example"}, re.compile("Add|Save"))
    place = {"Latitude": "39.1", "Longitude": "-94.6"}
    power = {"Peak EIRP": "1 kW", "On the air since": "1999-03-15"}
    add_transmitter(page, "Alpine Wireless", {"Name": "MILL-A", **place, **power})
    power = {"Peak EIRP": "20", "On the air since": "1998-02-01"}
    add_transmitter(page, "Bayside Broadband", {"Name": "MILL-B", **power})

    follow(page, "Log a complaint")
    facts = {
        "Who is complaining": "Household 1",
        "E-mail": "household1@example.org",
        "What is wrong": "Snow on every channel.",
        "Received on": "1999-07-01",
        "Downconverter installed on": "1997-05-01",
        "Latitude": "39° 6′ 6.5″ N",
        "Longitude": "94° 36′ 0″ W",
    }
    fill_in(page, facts, "Log the complaint")

    shared = "Alpine Wireless and Bayside Broadband share the cost of the remedy."
    expect(page.locator("#determination .headline")).to_have_text(shared)
    smtp_server.deliver()
    assert "RF-" in smtp_server.to("household1@example.org")[0]["Subject"]
    for address in ("pat@alpine.example", "desk@bayside.example"):
        [letter] = [one for one in smtp_server.to(address) if "responsible" in one["Subject"]]
        assert shared in text_of(letter)
        assert "the contour reaches 447 m" in " ".join(text_of(letter).split())
