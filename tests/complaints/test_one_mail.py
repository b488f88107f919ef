"""One action makes at most one mail for each reader."""

import re
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction

from accounts.models import Contact
from complaints import joined_mail, letters
from complaints.models.cases import Complaint
from complaints.models.work import Reply
from complaints.services.decisions import send_determination
from complaints.services.work import standing
from core.access import COMMAND_LINE
from core.actions import action
from core.events import run_pending
from dashboard import sweep
from notifications import mime, selectors
from notifications.inbox.filing import file_mail
from notifications.joined import mentions
from notifications.models import Letter, Message
from notifications.services import Draft
from stations.models.sites import Transmitter
from tests.support.cases import fresh, log_case
from tests.support.costs import spend
from tests.support.people import api_of, client_of
from tests.support.stations import make_transmitter

pytestmark = pytest.mark.django_db
BAYSIDE = "desk@bayside.example"
SIGNED = re.compile(r"/link/\S+/\d+-[0-9a-f]{32}/")


@pytest.fixture
def tower(alpine, bayside):
    """Alpine and Bayside, which has no users, share Mill Hill."""
    for licensee in (alpine, bayside):
        make_transmitter(licensee, f"MILL-{licensee.name[0]}", power={date(1999, 1, 1): 1000})
    run_pending()


def log(licensee, count=1):
    cases = []
    for number in range(count):
        with action():
            cases.append(log_case(licensee, complainant=f"Pat Household{number}", email=""))
            run_pending()
    return cases


def mail_of(act):
    last = Message.objects.order_by("id").last()
    with action():
        act()
        run_pending()
    return list(Message.objects.filter(pk__gt=last.pk if last else 0).order_by("to"))


def remove(name, user):
    pk = Transmitter.objects.get(name=name).pk
    answer = api_of(user).delete(f"/api/v1/transmitters/{pk}/", {"reason": "Never built"})
    assert answer.status_code == 204, answer.data


def sent_text(message):
    return "\n".join(mime.texts_of(mime.parse(message.source.raw)))


def pending(licensee, topic):
    body = f"To {licensee}:\n\n$12.00 waits for you.\n\nhttps://docket.example/link/x/1-abc/\n"
    return Draft(
        key=f"pending:{topic}",
        kind="pending",
        to=BAYSIDE,
        subject="$12.00 is pending",
        body=body,
        topic=topic,
        licensee_id=licensee.pk,
    )


@pytest.mark.django_db(transaction=True)
def test_removing_a_transmitter_under_21_cases_sends_each_reader_one_mail(tower, alpine, manager):
    cases = log(alpine, 21)
    for case in cases[:3]:
        spend(case, "100", alpine)
    before = Message.objects.count()
    remove("MILL-A", manager)
    sent = Message.objects.order_by("id")[before:]
    assert sorted(one.to for one in sent) == ["desk@alpine.example", BAYSIDE]
    for message in sent:
        assert all(f"case {case.reference}:" in message.body for case in cases)
        assert "Household" not in sent_text(message)
    ours, theirs = sorted(sent, key=lambda one: one.to)
    assert all(case.get_absolute_url() in ours.body for case in cases)
    assert len({url for url in SIGNED.findall(sent_text(theirs)) if "/share/" in url}) == 21
    assert ours.body.startswith("To Alpine Wireless:")
    assert "It is pending" in " ".join(theirs.body.split())
    assert "your share is now $100.00" in theirs.body
    assert not Letter.objects.filter(message=None).exists()


def test_a_lone_letter_goes_as_it_is(tower, alpine, manager):
    [case] = log(alpine)
    message = Message.objects.get(to="desk@alpine.example")
    [draft] = letters.determination(case, [alpine.pk])
    assert (message.kind, message.subject, message.topic, message.body) == (
        draft.kind,
        draft.subject,
        draft.topic,
        draft.body,
    )
    assert mail_of(lambda: letters.send([draft])) == []


def test_letters_about_one_case_make_one_mail_that_keeps_them_all(tower, alpine, bayside, client):
    [case] = log(alpine)
    message = Message.objects.get(to=BAYSIDE)
    assert (message.kind, message.topic) == ("determination", f"complaint:{case.pk}")
    assert message.subject == f"Case {case}: you are responsible for the remedy"
    assert (message.licensee_id, message.shared_with) == (alpine.pk, bayside.pk)
    assert "THE CONDITIONS" in message.body
    assert client.get(SIGNED.search(sent_text(message))[0]).status_code == 200
    assert not SIGNED.search(message.body)
    assert not Letter.objects.exclude(body="", to="").exists()


def test_each_case_shows_that_its_parties_were_told(tower, alpine, manager):
    case, _ = log(alpine, 2)
    _, joined = mail_of(lambda: remove("MILL-A", manager))
    page = client_of(manager).get(case.get_absolute_url()).text
    assert f'href="{joined.get_absolute_url()}">Revised: case {case}: you are responsible' in page
    listed = api_of(manager).get("/api/v1/messages/", {"topic": f"complaint:{case.pk}"})
    assert joined.pk in [row["id"] for row in listed.data["results"]]
    with pytest.raises(ValidationError, match="has been sent this determination"):
        send_determination(actor=manager, case=fresh(case))


def test_a_receiver_reads_neither_anothers_cases_nor_links(tower, alpine, cedar, manager, outsider):
    [ours], [theirs] = log(alpine), log(cedar)
    [joined] = [one for one in mail_of(lambda: remove("MILL-A", manager)) if one.to == BAYSIDE]
    assert ours.reference in joined.body
    assert theirs.reference in joined.body
    assert "Reply-To" not in mime.parse(joined.source.raw)
    for user, own, other in ((manager, ours, theirs), (outsider, theirs, ours)):
        assert client_of(user).get(joined.get_absolute_url()).status_code == 404
        page = client_of(user).get(own.get_absolute_url()).text
        assert f"Revised: case {own}: you are responsible" in page
        assert f"ase {other}" not in page


def test_a_long_list_keeps_every_link_in_a_file(tower, alpine, manager, monkeypatch):
    monkeypatch.setattr(joined_mail, "CASES_IN_THE_BODY", 2)
    log(alpine, 4)
    _, joined = mail_of(lambda: remove("MILL-A", manager))
    assert joined.body.count("Received by") == 2
    assert len(set(SIGNED.findall(sent_text(joined)))) == 4
    [file] = selectors.attachments_of(joined)
    assert file.content.decode().count("/link/[hidden]") == 4


def test_a_facility_that_must_stop_leads(tower, alpine, bayside):
    first, last = log(alpine, 2)
    facility = Transmitter.objects.get(name="MILL-B")
    Complaint.objects.filter(pk=last.pk).update(offending_transmitter=facility)

    def act():
        letters.send(letters.release(first, [bayside.pk]))
        standing.begin(COMMAND_LINE, fresh(last), "Every filter failed")

    [joined] = [one for one in mail_of(act) if one.to == BAYSIDE]
    assert re.fullmatch(rf".*MILL-B.*stop.*\({last}\), and news of 1 more case", joined.subject)
    assert joined.body.index("MUST STOP") < joined.body.index(f"({last})")
    assert joined.body.index(f"({last})") < joined.body.index(f"case {first}")
    assert "Every filter failed" not in joined.body


@pytest.mark.parametrize("count", [1, 2])
def test_what_is_pending_survives_whole(tower, alpine, bayside, manager, count):
    cases = log(alpine, count)
    topic = f"complaint:{cases[0].pk}" if count == 1 else f"licensee:{bayside.pk}"
    draft = pending(bayside, topic)
    _, joined = mail_of(lambda: (letters.send([draft]), remove("MILL-A", manager)))
    assert draft.body in sent_text(joined).replace("\r\n", "\n")
    assert joined not in selectors.messages(manager)
    assert joined in [one.message for one in mentions(manager, f"complaint:{cases[0].pk}")]


def test_the_sweep_finishes_for_a_process_that_died(tower, alpine, manager):
    cases = log(alpine, 2)
    before = Message.objects.count()
    with action() as dying:
        letters.send(letters.release(cases[0], [alpine.pk]))
        remove("MILL-A", manager)
        dying.at_end.clear()
    assert Message.objects.count() == before
    letters.post_leftovers()
    assert Message.objects.count() == before, "its handlers have yet to run"
    for _ in range(2):
        assert sweep.run() == {}
        assert Message.objects.count() == before + 2


def test_letters_of_a_write_that_is_undone_are_not_sent(tower, alpine):
    [case] = log(alpine)

    def act():
        with transaction.atomic():
            letters.send(letters.release(case, [alpine.pk]))
            transaction.set_rollback(True)

    assert mail_of(act) == []


def test_a_contact_that_changed_meanwhile_gets_no_link(tower, alpine, bayside):
    cases = log(alpine, 2)

    def act():
        letters.send(*(letters.release(case, [bayside.pk]) for case in cases))
        Contact.objects.filter(licensee=bayside).update(email="new@bayside.example")

    [joined] = mail_of(act)
    assert not SIGNED.search(sent_text(joined))


def test_a_reply_to_a_list_is_filed_under_a_case(tower, alpine, manager):
    first, _ = log(alpine, 2)
    _, joined = mail_of(lambda: remove("MILL-A", manager))
    file_mail(
        f"From: {BAYSIDE}\r\nIn-Reply-To: {joined.message_id}\r\nSubject: No\r\n\r\nNo.".encode()
    )
    run_pending()
    assert Reply.objects.get(licensee=alpine).complaint == first
