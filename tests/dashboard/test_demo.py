import re

import pytest
from playwright.sync_api import expect

from accounts.models import User
from complaints.models.cases import Complaint, Outcome
from core.events import run_pending
from core.models import Event
from dashboard import demo
from notifications.models import Message
from plans.models.plans import Plan, Status
from rulebook.geodesy import destination
from tests.support.browser import sign_in

WCS_WORDS = re.compile(r"WCS|27\.58|downconverter|EIRP|voluntary", re.IGNORECASE)


def test_the_demo_is_seeded_once_with_logins_that_work(db):
    lines = demo.prepare()
    run_pending()

    password = re.search(r"password (\S+)", lines[0])[1]
    assert all(user.check_password(password) for user in User.objects.all())
    assert demo.prepare() == lines
    cases = Complaint.objects.all()
    assert {1998, 1999, 2000, 2001} < {case.received_date.year for case in cases}
    assert {case.outcome for case in cases} == set(Outcome.values)
    assert cases.filter(is_covered=True, closed_date=None).exists()
    started = Plan.objects.filter(status=Status.ON_AIR)
    assert {plan.name: bool(plan.flag) for plan in started} == {
        "College Hill site": False,
        "Fairgrounds cell": True,
    }
    assert not Event.objects.filter(pending=True).exists()
    assert all(re.search(r"[@.]example(\.org)?$", one.to) for one in Message.objects.all())


@pytest.mark.browser
def test_an_fm_engineer_logs_a_complaint_and_sends_advice(page, site, smtp_server):
    demo.seed("unused")
    sign_in(page, site, User.objects.get(email="engineer@dogwood.example"))
    latitude, longitude = destination(*demo.network.TOWERS["Ridge Line"], 90, 1500)

    page.goto(f"{site}/cases/new/")
    page.get_by_label("Who is complaining").fill("Household 40")
    page.get_by_label("E-mail").fill("household40@example.org")
    page.get_by_label("What is wrong").fill("One station covers the whole dial.")
    page.get_by_label("Latitude").fill(f"{latitude:.6f}")
    page.get_by_label("Longitude").fill(f"{longitude:.6f}")
    page.get_by_label("exclusion").select_option("booster")
    expect(page.locator("#preview .headline")).to_contain_text("booster")
    page.get_by_label("exclusion").select_option("")
    expect(page.locator("#preview .headline")).to_contain_text("owes technical help")
    assert not WCS_WORDS.search(page.locator("body").inner_text())
    page.get_by_role("button", name="Log the complaint").click()

    expect(page.locator("#determination")).to_contain_text("Dogwood Radio owes technical help")
    assert not WCS_WORDS.search(page.locator("body").inner_text())
    page.get_by_role("link", name=re.compile("advice", re.IGNORECASE)).first.click()
    page.get_by_role("button", name=re.compile("mail|send", re.IGNORECASE)).first.click()
    expect(page.locator("#determination")).to_be_visible()
    smtp_server.deliver()
    subjects = [mail["Subject"] for mail in smtp_server.to("household40@example.org")]
    assert any(subject.startswith("Advice on your") for subject in subjects)
