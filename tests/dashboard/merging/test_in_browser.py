from playwright.sync_api import expect

from tests.support.browser import PHONE, accessibility_faults, sign_in
from tests.support.merging import shares


def test_from_the_hint_to_the_merge(site, page, three_ways, administrator, twin):
    sign_in(page, site, administrator)
    page.goto(f"{site}{twin.get_absolute_url()}")
    page.get_by_role("link", name="Merge this one into it").click()
    page.get_by_label("Reason").fill("One company, typed two ways.")
    page.get_by_role("button", name="Show the preview").click()

    expect(page.get_by_role("row", name=three_ways.reference)).to_contain_text("$150.00")
    assert accessibility_faults(page) == []
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.get_by_role("button", name="Merge for good").click()

    expect(page.get_by_role("heading", level=1)).to_have_text("Redbud Broadband")
    assert set(shares(three_ways).values()) == {"150.00"}
