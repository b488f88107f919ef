import re
from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from dashboard import sweep
from notifications import trial
from notifications.models import Incoming
from tests.support.browser import accessibility_faults, sign_in
from tests.support.imap import report_on
from tests.support.people import client_of

pytestmark = [pytest.mark.django_db, pytest.mark.servers]
FINDING = re.compile(r">([\w ]+)</span>\s*<div>\s*<p><strong>([\w ]+)\.</strong>")


@pytest.fixture
def admin(administrator):
    return client_of(administrator)


def findings(client):
    return [f"{subject}: {state}" for state, subject in FINDING.findall(text(client))]


def text(client):
    return client.get("/mail-setup/").text


def test_with_nothing_set_up_nothing_is_said_to_work(admin):
    assert findings(admin) == ["Sending: Off", "Mailbox: Off", "Webhooks: Off"]
    assert "Bounces are not being read" in text(admin)
    assert "nothing to test" in admin.post("/mail-setup/test/", follow=True).text


def test_a_test_is_sent_and_read_back_even_from_junk(admin, smtp_server, imap_server):
    assert not [line for line in findings(admin) if "Works" in line]
    admin.post("/mail-setup/test/")
    assert findings(admin)[0] == "Sending it: Waiting"
    sweep.run()
    assert findings(admin)[:2] == ["Sending it: Works", "Reading it back: Waiting"]
    imap_server.put(smtp_server.envelopes[0].content, folder="Junk")
    sweep.run()
    assert [line for line in findings(admin) if "Works" not in line] == [
        *("Signing in: Off", "Limit: Off", "Webhooks: Off")
    ]
    assert "read back from the Junk folder “Junk”" in text(admin)
    assert "Bounces are not being read" not in text(admin)
    assert Incoming.objects.count() == 0


def test_a_test_that_never_arrives_or_bounces_fails(admin, smtp_server, imap_server, time_machine):
    admin.post("/mail-setup/test/")
    sweep.run()
    time_machine.move_to(timezone.now() + timedelta(minutes=10))
    assert findings(admin)[:2] == ["Sending it: Works", "Reading it back: Failing"]
    imap_server.receive(report_on(trial.latest()))
    assert findings(admin)[0] == "Sending it: Failing"
    assert not trial.read_back(trial.latest())


def test_faults_are_named_with_their_cure_and_a_test_ends_the_wait(
    admin, smtp_server, imap_server, settings
):
    settings.IMAP_URL = imap_server.url.replace("sesame", "hunter2")
    smtp_server.refuse_all("550 5.7.60 Not your address", at="MAIL")
    admin.post("/mail-setup/test/")
    sweep.run()
    failing = {"Sending it: Failing", "Sending: Paused", "Mailbox: Failing", "Signing in: Failing"}
    assert failing <= set(findings(admin))
    assert "verify the address in RFDOCKET_FROM_EMAIL" in text(admin)
    assert "hunter2" not in text(admin)
    smtp_server.gate = None
    admin.post("/mail-setup/test/")
    assert len(smtp_server.deliver()) == 1
    assert "Sending: Works" in findings(admin)
    settings.EMAIL_URL = smtp_server.url.replace("//", "//new:account@")
    assert findings(admin)[2:4] == ["Sending: Not known", "Signing in: Not known"]


@pytest.mark.browser
@pytest.mark.django_db(transaction=True)
def test_the_page_follows_a_test_by_itself(page, site, administrator, smtp_server, imap_server):
    sign_in(page, site, administrator)
    page.goto(f"{site}/mail/")
    page.get_by_role("main").get_by_role("link", name="Mail setup").click()
    page.get_by_role("button", name="Send a test").click()
    expect(page.get_by_text("It is in the queue.")).to_be_visible()
    smtp_server.deliver()
    imap_server.receive(smtp_server.envelopes[0].content)
    expect(page.get_by_text("It was read back from INBOX")).to_be_visible()
    assert accessibility_faults(page) == []
