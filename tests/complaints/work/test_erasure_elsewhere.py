"""Erasure reaches what is not the case's own record, and no rival's records."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import models

from complaints.models.cases import Complaint
from complaints.models.costs import Payment
from complaints.selectors.statements import Period
from complaints.services import agreements, notes, payments, pending_answers
from complaints.services.sent_statements import send_statement
from complaints.services.work.erasure import erase_complainant
from complaints.services.work.typed_text import KEPT_FIELDS, dependents, typed_fields
from core.events import run_pending
from dashboard.models.imports import Upload
from notifications.models import Letter, Message
from notifications.services import queue_message
from tests.complaints.work.test_erasure import PERSON, traces
from tests.support.cases import log_case
from tests.support.costs import spend
from tests.support.people import api_of
from tests.support.work import withdraw

NAME = PERSON["complainant"]
# Outside a case's own records, and erased by `erasure_elsewhere`, as the first test shows.
ELSEWHERE = """
    Payment.reference SharingAgreement.note
    SentStatement.addressee SentStatement.email SentStatement.how_to_pay
"""
# Nobody types these, or they are erased by name.
SAFE = """
    Complaint.reference Complaint.rule Complaint.exclusion Complaint.kept_against
    Complaint.review_cause Complaint.search_text Determination.finding Determination.duties
"""


def pay(actor, payer, payee, reference):
    money = {"amount": Decimal(5), "paid_on": date(1999, 8, 1), "reference": reference}
    return payments.record_payment(actor=actor, payer=payer, payee=payee, **money)


@pytest.fixture
def case(alpine, staff, neighbours_transmitter, smtp_server):
    case = log_case(alpine, staff, **PERSON)
    spend(case, "80.00", alpine, actor=staff, description="Filter for Zofia")
    return case


def test_payments_disputes_statements_agreements_and_voided_notes_lose_her(
    case, alpine, bayside, staff, manager, neighbour, transmitter, tmp_path
):
    sides = {"licensee": bayside, "other": alpine}
    spend(log_case(alpine, staff, latitude=39.1011), "10.00", alpine, actor=staff)
    plain, named = (pay(neighbour, bayside, alpine, text) for text in ("Check 7", "Quistgaard"))
    payments.reverse_payment(actor=staff, payment=named, reason="It was not for Zofia.")
    pending_answers.dispute_pending(actor=neighbour, **sides, comment="Zofia had no filter.")
    pending_answers.reply_to_disputes(
        actor=staff, licensee=alpine, other=bayside, comment="Ask at Vexmoor Lane."
    )
    agreement = agreements.add_agreement(
        actor=manager,
        tower=transmitter.tower,
        effective_from=date(2001, 1, 1),
        method="equal",
        note=f"After {NAME}",
    )
    agreements.remove_agreement(actor=manager, agreement=agreement, reason=f"{NAME} moved.")
    send_statement(
        actor=staff,
        licensee=alpine,
        other=bayside,
        period=Period.between(date(1999, 1, 1), date(1999, 12, 31)),
        addressee="Accounts",
        email="pay@bayside.example",
        how_to_pay=f"By check, marked {NAME}",
    )
    notes.strike_note(
        actor=staff, note=notes.add_note(actor=staff, case=case, text="Hm"), reason="Not Zofia."
    )
    withdraw(staff, case)
    run_pending()
    assert Letter.objects.exists()
    assert {"complaints_payment", "complaints_pendingchange"} < traces(tmp_path).keys()

    erase_complainant(actor=manager, case=case, reason="She asked.")
    assert traces(tmp_path) == {}
    assert Payment.objects.get(pk=plain.pk).reference == "Check 7"
    assert Message.objects.get(kind="statement").attachments == []


def test_a_merged_case_is_erased_with_its_survivor(case, alpine, staff, manager, tmp_path):
    twin = log_case(alpine, staff, **PERSON | {"complainant": "Thaddeus Quistgaard"})
    notes.add_note(actor=staff, case=case, text="Thaddeus called too.")
    notes.add_note(actor=staff, case=twin, text="The son of Zofia.")
    withdraw(staff, twin)
    Complaint.objects.filter(pk=twin.pk).update(merged_into=case)
    withdraw(staff, case)
    run_pending()
    with pytest.raises(ValidationError, match="Erasing that case erases both"):
        erase_complainant(actor=manager, case=twin, reason="They asked.")
    erase_complainant(actor=manager, case=case, reason="They asked.")
    assert traces(tmp_path) == {}


def test_a_made_up_case_cannot_erase_words_from_a_rivals_records(
    case, alpine, bayside, cedar, neighbour, outsider
):
    payment = pay(neighbour, bayside, alpine, "Check 7")
    for topic in ("notice:1", "digest:1", "complaint:999"):
        text = {"subject": "A notice", "body": "Thirty days' notice"}
        queue_message(key=topic, topic=topic, to="a@b.example", licensee_id=alpine.pk, **text)
    made_up = log_case(cedar, outsider, latitude=45.0, longitude=-100.0)
    withdraw(outsider, made_up)
    Complaint.objects.filter(pk=made_up.pk).update(reference="notice")  # as an import may
    erase_complainant(actor=outsider, case=made_up, reason="Asked.", also=["Thirty", "Check"])
    assert Message.objects.filter(body="Thirty days' notice").count() == 3
    assert Payment.objects.get(pk=payment.pk).reference == "Check 7"


def test_the_uploads_that_brought_her_in_go(
    transmitter, manager, settings, tmp_path, django_capture_on_commit_callbacks
):
    settings.RFDOCKET_HOME = tmp_path
    api = api_of(manager)

    def committed(act, *args, **options):
        with django_capture_on_commit_callbacks(execute=True):
            return act(*args, **options)

    def upload(name, day):
        text = f"reference,licensee,complainant,received_date\nA1,Alpine Wireless,{name},{day}\n"
        body = {"kind": "complaints", "file": SimpleUploadedFile("a.csv", text.encode())}
        return committed(api.post, "/api/v1/imports/", body, format="multipart").data["id"]

    upload(NAME, "never")
    committed(api.post, f"/api/v1/imports/{upload(NAME, '1999-07-01')}/confirm/")
    later = upload("Somebody Else", "never")
    case = Complaint.objects.get()
    withdraw(manager, case)
    assert {"content", "dashboard_upload"} < {Path(name).name for name in traces(tmp_path)}
    committed(erase_complainant, actor=manager, case=case, reason="She asked.")
    assert traces(tmp_path) == {}
    assert Upload.objects.get().pk == later


def test_every_text_field_about_cases_is_erased_or_known_to_be_safe():
    """When this fails, make `erasure` reach the new field, or say above why it need not."""
    texts = models.CharField | models.TextField | models.JSONField | models.BinaryField
    every = {
        f"{model.__name__}.{field.name}"
        for model in apps.get_app_config("complaints").get_models()
        for field in model._meta.concrete_fields
        if isinstance(field, texts) and not field.choices and field.name not in KEPT_FIELDS
    }
    erased = {
        f"{model.__name__}.{field.name}"
        for model, _ in dependents(Complaint)
        for field in typed_fields(model)
    } | {f"Complaint.{name}" for name in Complaint.PERSONAL}
    assert every - erased == {*ELSEWHERE.split(), *SAFE.split()}
