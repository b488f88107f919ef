from playwright.sync_api import expect

from tests.support.browser import accessibility_faults, sign_in
from tests.support.cases import log_case
from tests.support.costs import spend
from tests.support.trust import enter


def test_a_manager_gives_and_ends_trust(page, site, alpine, manager, cobalt, rival):
    enter(rival, cobalt, "MILL-C")
    case = log_case(alpine, manager)
    spend(case, "300", alpine, actor=manager)

    def open_as(user, path):
        sign_in(page, site, user)
        page.goto(site + path)
        return page.locator("main")

    expect(open_as(rival, case.get_absolute_url())).to_contain_text("Alpine Wireless withholds")
    assert not accessibility_faults(page)
    open_as(manager, case.get_absolute_url())
    page.get_by_role("button", name="Trust Cobalt Mobile").click()
    expect(page.locator("main")).to_contain_text("Cobalt Mobile now gets the details")
    open_as(manager, "/trust/")
    assert not accessibility_faults(page)
    page.get_by_role("button", name="End the trust").click()
    expect(page.locator("main")).to_contain_text("Trust was ended by Alpine manager")
