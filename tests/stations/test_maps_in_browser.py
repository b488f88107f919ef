import pytest
from playwright.sync_api import expect

from stations.models.sites import Transmitter
from tests.support.browser import PHONE, accessibility_faults, sign_in
from tests.support.map_servers import census_answer, map_server, turn_maps_on
from tests.support.stations import make_tower, make_transmitter

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def visit(page, site, staff):
    def go(path):
        page.goto(site + path)
        page.wait_for_selector("rf-map[data-ready]")

    sign_in(page, site, staff)
    return go


def test_the_pin_follows_the_inputs_and_fills_them_by_mouse_or_keyboard(page, visit):
    visit("/transmitters/add/")
    page.get_by_label("Latitude").fill("39° 6′ 0″ N")
    page.get_by_label("Longitude").fill("94-36-00 W")
    page.locator("rf-map").focus()
    expect(page.locator("rf-map .pin")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.get_by_label("Latitude")).to_have_value("39.10000")
    expect(page.get_by_label("Longitude")).to_have_value("-94.60000")
    page.locator("rf-map").click(position={"x": 120, "y": 100})
    assert accessibility_faults(page) == []
    for label, typed in [("Name", "MILL-A"), ("Peak EIRP (W)", "1000")]:
        page.get_by_role("textbox", name=label).fill(typed)
    page.get_by_role("combobox", name="Tower").fill("Mill Hill")
    page.get_by_label("This is history").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("contour reaches 447 m")).to_be_visible()
    latitude, longitude = Transmitter.objects.get().position
    assert 39.1 < latitude < 39.11
    assert -94.62 < longitude < -94.6


def test_names_stay_text_and_the_pages_are_accessible_on_a_phone(page, visit, alpine):
    transmitter = make_transmitter(alpine, MARKUP, make_tower(MARKUP))
    page.set_viewport_size(PHONE)
    tower_url = transmitter.tower.get_absolute_url()
    for path in ("/towers/", "/transmitters/", tower_url, transmitter.get_absolute_url()):
        visit(path)
        page.locator("rf-map").get_by_role("button", name=MARKUP).press("Enter")
        expect(page.locator(".leaflet-popup").get_by_role("link", name=MARKUP)).to_be_visible()
        expect(page.locator(".leaflet-popup")).to_have_css("opacity", "1")
        assert page.locator("main img").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        assert accessibility_faults(page) == []
    expect(page.locator("rf-map").get_by_text("200 m").first).to_be_visible()


def test_a_cluster_opens_into_its_towers(page, visit):
    make_tower("One"), make_tower("Two", 39.11), make_tower("Far", 45, -110)
    visit("/towers/")
    page.get_by_role("button", name="2 here").press("Enter")
    expect(page.locator("rf-map").get_by_role("button", name="Two")).to_be_visible()


def test_a_map_that_arrives_by_a_swap_draws_itself(page, visit, alpine):
    url = make_transmitter(alpine).get_absolute_url()
    visit("/towers/add/")
    for _ in range(2):
        page.evaluate(
            "url => htmx.ajax('GET', url, {target: 'main', select: '.card:has(rf-map)'})", url
        )
        expect(page.locator("rf-map[data-ready] path.area")).to_have_count(1)


def test_tiles_and_the_look_up_reach_outside_only_once_switched_on(page, site, visit, settings):
    make_tower()
    with map_server(settings) as outside:
        visit("/cases/new/")
        expect(page.get_by_role("button", name="Look up the address")).to_have_count(0)
        assert outside.requests == []
        turn_maps_on()
        visit("/cases/new/")
        expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
        assert {referer for _, referer in outside.requests} == {f"{site}/"}

        outside.answer = 200, census_answer(("1 N ELM", 39.101, -94.6), (MARKUP, 39.09, -94.6))
        page.locator("#id_address").fill("1 Elm, Kansas City")
        page.get_by_role("button", name="Look up the address").click()
        page.get_by_role("button", name=MARKUP).click()
        expect(page.locator("#id_latitude")).to_have_value("39.09")
        expect(page.locator("#id_uncertainty_m")).to_have_value("100")
        page.locator("rf-map.pinning").click(position={"x": 120, "y": 100})
        expect(page.locator("#id_uncertainty_m")).to_have_value("")
