import hashlib
from datetime import date
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

from complaints.services import costs, decisions, notes
from complaints.services.work import activities, shutdown
from notifications.inbox.filing import file_mail
from notifications.models import Message
from tests.support.cases import log_case
from tests.support.imap import reply_to
from tests.support.people import client_of
from tests.support.plans import pdf_text
from tests.support.work import attach, fail_remedies, fm_case


def pdf_of(user, case):
    return pdf_text(client_of(user).get(f"/cases/{case.pk}/file.pdf"))


def zip_of(user, case):
    return ZipFile(BytesIO(client_of(user).get(f"/cases/{case.pk}/file.zip").getvalue()))


def test_the_pdf_has_the_determinations_map_work_costs_mail_and_history(
    alpine, staff, shared_case, transmitter, smtp_server
):
    work = {"actor": staff, "case": shared_case}
    activities.record_activity(
        **work, kind="measurement", value=-38.5, unit="dBm", text="At the dish"
    )
    costs.record_cost(
        **work,
        description="Cavity filter",
        amount=Decimal("250.00"),
        spent_on=date(1999, 7, 5),
        paid_by=alpine,
    )
    decisions.name_offender(**work, transmitter=transmitter, evidence="On/off test.")
    shutdown.record_stop(actor=staff, shutdown=fail_remedies(staff, shared_case))
    smtp_server.deliver()

    text = pdf_of(staff, shared_case)
    current, _, rest = text.partition("Earlier determinations")
    assert "The downconverter is 200 m from MILL-A; the contour reaches 447 m" in current
    assert "Each outline is a" in current
    assert "Must pay under the rule Bayside" not in current
    assert "Must pay under the rule Bayside" in rest
    for expected in (
        "Measured -38.5 dBm",
        "MILL-A has been off the air since",
        "Cavity filter",
        "−$125.00",
        "We have your interference complaint",
        Message.objects.get(kind="receipt").message_id,
        "Reason: On/off test.",
    ):
        assert expected in rest


def test_an_overruling_stands_beside_what_the_rule_said(manager, case):
    decisions.overrule(actor=manager, case=case, outcome="not_owed", licensees=[], reason="A hoax.")
    text = pdf_of(manager, case)
    assert f"Overruled by {manager} The rule alone says {case.determination.headline[:30]}" in text


def test_each_licensee_gets_only_what_it_may_see(staff, neighbour, outsider, shared_case):
    notes.add_note(actor=staff, case=shared_case, text="Alpine's private doubt")
    notes.add_note(actor=staff, case=shared_case, text="For everyone", shared=True)
    file_mail(bytes(reply_to(Message.objects.get(kind="receipt"), "Between us only")))

    ours, theirs = pdf_of(staff, shared_case), pdf_of(neighbour, shared_case)
    for private in ("private doubt", "Between us only", "desk@alpine.example"):
        assert (private in ours, private in theirs) == (True, False)
    assert "For everyone" in theirs
    assert len([n for n in zip_of(neighbour, shared_case).namelist() if n.endswith(".eml")]) == 1
    for name in ("file.pdf", "file.zip"):
        assert client_of(outsider).get(f"/cases/{shared_case.pk}/{name}").status_code == 404


def test_the_zip_has_every_file_and_the_mail_as_sent_but_no_signed_link(staff, case, smtp_server):
    attach(staff, case, "plot.csv", b"first")
    attach(staff, case, "plot.csv", b"second")
    attach(staff, case, "what?.txt")
    smtp_server.deliver()
    file_mail(bytes(reply_to(Message.objects.get(kind="receipt"))))

    archive = zip_of(staff, case)
    assert archive.namelist() == [
        "case-file.pdf",
        "attachments/01-plot.csv",
        "attachments/02-plot.csv",
        "attachments/03-what_.txt",
        "mail/01-accepted.eml",
        "mail/01.1-reply.eml",
        "mail/02-accepted.eml",
        "SHA256SUMS",
    ]
    assert archive.read("attachments/02-plot.csv") == b"second"
    assert archive.read("mail/02-accepted.eml") in [each.content for each in smtp_server.envelopes]
    assert b"/link/case/" not in archive.read("mail/01-accepted.eml")
    for line in archive.read("SHA256SUMS").decode().splitlines():
        digest, name = line.split("  ")
        assert hashlib.sha256(archive.read(name)).hexdigest() == digest


def test_a_file_lost_from_storage_is_reported_and_spoils_nothing_else(staff, case):
    stored = attach(staff, case).file.content
    stored.storage.delete(stored.name)
    assert "attachments/01-MISSING.txt" in zip_of(staff, case).namelist()


def test_a_case_with_no_position_or_no_station_still_has_a_file(alpine, staff, transmitter):
    unplaced = log_case(alpine, latitude=None, longitude=None, complainant="李 <b>=1+1</b>")
    remote = log_case(alpine, latitude=45.0, reference='a/b "1"')
    assert "<b>=1+1</b>" in pdf_of(staff, unplaced)
    assert "Each outline" not in pdf_of(staff, remote)


def test_an_fm_case_file_and_letter_have_no_wcs_word(db):
    engineer, case = fm_case()
    letter = pdf_text(client_of(engineer).get(f"/cases/{case.pk}/advice.pdf"))
    assert "FM trap" in letter
    for word in ("downconverter", "eirp", "27.58", "shutdown"):
        assert word not in (pdf_of(engineer, case) + letter).lower()
