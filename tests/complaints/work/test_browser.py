import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, accessibility_faults, sign_in
from tests.support.cases import fresh
from tests.support.smtp import links_in
from tests.support.stations import history_of

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


def follow(page, name):
    page.get_by_role("link", name=name).first.click()
    page.wait_for_load_state()
    assert accessibility_faults(page) == []


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_a_shared_case_goes_to_shutdown_and_back_on_the_air(
    page, site, smtp_server, staff, neighbour, shared_case, neighbours_transmitter
):
    case_page = site + shared_case.get_absolute_url()
    sign_in(page, site, staff)
    page.goto(case_page)
    press(page, "Start investigating")
    follow(page, "Try a remedy")
    page.get_by_label("Result").select_option(label="Did not work")
    press(page, "Save")
    follow(page, "No remedy is left")
    page.get_by_label("Why no remedy is left").fill("No filter has enough rejection.")
    press(page, "Record that remedies have failed")
    expect(page.get_by_role("heading", name="The offending transmitter must stop")).to_be_visible()
    assert accessibility_faults(page) == []

    follow(page, "Name the offender")
    page.locator("[name=transmitter]").select_option(str(neighbours_transmitter.pk))
    page.locator("[name=evidence]").fill("The picture cleared with MILL-B switched off.")
    page.locator("main form button.primary").click()
    expect(page.get_by_role("heading", name="MILL-B must stop operating")).to_be_visible()
    smtp_server.deliver()
    assert smtp_server.to(neighbour.email)[-1]["Subject"].startswith("MILL-B must stop")

    sign_in(page, site, neighbour)
    page.goto(site)
    expect(page.locator("main li").first).to_contain_text("MILL-B must stop operating")
    follow(page, "Record the stop")
    page.get_by_label("Stopped on").fill("1999-08-02")
    press(page, "Record the stop")
    expect(page.get_by_role("heading", name="MILL-B has been off the air")).to_be_visible()
    assert history_of(neighbours_transmitter)[-1] == ("1999-08-02", 0)

    page.context.clear_cookies()
    page.set_viewport_size(PHONE)
    smtp_server.deliver()
    page.goto(links_in(smtp_server.to(shared_case.email)[-1])[0])
    assert accessibility_faults(page) == []
    press(page, "The interference is gone")
    expect(page.get_by_text("has your answer")).to_be_visible()

    sign_in(page, site, neighbour)
    page.goto(case_page)
    follow(page, "Close the case")
    press(page, "Close the case")
    follow(page, "Record the fix")
    page.get_by_label("Result").select_option(label="Worked")
    press(page, "Save")
    follow(page, "Go back on the air")
    press(page, "Record it")
    expect(page.get_by_role("status")).to_contain_text("The stop is lifted")
    assert history_of(neighbours_transmitter)[-1][1] == 1000
    assert fresh(shared_case).closed_as == "resolved"
