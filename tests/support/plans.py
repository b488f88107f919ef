"""Plans on a ridge near Denver, and the licensees round it, made through their services."""

from contextlib import contextmanager
from datetime import UTC, date, datetime, time, timedelta
from io import BytesIO

import time_machine
from pypdf import PdfReader

from core import events
from core.access import COMMAND_LINE
from notifications.inbox.filing import file_mail
from plans import agenda
from plans.documents.certificate import certificate_pdf
from plans.selectors.clearance import clearance_of
from plans.services.evidence import record_earlier_notice, record_receipt
from plans.services.plans import add_plan
from plans.services.sending import send_notices
from stations.models.areas import AreaHolder
from stations.services.areas import add_area, add_holder

RIDGE = {"latitude": 39.74, "longitude": -104.99}
FAR_AWAY = {"latitude": 41.14, "longitude": -100.76}
TODAY = date(2026, 10, 1)
DETAILS = {
    "tower_name": "Ridge",
    **RIDGE,
    "start_date": date(2026, 12, 1),
    "peak_eirp_w": 1000.0,
    "lower_mhz": 2305.0,
    "upper_mhz": 2310.0,
    "antenna_height_m": 40.0,
}


@contextmanager
def on(day, hour=18):
    """Runs at that hour, UTC, of a day given as a date or as ISO text."""
    day = date.fromisoformat(str(day))
    with time_machine.travel(datetime.combine(day, time(hour), UTC)):
        yield


def make_holder(name="Prairie Schools", *, service="EBS", place=RIDGE, **contact):
    word = name.split()[0]
    contact.setdefault("email", f"fcc@{word.lower()}.example")
    holder = add_holder(actor=COMMAND_LINE, name=name, **contact)
    place = {} if service == "SDARS" else place
    add_area(actor=COMMAND_LINE, holder=holder, call_sign=f"W{word}", service=service, **place)
    events.run_pending()
    return holder


def make_plan(licensee, name="Ridge north", **details):
    details = {"transmitter_name": name.upper(), **DETAILS, **details}
    return add_plan(actor=COMMAND_LINE, licensee=licensee, name=name, **details)


def approve(*plans, actor=COMMAND_LINE):
    return send_notices(actor=actor, plans=plans).notices


def fresh(record):
    return type(record).objects.get(pk=record.pk)


def states(plan):
    active = plan.recipients.filter(removed_reason="")
    return dict(active.values_list("holder__name", "state"))


def pdf_text(content):
    """All of its words, on one line."""
    if not isinstance(content, bytes | memoryview):
        content = b"".join(content.streaming_content)
    pages = PdfReader(BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def notify_sdars(plan, days_ago=200):
    """Puts the SDARS licensee on file, with a letter that it received long ago."""
    if not AreaHolder.objects.filter(name="Orbit Radio").exists():
        make_holder("Orbit Radio", service="SDARS")
    long_ago = plan.today - timedelta(days=days_ago)
    notice = record_earlier_notice(
        actor=COMMAND_LINE,
        recipient=plan.recipients.get(citation="27.72"),
        posted_on=long_ago,
        particulars="By courier.",
    )
    record_receipt(
        actor=COMMAND_LINE, notice=notice, receipt_on=long_ago, receipt_evidence="Signed for."
    )


def cleared_from(plan):
    """As ISO text, or None."""
    day = clearance_of(fresh(plan)).cleared_from
    return day and str(day)


def waiting_for(plan):
    return " ".join(clearance_of(fresh(plan)).waiting_for)


def certificate(plan):
    return pdf_text(certificate_pdf(COMMAND_LINE, fresh(plan)))


def receive(mail, at=None):
    """Files a mail as if it had come from the mailbox."""
    incoming = file_mail(bytes(mail), at)
    events.run_pending()
    return incoming


def today_lines(actor):
    return [(item.title, item.action) for item in agenda.needs_attention(actor)]
