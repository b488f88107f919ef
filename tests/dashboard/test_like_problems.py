"""Like problems make one line on Today, with a count and one cure."""

from datetime import date

import pytest
from django.urls import reverse

from accounts.models import Contact
from accounts.services.contact_changes import confirm_contact
from accounts.services.licensees import add_contact, change_contact
from complaints import letters
from complaints.models.cases import Complaint, Party, Step
from complaints.services.determinations import reassess_all
from complaints.services.work import standing
from core.access import COMMAND_LINE
from core.actions import action
from core.events import run_pending
from dashboard import digest
from dashboard.agenda import needs_attention
from notifications.models import Message, State
from stations.models.sites import Transmitter
from tests.support.cases import fresh, log_case
from tests.support.people import client_of
from tests.support.stations import make_transmitter

pytestmark = pytest.mark.django_db
NEW = {"name": "Desk", "email": "new@bayside.example"}


def log(licensee, count, **facts):
    cases = []
    for _ in range(count):
        with action():
            cases.append(log_case(licensee, email="", **facts))
            run_pending()
    return cases


def lines(user, words):
    return [line for line in needs_attention(user) if words in line.title]


def post(user, url, data=None):
    with action():
        page = client_of(user).post(url, data or {})
        run_pending()
    return page


def do(service, **arguments):
    with action():
        result = service(**arguments)
        run_pending()
    return result


def mail_to(address):
    return Message.objects.filter(to=address)


@pytest.fixture
def uncontactable(bayside):
    make_transmitter(bayside, "MILL-B")
    bayside.contacts.all().delete()
    return bayside


def test_20_cases_of_a_neighbor_with_no_contact_make_one_line(alpine, uncontactable, manager):
    uncontactable.voluntary_policy = True
    uncontactable.save()
    make_transmitter(uncontactable, "MILL-B2", power={"2025-01-01": 1000})
    cases = log(alpine, 20, received_date=date(2025, 7, 1))
    assert all(case.is_covered for case in cases)
    assert not lines(manager, "Mail to")
    [line] = lines(manager, "told")
    assert line.title == "Bayside Broadband has not been told of 20 cases"
    assert line.action == "Add a contact"

    digest._queue(manager, date(2026, 12, 8), needs_attention(manager))
    assert Message.objects.get(kind="digest").body.count("Bayside Broadband has not") == 1

    assert post(manager, line.url, NEW | {"gets_case_mail": "on"}).status_code == 302
    [mail] = mail_to(NEW["email"])
    assert all(f"Case {case}: covered" in mail.body for case in cases)
    assert mail.body.count("/link/[hidden]") == 20
    assert not lines(manager, "told") + lines(manager, "failed")


def test_an_address_that_a_rival_adds_gets_nothing_by_itself(
    alpine, uncontactable, manager, outsider
):
    log(alpine, 2)
    contact = do(add_contact, actor=outsider, licensee=uncontactable, **NEW)
    assert not mail_to(NEW["email"])
    assert lines(manager, "told")[0].action == "Send them"
    do(confirm_contact, actor=manager, contact=contact)
    assert mail_to(NEW["email"]).count() == 1
    assert not lines(manager, "told")


def test_what_waited_can_be_sent_by_hand(alpine, uncontactable, staff, outsider):
    log(alpine, 2)
    Contact.objects.create(licensee=uncontactable, **NEW)
    [line] = lines(staff, "told")
    assert "No mail of yours is waiting" in post(outsider, line.url).text
    assert post(staff, line.url).status_code == 302
    assert mail_to(NEW["email"]).count() == 1
    assert not lines(staff, "told")


def test_a_stop_that_nobody_was_told_of_goes_with_the_rest(alpine, uncontactable, manager):
    [case] = log(alpine, 1)
    standing.begin(COMMAND_LINE, fresh(case), "Every filter failed")
    do(add_contact, actor=manager, licensee=uncontactable, **NEW)
    assert mail_to(NEW["email"]).get().kind == "shutdown"


def test_bounces_to_one_address_make_one_line_that_a_new_address_clears(alpine, bayside, manager):
    make_transmitter(bayside, "MILL-B")
    log(alpine, 7)
    mail_to("desk@bayside.example").update(state=State.BOUNCED, due_at=None)
    [line] = lines(manager, "desk@bayside.example")
    assert line.title == "7 mails to desk@bayside.example failed"
    assert "Correct the contact" in client_of(manager).get(line.url).text
    do(change_contact, actor=manager, contact=bayside.contacts.get(), email=NEW["email"])
    assert mail_to(NEW["email"]).count() == 1
    assert not lines(manager, "failed")


def test_each_receiver_deals_with_its_own_part_of_a_failed_mail(
    alpine, bayside, cedar, manager, outsider
):
    make_transmitter(bayside, "MILL-B")
    [ours], [theirs] = log(alpine, 1), log(cedar, 1)
    letters.send(*(letters.release(case, [bayside.pk]) for case in (ours, theirs)))
    joined = Message.objects.filter(topic=f"licensee:{bayside.pk}")
    joined.update(state=State.BOUNCED, due_at=None, server_reply=f"Undeliverable: {theirs}")
    [line] = lines(manager, "failed")
    page = client_of(manager).get(line.url).text
    assert ours.reference in page
    assert theirs.reference not in page + line.detail
    post(manager, line.url, {"reason": "Told them by phone"})
    assert (len(lines(manager, "failed")), len(lines(outsider, "failed"))) == (0, 1)
    assert not joined.get().dismissed
    post(outsider, line.url, {"reason": "So did we"})
    assert joined.get().dismissed


def arrive(*licensees):
    for licensee in licensees:
        make_transmitter(licensee, f"MILL-{licensee.name[0]}")
    do(reassess_all, cases=Complaint.objects.all(), cause="Station records changed.")


def test_cases_that_await_one_licensee_are_disclosed_at_once(alpine, bayside, cedar, staff):
    log(alpine, 7)
    arrive(bayside, cedar)
    first, second = lines(staff, "has not been told")
    assert first.title == "Bayside Broadband now has a part in 7 cases, and has not been told"
    assert post(staff, first.url).status_code == 302
    assert mail_to("desk@bayside.example").count() == 1
    assert lines(staff, "has not been told") == [second]
    assert set(Party.objects.filter(disclosed=False).values_list("licensee")) == {(cedar.pk,)}


def test_a_case_that_joined_the_list_unseen_is_not_disclosed(alpine, bayside, staff):
    *_, last = log(alpine, 3)
    arrive(bayside)
    last.parties.update(disclosed=True)
    [line] = lines(staff, "has not been told")
    seen = {"listed": client_of(staff).get(line.url).context["form"]["listed"].value()}
    last.parties.filter(licensee=bayside).update(disclosed=False)
    page = post(staff, line.url, seen)
    assert "The list has changed" in page.text
    assert Party.objects.filter(disclosed=False).count() == 3
    again = {"listed": page.context["form"]["listed"].value()}
    assert post(staff, line.url, again).status_code == 302


@pytest.mark.parametrize(("adopt", "outcome"), [("yes", "owed"), ("no", "not_owed")])
def test_cases_flagged_by_one_change_are_reviewed_together(alpine, manager, adopt, outcome):
    log(alpine, 7)
    Complaint.objects.update(step=Step.CLOSED, closed_date=date(2000, 1, 1))
    arrive(alpine)
    [line] = lines(manager, "review")
    assert line.title == "7 determinations need a review"
    assert "The rule now: Alpine Wireless must pay" in client_of(manager).get(line.url).text
    assert post(manager, line.url, {"adopt": adopt, "reason": "Checked"}).status_code == 302
    assert set(Complaint.objects.values_list("outcome", "review_cause")) == {(outcome, "")}


def test_cases_that_wait_for_an_on_air_date_make_one_line(alpine, staff):
    make_transmitter(alpine, power={None: 1000})
    log(alpine, 3)
    [line] = lines(staff, "cases need")
    assert line.title == "3 cases need a transmitter's on-air date"
    assert "MILL-A" in client_of(staff).get(line.url).text
    assert not lines(staff, ": needs")


def test_problems_that_each_need_their_own_cure_are_counted(alpine, staff):
    make_transmitter(alpine)
    log(alpine, 8, installed_date=None)
    for words in ("More cases are missing facts", "More of your own targets"):
        [line] = lines(staff, words)
        assert line.detail.startswith("There are ")
    assert lines(staff, "missing facts")[0].detail == "There are 8 in all."
    assert lines(staff, "missing facts")[0].url.startswith(reverse("complaint-list"))


def test_one_facility_that_must_stop_in_several_cases_makes_one_line(alpine, manager):
    make_transmitter(alpine)
    for case in log(alpine, 3, offending_transmitter=Transmitter.objects.get()):
        standing.begin(COMMAND_LINE, fresh(case), "Every filter failed")
    [line] = lines(manager, "must stop")
    assert "3 cases" in line.detail
