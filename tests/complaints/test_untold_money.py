"""What is pending reaches a licensee once it has an address that works."""

import pytest

from accounts.services.licensees import add_contact, change_contact
from complaints.services.untold import send_waiting
from core.actions import action
from core.events import run_pending
from notifications.failures import failures_of
from notifications.models import Message
from tests.support.costs import shared_case, spend

NEW = "new@cedar.example"


def charge(manager, cedar):
    spend(shared_case(manager.licensee, cedar), "500", manager.licensee, actor=manager)
    run_pending()


def mails_after(service, **arguments):
    with action():
        service(**arguments)
        run_pending()
    return list(Message.objects.filter(to=NEW))


def assert_tells_of_the_money(mail):
    assert mail.body.count("$250.00 worse off") == 1
    assert "Read it all, and answer:\nhttp" in mail.body


def test_a_first_contact_hears_what_is_pending(manager, cedar):
    cedar.contacts.all().delete()
    charge(manager, cedar)
    (mail,) = mails_after(add_contact, actor=manager, licensee=cedar, name="Desk", email=NEW)
    assert_tells_of_the_money(mail)
    again = {"actor": manager, "contact": cedar.contacts.get(), "name": "Front desk"}
    assert mails_after(change_contact, **again) == [mail]


def test_an_address_that_a_third_party_typed_waits_for_the_claimant(manager, neighbour, cedar):
    cedar.contacts.all().delete()
    charge(manager, cedar)
    assert not mails_after(add_contact, actor=neighbour, licensee=cedar, name="Desk", email=NEW)
    (mail,) = mails_after(send_waiting, actor=manager, licensee=cedar)
    assert_tells_of_the_money(mail)


@pytest.mark.parametrize("has_account", [False, True])
def test_a_failed_letter_follows_a_corrected_contact(request, manager, cedar, has_account):
    editor = request.getfixturevalue("outsider") if has_account else manager
    charge(manager, cedar)
    Message.objects.filter(shared_with=cedar.pk).update(state="bounced", due_at=None)
    assert "pending" in {one.kind for one in failures_of(manager)}
    (mail,) = mails_after(change_contact, actor=editor, contact=cedar.contacts.get(), email=NEW)
    assert_tells_of_the_money(mail)
    assert not failures_of(manager)
