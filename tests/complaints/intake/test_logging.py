from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from complaints.models.cases import Complaint
from complaints.services import decisions, intake
from core.models import Event
from notifications.models import Message
from tests.support.cases import fresh, log_case, parts_in
from tests.support.people import make_user
from tests.support.smtp import text_of


def test_a_shared_tower_makes_both_licensees_responsible(staff, alpine, mate):
    case = log_case(alpine, staff)

    assert case.determination.headline == (
        "Alpine Wireless and Bayside Broadband share the cost of the remedy."
    )
    assert parts_in(case) == {"Alpine": ("responsible", True), "Bayside": ("responsible", True)}


def test_the_complainant_and_each_responsible_licensee_get_mail(alpine, mate, cedar, smtp_server):
    case = log_case(alpine)
    smtp_server.deliver()

    [receipt] = smtp_server.to("household1@example.org")
    assert case.reference in receipt["Subject"]
    assert "will cost you nothing" in text_of(receipt)
    for address in ("desk@alpine.example", "desk@bayside.example"):
        [letter] = [m for m in smtp_server.to(address) if "you are responsible" in m["Subject"]]
        assert "200 m" in text_of(letter)
        assert "27.58(a)(4)" in text_of(letter)
    assert smtp_server.to("desk@cedar.example") == []


def test_a_case_that_nobody_owes_sends_only_a_receipt_that_promises_nothing(alpine, mate):
    log_case(alpine, installed_date=date(1999, 1, 1))

    [receipt] = Message.objects.all()
    assert receipt.kind == "receipt"
    assert "cost you nothing" not in receipt.body


def test_a_rolled_back_case_sends_no_mail(alpine, mill):
    with transaction.atomic():
        log_case(alpine)
        transaction.set_rollback(True)

    assert not Message.objects.exists()


def test_a_licensee_with_no_address_is_a_visible_failure_until_it_is_told(
    staff, alpine, bayside, mate
):
    contact = bayside.contacts.get()
    bayside.contacts.update(email="")
    case = log_case(alpine)
    failure = Message.objects.get(shared_with=bayside.pk)
    assert failure.has_failed

    contact.save()
    decisions.send_determination(actor=staff, case=case)

    assert Message.objects.filter(kind="determination", to=contact.email).count() == 1
    assert Message.objects.get(pk=failure.pk).dismissed
    with pytest.raises(ValidationError, match="Every address on file has been sent"):
        decisions.send_determination(actor=staff, case=case)


def test_a_corrected_address_gets_the_receipt_and_the_wrong_one_does_not(
    staff, alpine, mill, smtp_server
):
    case = log_case(alpine, email="typo@example.org")
    intake.correct_facts(actor=staff, case=case, email="right@example.org")
    smtp_server.deliver()

    assert len(smtp_server.to("right@example.org")) == 1
    assert smtp_server.to("typo@example.org") == []


def test_case_numbers_pass_over_one_that_is_taken(alpine, mill):
    number = int(log_case(alpine).reference.removeprefix("RF-"))
    log_case(alpine, reference=f"RF-{number + 1}")

    assert log_case(alpine).reference == f"RF-{number + 2}"


@pytest.mark.parametrize(
    ("facts", "field", "cause"),
    [
        ({"received_date": date(2999, 1, 1)}, "received_date", "in the future"),
        ({"installed_date": date(1999, 7, 2)}, "installed_date", "after the complaint"),
        ({"longitude": 94.6}, "longitude", "minus"),
        ({"longitude": None}, "longitude", "longitude"),
        ({"rule": "1.1"}, "rule", "27.58, 73.318"),
        ({"exclusion": "weather"}, "exclusion", "booster"),
        ({"email": "nowhere"}, "email", "valid email"),
    ],
)
def test_bad_facts_are_refused_by_field_and_save_nothing(alpine, mill, facts, field, cause):
    with pytest.raises(ValidationError) as refusal:
        log_case(alpine, **facts)

    assert cause in refusal.value.message_dict[field][0]
    assert not Complaint.objects.exists()
    assert not Event.objects.exists()


def test_only_the_licensees_own_staff_log_its_complaints(viewer, outsider, alpine):
    for actor in (viewer, outsider):
        with pytest.raises(PermissionDenied):
            log_case(alpine, actor)


def test_a_correction_makes_a_new_determination_and_keeps_the_old(staff, alpine, mill):
    case = log_case(alpine, installed_date=None)
    assert (case.outcome, case.lacks_facts) == ("needs_facts", True)

    intake.correct_facts(actor=staff, case=case, installed_date=date(1997, 5, 1))

    case = fresh(case)
    assert (case.outcome, case.lacks_facts) == ("owed", False)
    assert [one.outcome for one in case.determinations.order_by("id")] == ["needs_facts", "owed"]
    assert case.parties.get().outcome == "owed"
    change = Event.objects.get(action="complaint.changed")
    assert (change.before, change.after) == (
        {"installed_date": None},
        {"installed_date": "1997-05-01"},
    )


def test_a_correction_that_decides_nothing_adds_no_determination(staff, alpine, mill):
    case = log_case(alpine)
    intake.correct_facts(actor=staff, case=case, phone="555-0100")

    assert case.determinations.count() == 1


def test_a_bad_correction_saves_none_of_it(staff, alpine, mill):
    case = log_case(alpine)
    with pytest.raises(ValidationError):
        intake.correct_facts(actor=staff, case=case, phone="555-0100", longitude=94.6)

    assert fresh(case).phone == ""


def test_another_party_cannot_change_the_facts(neighbour, alpine, mate):
    with pytest.raises(PermissionDenied):
        intake.correct_facts(actor=neighbour, case=log_case(alpine), latitude=39.2)


def test_a_case_is_assigned_only_to_ones_own_staff(staff, viewer, neighbour, alpine, mate):
    case = log_case(alpine)
    colleague = make_user(alpine, "staff", mailbox="colleague")

    assert intake.assign(actor=staff, case=case, assignee=colleague).assignee == colleague
    for unfit in (viewer, neighbour):
        with pytest.raises(ValidationError, match="one of your staff"):
            intake.assign(actor=staff, case=case, assignee=unfit)
    assert intake.assign(actor=neighbour, case=case, assignee=neighbour).assignee == neighbour
