from base64 import b32decode

import pytest
from django_otp.oath import totp
from playwright.sync_api import expect

from accounts.services.first_start import first_start_url
from tests.support.browser import accessibility_faults
from tests.support.people import PASSWORD

pytestmark = pytest.mark.browser


def press(page, name):
    page.get_by_role("button", name=name).click()


def choose_password(page):
    page.get_by_label("New password").fill(PASSWORD)
    page.get_by_label("The password again").fill(PASSWORD)


def test_from_first_start_to_a_colleague_who_signs_in_with_two_steps(page, site):
    page.goto(first_start_url())
    assert accessibility_faults(page) == []
    page.get_by_label("Licensee's name").fill("Harbor FM")
    page.get_by_label("FM broadcast").check()
    page.get_by_label("Time zone").select_option(label="Eastern")
    page.get_by_label("Your name").fill("Pat Lee")
    page.get_by_label("Your e-mail").fill("pat@harbor.example")
    choose_password(page)
    press(page, "Set up and sign in")

    page.get_by_text("More", exact=True).click()
    page.get_by_role("link", name="People").click()
    page.get_by_role("link", name="Invite someone").click()
    page.get_by_label("E-mail").fill("sam@harbor.example")
    press(page, "Invite")
    invitation = page.locator("#secret").inner_text().strip()
    press(page, "Sign out")

    page.goto(invitation)
    choose_password(page)
    press(page, "Save and sign in")
    page.get_by_role("link", name="sam@harbor.example").click()
    page.get_by_role("link", name="Turn on").click()
    code = totp(b32decode(page.locator("#key").inner_text()))
    page.get_by_label("six-digit code").fill(f"{code:06}")
    page.get_by_label("Your present password").fill(PASSWORD)
    press(page, "Turn it on")
    recovery = page.locator("#secret").inner_text().split()
    press(page, "Sign out")

    page.get_by_label("E-mail").fill("sam@harbor.example")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    page.get_by_label("Code").fill(recovery[0])
    press(page, "Sign in")
    expect(page.get_by_role("heading", level=1)).to_have_text("Today")
