import re
from datetime import date
from decimal import Decimal
from email import message_from_bytes, policy

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test import Client

from complaints.casefile.report import case_file_pdf
from complaints.models.cases import Complaint
from complaints.selectors.costs import shares_of
from complaints.services import costs, decisions, intake, notes
from complaints.services.work import activities, answers, closing, fixes, remedies, shutdown
from complaints.services.work.erasure import erase_complainant
from complaints.services.work.letters import status_url
from complaints.services.work.redaction import Details
from core import events, search
from notifications.inbox.filing import file_mail
from notifications.models import Message
from notifications.services import queue_message
from stations.services.power import correct_power_change
from tests.support.cases import fresh, log_case
from tests.support.imap import reply_to, report_on
from tests.support.people import client_of
from tests.support.plans import pdf_text
from tests.support.work import attach, fix, withdraw

PERSON = {
    "complainant": "Zofia Quístgaard",
    "email": "zq.wrong@mistyped.example",
    "phone": "(816) 555-0142",
    "address": "4471 Vexmoor Lane, Riverside",
    "description": "My oxygen concentrator sits by the television.",
    "latitude": 39.101801,
    "longitude": -94.601377,
}
# A name is matched short of its end, since SQLite's index stores only what differs in each word.
TRACES = re.compile(
    r"zofia|stgaard|zq\.wrong|zq77|mistyped|homebox|workbox|555\W{0,2}01(?:42|99)|vexmoor|oxygen"
    r"|39\.1018|39\.1019|94\.6013|thaddeus|hospice|jpeg of a porch",
    re.IGNORECASE,
)


def readable(value):
    """Mail is read decoded too, since base64 or a soft line break would hide a name."""
    if not isinstance(value, bytes | memoryview):
        return str(value)
    mail = message_from_bytes(bytes(value), policy=policy.default)
    texts = [bytes(value).decode("latin-1")]
    for part in mail.walk():
        texts += map(str, part.values())
        texts.append((part.get_payload(decode=True) or b"").decode(errors="replace"))
    return "\n".join(texts)


def traces(folder):
    """Each table and stored file that holds a personal detail, with those that it holds."""
    places = {
        str(path): readable(path.read_bytes()) for path in folder.rglob("*") if path.is_file()
    }
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names(cursor):
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            places[table] = "\n".join(readable(value) for row in cursor.fetchall() for value in row)
    found = {name: set(TRACES.findall(text)) for name, text in places.items()}
    return {name: words for name, words in found.items() if words}


@pytest.fixture
def files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return tmp_path


@pytest.fixture
def erase(manager, django_capture_on_commit_callbacks):
    def run(case, reason="They asked.", **options):
        with django_capture_on_commit_callbacks(execute=True):
            return erase_complainant(actor=manager, case=case, reason=reason, **options)

    return run


@pytest.fixture
def worked_case(alpine, staff, neighbour, transmitter, neighbours_transmitter, files, smtp_server):
    """A closed case with the person named wherever anyone can type."""
    case = log_case(alpine, staff, **PERSON)
    smtp_server.deliver()
    file_mail(bytes(report_on(Message.objects.get(kind="receipt"))))
    case = intake.correct_facts(
        actor=staff,
        case=case,
        email="zq77@homebox.example",
        phone="816.555.0199",
        latitude=39.10191,
    )
    work = {"actor": staff, "case": case}
    notes.add_note(**work, text="Mrs QUISTGAARD's son Thaddeus answers 8165550142.")
    notes.add_note(actor=neighbour, case=case, text="Went to 4471 Vexmoor Ln (39.1018, -94.6014).")
    call = activities.record_activity(**work, kind="call", text="zofia prefers 555-0199")
    activities.strike_activity(actor=staff, activity=call, reason="That was not Zofia.")
    attach(staff, case, "quistgaard_porch.jpg", b"jpeg of a porch", "The hospice bed")
    costs.record_cost(
        **work,
        description="Filter for Zofia",
        amount=Decimal("80.01"),
        spent_on=date(1999, 7, 3),
        paid_by=alpine,
    )
    fix(staff, case, text="Fitted at Vexmoor Lane")
    answers.answer_as_complainant(case=case, fixed=False, text="The hospice nurse saw it too.")
    decisions.name_offender(**work, transmitter=transmitter, evidence="Zofia watched the test.")
    record = shutdown.declare_remedies_failed(**work, reason="Ms Quístgaard has had enough.")
    shutdown.record_stop(actor=staff, shutdown=record)
    smtp_server.deliver()
    reply = reply_to(
        Message.objects.get(kind="complainant_stopped"),
        "I am at the hospice.",
        sender="Zofia Q <zofia@workbox.example>",
    )
    reply.add_attachment(b"jpeg of a porch", "image", "jpeg", filename="vexmoor.jpg")
    file_mail(bytes(reply))
    theirs = Message.objects.filter(kind="determination", to="desk@bayside.example").first()
    file_mail(bytes(reply_to(theirs, "We rang Zofia on 816 555 0142.")))
    queue_message(
        key="digest",
        to=staff.email,
        subject="Your day",
        body=f"{case}: Zofia Quístgaard confirms the fix",
        topic=f"user:{staff.pk}",
        licensee_id=alpine.pk,
    )
    fixes.confirm_fix(**work, text="Zofia is happy.")
    closing.close_case(**work, kind="resolved", reason="Agreed with Zofia Quístgaard.")
    events.run_pending()
    return fresh(case)


def test_no_table_or_stored_file_keeps_a_trace(worked_case, files, erase):
    assert {"core_event", "notifications_source", "complaints_note"} < traces(files).keys()
    erase(worked_case, reason="Zofia Quístgaard asked us to.", also=["Thaddeus"])
    assert traces(files) == {}
    assert not search.matching(Complaint.objects.all(), "zofia").exists()


def test_the_case_its_determination_work_and_costs_stay(worked_case, manager, erase):
    def kept(case):
        return (
            case.reference,
            case.closed_as,
            [
                (row.outcome, row.headline, row.found.checklist)
                for row in case.determinations.order_by("id")
            ],
            list(case.activities.order_by("id").values_list("kind", "on", "author_name")),
            shares_of(case),
            Message.objects.count(),
        )

    before = kept(worked_case)
    erase(worked_case)
    case = fresh(worked_case)

    assert kept(case) == before
    assert (case.complainant, case.latitude) == ("Details erased", None)
    assert {c.bearing_deg for row in case.determinations.all() for c in row.found.candidates} == {
        None
    }
    assert case.notes.order_by("id").first().text == "Mrs [erased]'s son Thaddeus answers [erased]."
    assert "Erased the complainant" in client_of(manager).get(case.get_absolute_url()).text
    assert "position is not on file" in pdf_text(case_file_pdf(manager, case))


def test_a_name_that_was_missed_can_be_erased_later(worked_case, files, erase):
    erase(worked_case)
    assert set().union(*traces(files).values()) == {"Thaddeus"}
    erase(worked_case, also=["thaddeus"])
    assert traces(files) == {}


def test_their_link_dies_and_unsent_mail_never_goes(staff, case, erase, smtp_server):
    link = status_url(case)
    withdraw(staff, case)
    erase(case)
    smtp_server.deliver()
    assert smtp_server.to(case.email) == []
    assert Client().get(link, SERVER_NAME="localhost").status_code in (404, 410)


def test_a_manager_may_keep_a_file_that_shows_nothing_personal(alpine, staff, transmitter, erase):
    case = log_case(alpine, **PERSON)
    plot, _ = attach(staff, case, "zofia-spectrum.csv"), attach(staff, case, "letter.pdf")
    withdraw(staff, case)
    erase(case, keep=[plot.pk])
    assert [each.file.name for each in case.attachments.all()] == ["[erased]-spectrum.csv"]


def test_another_case_is_left_alone(alpine, staff, transmitter, erase):
    case, other = log_case(alpine, **PERSON), log_case(alpine, **PERSON)
    withdraw(staff, case)
    erase(case)
    assert fresh(other).complainant == PERSON["complainant"]
    assert not Message.objects.filter(topic=f"complaint:{other.pk}", erased=True).exists()


def test_only_the_receivers_manager_erases_and_only_a_closed_case(
    staff, neighbour, shared_case, erase
):
    with pytest.raises(ValidationError, match="Close the case first"):
        erase(shared_case)
    withdraw(staff, shared_case)
    for user in (staff, neighbour):
        with pytest.raises(PermissionDenied):
            erase_complainant(actor=user, case=shared_case, reason="Tidying up.")


def test_an_erased_case_stays_as_it_is(staff, case, transmitter, erase):
    withdraw(staff, case)
    erase(case)
    with pytest.raises(ValidationError, match="erased"):
        closing.reopen_case(actor=staff, case=case, reason="Again.")
    with pytest.raises(ValidationError, match="erased"):
        activities.record_activity(actor=staff, case=case, kind="call")
    with pytest.raises(ValidationError, match="closed"):
        remedies.try_remedy(actor=staff, case=case, kind="filter")
    correct_power_change(actor=staff, change=transmitter.power_changes.get(), watts=40)
    events.run_pending()
    assert (fresh(case).outcome, fresh(case).review_cause) == ("owed", "")


@pytest.mark.parametrize(
    ("typed", "left"),
    [
        ("Ann HILL rang; Hill is cross", "[erased] rang; [erased] is cross"),
        ("The antenna on Mill Hill, planned anew", "The antenna on Mill Hill, planned anew"),
        ("AnnHill.jpg, hill_roof.png", "[erased].jpg, [erased]_roof.png"),
        ("Ann\n> Hill wrote", "[erased] wrote"),
        ("+1 (816) 555-0142 or 555 0142, not 555 0143", "+[erased] or [erased], not 555 0143"),
        ("At 12 Oak Rd. and on Oak Road, Riverside", "At [erased]. and on [erased], Riverside"),
        ("39.10180° N, not 39.10000° N; 1999.07", "[erased]° N, not 39.10000° N; 1999.07"),
    ],
)
def test_what_is_found_in_typed_text(typed, left):
    details = Details(
        names={"Mrs Ann Hill", "Ann Hill"},
        phones={"1-816-555-0142"},
        addresses={"12 Oak Road, Riverside"},
        degrees={39.101801},
        spared={"Mill Hill"},
    )
    assert details.scrub(typed) == left
