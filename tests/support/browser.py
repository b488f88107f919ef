"""The system's Chromium, driven by Playwright."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.needs import missing
from tests.support.people import client_of

DESK = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 844}
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
PATIENCE_MS = 30_000


@pytest.fixture
def browser(monkeypatch):
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        missing("Chromium")
    # Playwright runs an event loop in this thread, which Django mistakes for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"]
        )
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A page that fails the test on a script error or a breach of the security policy."""
    faults = []

    def note_breach(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    page = browser.new_context(viewport=DESK).new_page()
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", note_breach)
    yield page
    assert faults == []


@pytest.fixture
def site(live_server, settings):
    """The address of the product, served from the test database. Links in mail point at it."""
    settings.RFDOCKET_BASE_URL = live_server.url
    return live_server.url


def sign_in(page, site, user):
    cookies = client_of(user).cookies
    page.context.add_cookies(
        [{"name": name, "value": cookie.value, "url": site} for name, cookie in cookies.items()]
    )


def accessibility_faults(page):
    violations = Axe().run(page).response["violations"]
    return [(fault["id"], node["html"][:150]) for fault in violations for node in fault["nodes"]]
