import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, accessibility_faults, sign_in
from tests.support.costs import balances, shared_case
from tests.support.smtp import links_in

pytestmark = pytest.mark.browser


def test_a_shared_case_is_settled_through_the_other_licensees_link(
    page, browser, site, smtp_server, alpine, bayside, staff
):
    case = shared_case(alpine, bayside)
    sign_in(page, site, staff)
    page.goto(site + case.get_absolute_url())
    page.get_by_role("link", name="Record a cost").click()
    page.get_by_label("What it was for").fill("Band-pass filter")
    page.get_by_label("Amount").fill("$180.01")
    page.get_by_role("button", name="Record it").click()
    expect(page.get_by_role("row", name="Bayside Broadband $90.00")).to_be_visible()
    assert accessibility_faults(page) == []

    smtp_server.deliver()
    [mail] = [m for m in smtp_server.to("desk@bayside.example") if "$90.00" in m["Subject"]]
    theirs = browser.new_context(viewport=PHONE).new_page()
    # The same mail also leads to what is pending.
    theirs.goto(next(url for url in links_in(mail) if "/link/share/" in url))
    assert accessibility_faults(theirs) == []
    theirs.get_by_label("We dispute it").check()
    theirs.get_by_label("Comment").fill("Is that with labor?")
    theirs.get_by_label("Your name").fill("Robin")
    theirs.get_by_role("button", name="Send the answer").click()
    expect(theirs.get_by_text("Your answer is recorded")).to_be_visible()

    page.goto(site)
    expect(page.get_by_text(f"Bayside Broadband disputes its share of {case}")).to_be_visible()
    page.get_by_role("link", name="Reply").click()
    page.get_by_label("Reply").fill("Yes: parts and one hour.")
    page.get_by_role("button", name="Send the reply").click()
    expect(page.get_by_text("The reply is on its way")).to_be_visible()

    smtp_server.deliver()
    theirs.goto(links_in(smtp_server.to("desk@bayside.example")[-1])[0])
    expect(theirs.get_by_text("Yes: parts and one hour.")).to_be_visible()
    theirs.get_by_label("We accept our share").check()
    theirs.get_by_label("Your name").fill("Robin")
    theirs.get_by_role("button", name="Send the answer").click()
    expect(theirs.get_by_role("row", name="Bayside Broadband")).to_contain_text("Accepted")

    page.get_by_role("link", name="Statements", exact=True).click()
    page.get_by_role("link", name="Bayside Broadband").click()
    expect(page.get_by_text("Bayside Broadband owes Alpine Wireless $90.00.")).to_be_visible()
    assert accessibility_faults(page) == []
    page.get_by_role("link", name="Record a payment").click()
    page.get_by_label("Reference").fill("Check 1042")
    page.get_by_role("button", name="Record the payment").click()
    expect(page.get_by_text("Alpine Wireless and Bayside Broadband are settled.")).to_be_visible()
    assert balances(bayside) == {"Alpine": "0.00"}
