import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from accounts.models import Contact
from core import writes
from core.history import Change, as_sentence, changes_of
from core.models import Event


def edit(actor, contact, version=None, **changes):
    current = writes.lock(contact, version=version)
    return writes.save(actor, current, changes, action="test.changed", summary="Edited")


@pytest.fixture
def contact(alpine):
    return alpine.contacts.get()


def test_an_addition_records_who_and_the_values(staff, alpine):
    event = writes.save(
        staff, Contact(licensee=alpine, name="Ada"), action="test.added", summary=""
    )

    assert (event.actor_id, event.actor_name, event.before) == (staff.pk, "Alpine staff", {})
    assert event.after["name"] == "Ada"


def test_an_edit_records_only_what_changed(staff, contact):
    event = edit(staff, contact, phone="555-0100", name=contact.name)

    assert (event.before, event.after) == ({"phone": ""}, {"phone": "555-0100"})
    assert changes_of(event) == [Change("Phone", "blank", "555-0100")]


def test_a_changed_reference_keeps_both_names(staff, contact, bayside):
    event = edit(staff, contact, licensee=bayside)

    assert changes_of(event) == [Change("Licensee", "Alpine Wireless", "Bayside Broadband")]


def test_an_edit_that_changes_nothing_writes_nothing(staff, contact):
    assert edit(staff, contact, name=contact.name) is None
    assert not Event.objects.exists()


def test_an_invalid_edit_saves_nothing(staff, contact):
    with pytest.raises(ValidationError, match="valid email"):
        edit(staff, contact, name="Changed", email="nowhere")

    assert Contact.objects.get(pk=contact.pk).name == contact.name
    assert not Event.objects.exists()


def test_the_second_of_two_editors_is_told_who_was_first(staff, manager, contact):
    edit(staff, contact, version=1, phone="555-0100")

    with pytest.raises(writes.StaleVersion, match="Alpine staff changed this"):
        edit(manager, contact, version=1, phone="555-0199")


def test_a_password_never_enters_the_trail(manager, staff):
    event = writes.save(manager, staff, {"password": "hash"}, action="test.changed", summary="")

    assert (event.before, event.after) == ({}, {})


def test_a_record_in_use_cannot_be_removed(administrator, alpine):
    with pytest.raises(ValidationError, match="Alpine Wireless cannot be removed while it has"):
        writes.delete(administrator, alpine, action="test.removed", summary="")


def test_history_writes_dates_and_instants_as_the_pages_do():
    event = Event(
        model="plans.notice",
        before={"posted_on": "2026-11-09", "acknowledged_at": None},
        after={"posted_on": "2026-11-10", "acknowledged_at": "2026-12-20T03:10:43.270Z"},
    )
    with timezone.override("America/Chicago"):
        assert [str(change) for change in changes_of(event)] == [
            "Day sent: from Nov 9, 2026 to Nov 10, 2026",
            "Acknowledged at: set to Dec 19, 2026, 21:10 CST",
        ]


@pytest.mark.parametrize("summary", ["Added Cox, Inc", "Added Cox, Inc."])
def test_a_history_line_ends_in_one_full_stop(summary):
    assert as_sentence(summary) == "Added Cox, Inc."
