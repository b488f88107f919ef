import re

import pytest

from core.models import Event
from notifications import mime
from notifications.inbox.filing import file_mail
from notifications.models import Attempt, Incoming, Message, Source
from notifications.services import Attachment, erase_details, erase_mentions
from tests.notifications.helpers import fresh, queue
from tests.support.imap import reply_to, report_on

pytestmark = pytest.mark.django_db
ABOUT = "Pat Peña of 12 Elm Street, 555-0100, complains. The contour reaches 447 m."


def scrub(text):
    return re.sub(r"Pat Peña|12 Elm Street|555-0100", "[erased]", text)


def erase():
    return erase_details(topic="sample:1", addresses=["Pat@home.example"], scrub=scrub)


def everything_stored():
    tables = (Message, Source, Attempt, Incoming, Event)
    texts = [str(row) for table in tables for row in table.objects.values()]
    for table in (Source, Incoming):
        texts += [mime.body_of(mime.parse(row.raw)) for row in table.objects.all()]
    return "\n".join(texts).casefold()


def test_no_trace_of_the_person_is_left_and_the_rest_is_kept(smtp_server):
    receipt = queue(key="receipt:pat@home.example", to_name="Pat Peña", body=ABOUT)
    refused = queue()
    photo = Attachment("elm.csv", b"12 Elm Street", "text/csv")
    determination = queue(to="desk@b.example", subject="Pat Peña", body=ABOUT, attachments=[photo])
    smtp_server.refuse("pat@home.example", "550 pat@home.example is unknown", times=1)
    smtp_server.deliver()
    file_mail(report_on(refused))
    file_mail(bytes(reply_to(receipt, "My other phone is 555-0199", sender="pp@work.example")))
    file_mail(bytes(reply_to(determination, ABOUT)))
    file_mail(b"From: pat@home.example\nSubject: Hello\n\nCall 555-0100")
    assert erase() == 7
    stored = everything_stored()
    for trace in ("pat@", "peña", "pe=c3", "elm", "555-01", "pp@work"):
        assert trace not in stored
    determination = fresh(determination)
    assert determination.body.endswith("The contour reaches 447 m.")
    assert (determination.to, determination.state) == ("desk@b.example", "accepted")


def test_unsent_mail_to_the_person_never_goes_and_other_cases_are_untouched(smtp_server):
    theirs, other_case = queue(), queue(topic="sample:2")
    erase()
    assert fresh(theirs).state == "cancelled"
    assert [mail["Message-ID"] for mail in smtp_server.deliver()] == [other_case.message_id]


def test_a_digest_that_quotes_the_case_is_scrubbed_with_its_replies():
    digest = queue(topic="user:3", to="staff@a.example", body="Case 26-0007, Pat Peña: overdue")
    namesake = queue(topic="user:4", to="staff@a.example", body="Case 26-0008, Pat Peña")
    reply = file_mail(bytes(reply_to(digest, "I will call Pat Peña.")))
    assert erase_mentions(containing="26-0007", scrub=scrub) == 2
    assert mime.body_of(mime.parse(fresh(digest).source.raw)) == "Case 26-0007, [erased]: overdue\n"
    assert fresh(reply).body == "I will call [erased].\n"
    assert "Peña" in fresh(namesake).body
