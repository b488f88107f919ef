"""A sender cannot keep another licensee from hearing about its money."""

import pytest
from django.core.exceptions import PermissionDenied

from complaints import letters
from core.events import run_pending
from notifications.models import Message
from notifications.services import Draft, cancel_message
from tests.support.costs import shared_case, spend
from tests.support.people import api_of, client_of


def mail(sender, reader, *kinds):
    letters.send(
        Draft(
            key=kind,
            kind=kind,
            to="desk@alpine.example",
            subject=kind,
            body=kind,
            topic=f"licensee:{reader.pk}",
            licensee_id=sender.pk,
            shared_with=reader.pk,
        )
        for kind in kinds
    )
    return Message.objects.get()


def cancel(user, message):
    url = f"/api/v1/messages/{message.pk}/cancel/"
    status = api_of(user).post(url, {"reason": "No."}, format="json").status_code
    message.refresh_from_db()
    return status, message.is_unsent


def has_button(user, message):
    return "Cancel it" in client_of(user).get(message.get_absolute_url()).text


@pytest.mark.parametrize("kinds", ["pending", "share", "agreement", "determination share"])
def test_only_its_addressee_cancels_it(alpine, bayside, staff, viewer, neighbour, kinds):
    message = mail(bayside, alpine, *kinds.split())
    assert cancel(neighbour, message) == cancel(viewer, message) == (403, True)
    assert client_of(neighbour).get(f"{message.get_absolute_url()}cancel/").status_code == 403
    with pytest.raises(PermissionDenied, match="about money"):
        cancel_message(actor=neighbour, message=message)
    assert (has_button(neighbour, message), has_button(staff, message)) == (False, True)
    assert cancel(staff, message) == (200, False)


def test_a_real_charge_is_cancelled_by_an_administrator(cedar, bayside, neighbour, administrator):
    spend(shared_case(bayside, cedar), "500", bayside, actor=neighbour)
    run_pending()
    message = Message.objects.filter(shared_with=cedar.pk).latest("id")
    assert cancel(neighbour, message) == (403, True)
    assert cancel(administrator, message) == (200, False)


def test_other_mail_is_still_the_senders_to_cancel(alpine, bayside, staff, neighbour):
    message = mail(bayside, alpine, "statement")
    assert cancel(staff, message) == (403, True)
    assert cancel(neighbour, message) == (200, False)


def test_the_sender_still_dismisses_a_failure(alpine, bayside, neighbour):
    message = mail(bayside, alpine, "pending")
    Message.objects.update(state="refused", due_at=None)
    assert cancel_message(actor=neighbour, message=message, reason="Called them.").dismissed
