"""Bayside loses its part in Alpine's case, or Alpine's trust, and with it the case's mail."""

from datetime import timedelta

import pytest
import time_machine
from django.core.exceptions import ValidationError
from django.utils import timezone

from accounts.models import User
from complaints.models.trust import Trust
from complaints.services.work import fixes, shutdown
from core.events import run_pending
from dashboard.digest import send_digests
from notifications import selectors
from notifications.inbox.filing import file_mail
from notifications.models import Incoming, Message
from notifications.services import try_again
from tests.support.cases import fresh, log_case
from tests.support.costs import blame
from tests.support.imap import reply_to
from tests.support.people import api_of, client_of
from tests.support.smtp import text_of
from tests.support.stations import make_transmitter
from tests.support.work import fix

NAME, DESK = "Zofia Quistgaard", "desk@bayside.example"


@pytest.fixture
def log(smtp_server, alpine, bayside, staff, neighbour):
    make_transmitter(alpine, "MILL-A")
    make_transmitter(bayside, "MILL-B")

    def log():
        case = log_case(alpine, staff, complainant=NAME, email="zofia@example.org")
        run_pending()
        return case

    return log


@pytest.fixture
def case(log):
    return log()


def all_mail_of(user):
    """Every way to read mail: the lists, their exports, and each mail's page, API row and file."""
    paths = [f"/mail/{part}{query}" for part in ("", "received/") for query in ("", "?export=csv")]
    for model, page in ((Message, "/mail"), (Incoming, "/mail/received")):
        paths += [f"{page}/{row.pk}/{end}" for row in model.objects.all() for end in ("", "eml/")]
    client, api = client_of(user), api_of(user)
    answers = [client.get(path) for path in paths]
    answers += [api.get(f"/api/v1/{name}/") for name in ("messages", "incoming-mail")]
    return b"".join(answer.getvalue() for answer in answers).decode().lower()


def kinds_read_by(user):
    return set(selectors.messages(user).values_list("kind", flat=True))


def test_a_released_licensee_keeps_only_the_news_of_its_release(
    case, staff, neighbour, smtp_server
):
    fix(neighbour, case)
    fixes.mark_not_fixed(staff, fresh(case), "Still bad", case.licensee.today)
    shutdown.declare_remedies_failed(actor=staff, case=case, reason=f"{NAME} has had enough.")
    smtp_server.deliver()
    for message in selectors.messages(neighbour):
        file_mail(bytes(reply_to(message, f"About {NAME}")))
    run_pending()
    assert {"determination", "complainant_fixed", "shutdown"} <= kinds_read_by(neighbour)
    assert "zofia" in all_mail_of(neighbour)
    receivers = set(selectors.messages(staff))

    blame(case, "MILL-A")
    assert kinds_read_by(neighbour) == {"release"}
    assert not selectors.incoming(neighbour).exists()
    assert "zofia" not in all_mail_of(neighbour)
    assert "you no longer have a part" in all_mail_of(neighbour)
    assert receivers < set(selectors.messages(staff))

    blame(case, "MILL-B")
    api_of(staff).post(f"/api/v1/complaints/{case.pk}/disclose/")
    assert "complainant_fixed" in kinds_read_by(neighbour)


def test_what_is_still_queued_never_reaches_it_but_the_complainants_letter_goes(
    case, neighbour, smtp_server
):
    fix(neighbour, case)
    blame(case, "MILL-A")
    smtp_server.deliver()
    [release] = smtp_server.to(DESK)
    assert "no longer have a part" in release["Subject"]
    assert NAME not in text_of(release)
    assert Message.objects.get(kind="complainant_fixed").state == "accepted"


def test_a_refused_mail_is_not_tried_again(log, staff, smtp_server):
    smtp_server.refusals[DESK] = "550 5.1.1 No such user"
    case = log()
    smtp_server.deliver()
    refused = Message.objects.get(to=DESK)
    blame(case, "MILL-A")
    with pytest.raises(ValidationError, match="may no longer read it"):
        try_again(actor=staff, message=refused)
    assert Message.objects.get(pk=refused.pk).dismissed


def test_its_digests_of_the_case_go_too(case, neighbour, smtp_server):
    smtp_server.deliver()
    file_mail(bytes(reply_to(Message.objects.get(to=DESK), f"About {NAME}")))
    run_pending()
    User.objects.filter(pk=neighbour.pk).update(wants_digest=True)
    send_digests()
    with time_machine.travel(timezone.now() + timedelta(hours=38)):
        send_digests()
    assert "digest" in kinds_read_by(neighbour)
    blame(case, "MILL-A")
    assert "digest" not in kinds_read_by(neighbour)
    assert Message.objects.get(kind="digest").state == "cancelled"


def test_the_end_of_trust_hides_what_was_written_before_it(
    log, case, alpine, bayside, neighbour, smtp_server
):
    smtp_server.deliver()
    assert "zofia" in all_mail_of(neighbour)
    Trust.objects.create(receiver=alpine, licensee=bayside, granted=False, decided_by="Alpine")
    assert "zofia" not in all_mail_of(neighbour)
    later = log()
    assert [one.topic for one in selectors.messages(neighbour)] == [f"complaint:{later.pk}"]
