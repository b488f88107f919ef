"""Cases brought to a stage of their work."""

from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from complaints.agenda.work import needs_attention
from complaints.services.work import attachments, closing, remedies, shutdown
from core import events
from tests.support.cases import log_case
from tests.support.people import make_licensee, make_user
from tests.support.stations import make_tower, make_transmitter

# After the cut-off date of 27.58(a)(1), so nothing is owed.
TOO_LATE = date(2003, 1, 10)


def fail_remedies(actor, case):
    remedies.try_remedy(actor=actor, case=case, kind="filter", result="failed")
    return shutdown.declare_remedies_failed(actor=actor, case=case, reason="No filter is enough.")


def fix(actor, case, **options):
    return remedies.try_remedy(actor=actor, case=case, kind="filter", result="worked", **options)


def withdraw(actor, case):
    return closing.close_case(actor=actor, case=case, kind="withdrawn", reason="They moved away.")


def attach(actor, case, name="report.txt", content=b"Readings", caption=""):
    upload = SimpleUploadedFile(name, content)
    return attachments.attach_files(actor=actor, case=case, uploads=[upload], caption=caption)[0]


def today_lines(actor):
    events.run_pending()
    return [(item.urgency.name, item.title, item.action) for item in needs_attention(actor)]


def fm_case(received_date=date(2020, 6, 1), **facts):
    """An FM station's engineer and a case of theirs. Its year ended on 2021-01-15."""
    radio = make_licensee("Prairie Radio", services=["FM"])
    power = {"2020-01-15": (50_000, "program_tests")}
    make_transmitter(radio, "KPRA", make_tower("Radio Hill"), service="FM", power=power)
    engineer = make_user(radio, "manager")
    return engineer, log_case(radio, engineer, received_date=received_date, **facts)
