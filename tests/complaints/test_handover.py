"""Open cases never stay with someone who cannot work on them."""

from importlib import import_module

import pytest
from django.apps import apps

from accounts.models import User
from complaints.models.cases import Complaint
from complaints.services.work.closing import reopen_case
from core import events
from notifications.models import Message
from tests.support.browser import accessibility_faults, sign_in
from tests.support.cases import fresh, log_case
from tests.support.people import api_of, client_of, make_user
from tests.support.smtp import links_in, text_of
from tests.support.work import withdraw


@pytest.fixture
def cases(alpine, staff):
    return [log_case(alpine, assignee=staff, email="") for _ in range(22)]


@pytest.fixture
def heir(alpine):
    return make_user(alpine, "staff", mailbox="heir")


def holders():
    return set(Complaint.objects.values_list("assignee", flat=True))


def patch(actor, user, **body):
    return api_of(actor).patch(f"/api/v1/users/{user.pk}/", body)


@pytest.mark.parametrize("change", [{"role": "staff"}, {"role": "viewer", "is_active": "on"}])
def test_the_page_asks_who_takes_them(manager, staff, heir, cases, smtp_server, change):
    client, url = client_of(manager), f"{staff.get_absolute_url()}edit/"
    assert "Choose a colleague to take their open cases" in client.post(url, change).text
    assert holders() == {staff.pk}

    assert client.post(url, change | {"successor": heir.pk, "name": staff.name}).status_code == 302

    assert holders() == {heir.pk}
    (mail,) = smtp_server.deliver()
    assert (mail["To"].addresses[0].addr_spec, mail["Subject"]) == (
        heir.email,
        "You now have 22 open cases from Alpine staff",
    )
    assert all(case.reference in text_of(mail) for case in cases)
    assert cases[-1].reference in client_of(heir).get(links_in(mail)[0]).text


def test_nobody_is_an_answer(manager, staff, cases):
    sent = {"role": "staff", "successor": "nobody"}
    assert client_of(manager).post(f"{staff.get_absolute_url()}edit/", sent).status_code == 302
    assert holders() == {None}
    assert not Message.objects.exists()


def test_another_edit_asks_nothing_and_moves_nothing(manager, staff, cases):
    sent = {"name": "Sam", "role": "manager", "is_active": "on"}
    assert client_of(manager).post(f"{staff.get_absolute_url()}edit/", sent).status_code == 302
    assert holders() == {staff.pk}


def test_the_api_goes_ahead_with_a_warning(manager, staff, cases):
    assert "22 open cases" in patch(manager, staff, is_active=False)["Warning"]
    assert holders() == {None}


def test_the_api_takes_a_successor(manager, staff, heir, cases):
    answer = patch(manager, staff, is_active=False, successor=heir.pk)
    assert (answer.status_code, answer.get("Warning")) == (200, None)
    assert holders() == {heir.pk}


def test_a_successor_must_be_a_colleague_who_can_work(
    administrator, staff, viewer, outsider, cases
):
    for unfit in (staff, viewer, outsider):
        answer = patch(administrator, staff, is_active=False, successor=unfit.pk)
        assert list(answer.json()) == ["successor"]
    assert User.objects.get(pk=staff.pk).is_active
    assert holders() == {staff.pk}


def test_a_closed_case_keeps_its_name_until_it_is_reopened(alpine, manager, staff):
    case = withdraw(staff, log_case(alpine, assignee=staff))
    patch(manager, staff, is_active=False)
    assert fresh(case).assignee == staff
    reopen_case(actor=manager, case=case, reason="It is back.")
    events.run_pending()
    assert fresh(case).assignee is None


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": "viewer"}])
def test_an_upgrade_frees_those_that_the_first_release_stranded(alpine, staff, heir, change):
    stranded, held = (log_case(alpine, assignee=user) for user in (staff, heir))
    User.objects.filter(pk=staff.pk).update(**change)
    import_module("complaints.migrations.0007_free_stranded_cases").free_stranded_cases(apps, None)
    assert (fresh(stranded).assignee, fresh(held).assignee) == (None, heir)
    assert "from Alpine staff to nobody" in client_of(heir).get(stranded.get_absolute_url()).text


def test_deactivating_in_a_browser(page, site, manager, staff, heir, cases):
    sign_in(page, site, manager)
    page.goto(f"{site}{staff.get_absolute_url()}edit/")
    page.get_by_label("May sign in").uncheck()
    page.get_by_role("button", name="Save").click()
    page.get_by_label("Who takes their 22 open cases").select_option(label="Alpine heir")
    assert accessibility_faults(page) == []
    page.get_by_role("button", name="Save").click()
    page.get_by_text("The account is saved.").wait_for()
    assert holders() == {heir.pk}
