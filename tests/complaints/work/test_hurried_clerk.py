"""Forms that are sent twice or opened too late, and what the pages then say."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from complaints.agenda import cases, deadlines
from complaints.services.work.remedies import try_remedy
from complaints.services.work.voiding import strike_remedy
from notifications.models import Message
from tests.support.browser import PHONE, sign_in
from tests.support.cases import log_case
from tests.support.confirming import keys_in
from tests.support.deadlines import adopt_policy, log_and_follow
from tests.support.merging import text_of
from tests.support.people import client_of

REMEDY = {"kind": "filter", "result": "worked", "text": "A trap.\r\nOn the lead.", "notify": "on"}


@pytest.fixture
def case(alpine, transmitter):
    return log_case(alpine)


def test_the_same_remedy_again_is_asked_about(case, staff):
    client, url = client_of(staff), reverse("remedy-add", args=[case.pk])
    form = REMEDY | {"on": case.licensee.today}
    assert client.post(url, form).status_code == 302
    mails = Message.objects.count()

    page = client.post(url, form)
    assert "was already recorded" in page.text
    assert (case.remedies.count(), Message.objects.count()) == (1, mails)
    confirmed = form | {"confirmed_question": keys_in(page)}
    assert client.post(url, confirmed).status_code == 302
    assert "was already recorded" in client.post(url, confirmed).text
    assert client.post(url, form | {"text": "Another trap."}).status_code == 302


def test_a_void_remedy_has_no_form_and_gives_its_reason_once(case, staff):
    remedy, client = try_remedy(actor=staff, case=case, kind="filter"), client_of(staff)
    strike_remedy(actor=staff, remedy=remedy, reason="oops")
    page = client.get(reverse("remedy-strike", args=[case.pk, remedy.pk]))
    assert "already void" in page.text
    assert "Void it" not in page.text
    history = text_of(client.get(case.get_absolute_url()))
    assert "Reason: oops" in history
    assert "set to oops" not in history


def test_nothing_is_offered_for_sending_when_nothing_waits(staff, bayside):
    page = client_of(staff).get(reverse("licensee-send-waiting", args=[bayside.pk]))
    assert "No mail of yours is waiting" in page.text
    assert "Send it" not in page.text


def test_today_counts_all_that_it_leaves_out(alpine, staff):
    adopt_policy(alpine)
    for _ in range(8):
        log_and_follow(alpine)
        log_and_follow(alpine, latitude=None, longitude=None)
    assert cases.needs_attention(staff)[-1].detail == "There are 8 in all."
    overdue = deadlines.open_targets(staff).update(due_on=alpine.today)
    assert overdue >= 8
    assert deadlines.needs_attention(staff)[-1].detail == f"There are {overdue} in all."


def test_the_duplicate_hint_comes_before_the_button_on_a_phone(site, page, case, staff):
    sign_in(page, site, staff)
    page.set_viewport_size(PHONE)
    page.goto(site + reverse("complaint-add"))
    page.locator("[name=email]").fill(case.email)
    hint = page.get_by_text("like the same complainant").locator("visible=true")
    expect(hint).to_have_count(1)
    button = page.get_by_role("button", name="Log the complaint")
    assert 0 < button.bounding_box()["y"] - hint.bounding_box()["y"] < 300
