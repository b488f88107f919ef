"""Every page that the demo's people can reach by following links."""

import re

import pytest
from playwright.sync_api import expect

from accounts.models import User
from complaints.models.cases import Complaint
from core.events import run_pending
from dashboard import demo
from tests.support.browser import PHONE, accessibility_faults, sign_in
from tests.support.crawl import crawl, route_of
from tests.support.smtp import links_in

FOREIGN_WORDS = {
    "engineer@dogwood.example": r"(?i)\bWCS|27\.\d\d\b|downconverter|EIRP|voluntar|\bplans?\b|BRS",
    "manager@bayside.example": r"\bFM\b|73\.318|(?i:blanketing|program tests|exclusion)",
}
# These ask which radio service or rule applies, or describe the whole API.
NAMES_EVERY_SERVICE = ("/licensees/", "/import/transmitters/", "/import/complaints/", "/api/")


@pytest.fixture
def people(db, smtp_server):
    demo.seed("unused")
    run_pending()
    smtp_server.deliver()
    return {email: User.objects.get(email=email) for email in demo.LOGINS}


def test_no_link_leads_to_a_refusal_or_to_the_words_of_another_radio_service(people):
    faults = []
    for email, user in people.items():
        visits = crawl(user)
        assert len(visits) > 30
        faults += [(email, visit.url, visit.status) for visit in visits if visit.status != 200]
        if words := FOREIGN_WORDS.get(email):
            faults += [
                (email, visit.url, found[0])
                for visit in visits
                if not visit.url.startswith(NAMES_EVERY_SERVICE)
                and (found := re.search(words, visit.text))
            ]
    assert faults == []


@pytest.mark.browser
def test_every_page_passes_axe_and_fits_a_phone(page, site, people, smtp_server):
    page.set_viewport_size(PHONE)
    seen, faults = set(), []

    def inspect(urls):
        for url in urls:
            if route_of(url) in seen:
                continue
            seen.add(route_of(url))
            assert page.goto(site + url).ok, url
            expect(page.locator("rf-map:not([data-ready])")).to_have_count(0)
            faults.extend((url, *fault) for fault in accessibility_faults(page))
            if page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]:
                faults.append((url, "scrolls sideways"))

    mailed = [link for mail in smtp_server.messages for link in links_in(mail) if "/link/" in link]
    inspect(["/sign-in/", "/sign-in/forgotten/", *(link.removeprefix(site) for link in mailed)])
    assert len(seen) == 6  # and the links of a complainant, a recipient, a case and a statement
    for email in ("manager@alpine.example", "engineer@dogwood.example", "admin@alpine.example"):
        sign_in(page, site, people[email])
        inspect(visit.url for visit in crawl(people[email]))
    # The demo has no reply to read, and no day too full for the month's grid.
    inspect(["/cases/replies/", "/calendar/2026/1/5/"])
    assert len(seen) > 100
    assert faults == []


@pytest.mark.browser
def test_a_complaint_is_logged_by_keyboard_and_prints_without_controls(page, site, people):
    sign_in(page, site, people["staff@alpine.example"])
    page.goto(site)
    for _ in ("Skip to the page", "RF Docket", "Log a complaint"):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Who is complaining")).to_be_focused()
    page.keyboard.type("Household 50")
    trouble = page.get_by_label("What is wrong")
    for _ in range(10):
        page.keyboard.press("Tab")
        if trouble.evaluate("box => box === document.activeElement"):
            break
    page.keyboard.type("No picture.")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#determination")).to_be_visible()
    assert Complaint.objects.get(complainant="Household 50").description == "No picture."

    page.emulate_media(media="print")
    expect(page.locator("#determination")).to_be_visible()
    expect(page.locator(":is(nav, button, .button, textarea):visible")).to_have_count(0)
