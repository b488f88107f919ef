import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, accessibility_faults, sign_in

pytestmark = pytest.mark.browser


def test_the_month_is_a_grid_at_a_desk_and_a_short_list_on_a_phone(page, site, case, staff):
    sign_in(page, site, staff)
    page.goto(f"{site}/calendar/")
    page.get_by_role("link", name="November").click()
    days = page.locator(".month time:visible")
    expect(days).to_have_count(30)
    assert accessibility_faults(page) == []
    page.set_viewport_size(PHONE)
    expect(days).to_have_text(["Monday, November 9", "Friday, November 20"])
    page.get_by_role("link", name=f"{case}: repair").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text(case.reference)
