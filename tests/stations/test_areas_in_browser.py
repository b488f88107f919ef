from datetime import date

import pytest
from playwright.sync_api import expect

from core.access import COMMAND_LINE
from stations.models.protected import TvStation
from stations.services.protected import add_place
from tests.support.areas import DENVER
from tests.support.browser import accessibility_faults, sign_in
from tests.support.plans import make_plan
from tests.support.site_checks import away

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def test_a_manager_adds_an_area_by_county_and_finds_it_by_position(page, site, manager):
    sign_in(page, site, manager)
    page.goto(f"{site}/service-areas/")
    page.get_by_role("link", name="Add a service area").click()
    page.get_by_label("Holder").fill("Prairie Schools")
    page.get_by_label("Call sign").fill("WXA100")
    page.get_by_label("Or counties").fill("Denver, CO; Adams, CO")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Adams, CO (08001); Denver, CO (08031)")).to_be_visible()

    page.goto(f"{site}/service-areas/?latitude={DENVER[0]}&longitude={DENVER[1]}")
    page.wait_for_selector("rf-map[data-ready]")
    expect(page.get_by_role("cell", name="WXA100")).to_be_visible()


def test_staff_clear_a_tv_station_by_attaching_its_consent(page, site, staff, alpine):
    latitude, longitude = away(120, DENVER)
    station = {"call_sign": "KXMP", "channel": 62, "latitude": latitude, "longitude": longitude}
    add_place(actor=COMMAND_LINE, model=TvStation, **station)
    figures = {"lower_mhz": 758, "upper_mhz": 763, "erp_w": 1000, "haat_m": 30, "peak_eirp_w": None}
    plan = make_plan(alpine, service="700MHz", start_date=date(2010, 6, 1), **figures)
    sign_in(page, site, staff)
    page.goto(site + plan.get_absolute_url())
    expect(page.locator("#site-checks")).to_contain_text("1 to clear before the start")
    assert accessibility_faults(page) == []

    page.get_by_role("link", name="Add written consent").click()
    page.get_by_label("Signed for the station by").fill("R. Example")
    letter = {"name": "consent.txt", "mimeType": "text/plain", "buffer": b"We consent."}
    page.get_by_label("Document").set_input_files(letter)
    page.get_by_role("button", name="Record").click()
    expect(page.locator("#site-checks")).to_contain_text("Cleared by the written consent on file.")
    expect(page.locator("#site-checks")).to_contain_text("None blocks the start")
