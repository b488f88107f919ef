import pytest
from django.test import Client

from accounts.models import Contact
from complaints.services import intake, notes
from complaints.services.work import activities, answers, closing, fixes
from complaints.services.work.letters import status_url
from core import events
from core.models import Submission
from notifications.inbox.filing import file_mail
from notifications.models import Message
from tests.support.cases import fresh
from tests.support.imap import auto_reply_to, reply_to
from tests.support.people import client_of
from tests.support.smtp import links_in
from tests.support.work import fail_remedies, fix, today_lines, withdraw


@pytest.fixture
def link(case, settings):
    settings.RFDOCKET_BASE_URL = ""
    return status_url(case)


def test_every_mail_to_the_complainant_holds_the_same_working_link(staff, case, smtp_server):
    fix(staff, case)
    smtp_server.deliver()
    [url] = {url for mail in smtp_server.to(case.email) for url in links_in(mail)}
    assert "Is the interference gone?" in Client().get(url, SERVER_NAME="localhost").text


def test_the_page_shows_the_status_and_nothing_that_staff_typed(staff, case, link):
    notes.add_note(actor=staff, case=case, text="SECRET note", shared=True)
    activities.record_activity(actor=staff, case=case, kind="visit", text="SECRET finding")
    fail_remedies(staff, case)
    page = Client().get(link).text
    assert "We made a site visit" in page
    assert "The remedy costs you nothing." in page
    for hidden in ("SECRET", "$", "No filter is enough", str(staff), "MILL-A"):
        assert hidden not in page


def test_only_a_post_confirms_the_fix(staff, case, link):
    fix(staff, case)
    Client().get(link, {"answer": "confirmed"})
    assert fresh(case).step == "believed_fixed"

    page = Client().post(link, {"answer": "confirmed", "text": "Clear now."}, follow=True)
    assert "Thank you" in page.text
    assert fresh(case).step == "confirmed_fixed"
    assert today_lines(staff) == [("WAITING", "Household 1 confirms the fix", "Read it")]


def test_a_double_click_answers_once_and_stores_no_link(staff, case, link):
    fix(staff, case)
    answer = {"answer": "not_fixed", "csrfmiddlewaretoken": "drawn once"}
    assert [Client().post(link, answer).status_code for _ in range(2)] == [302, 302]
    assert case.activities.filter(by_complainant=True).count() == 1
    assert "link" not in Submission.objects.get().next_url


def test_not_fixed_puts_the_case_back_and_is_on_today_until_read(staff, case, link):
    fix(staff, case)
    Client().post(link, {"answer": "not_fixed", "text": "Worse <b>than</b> ever."})
    assert fresh(case).step == "investigating"
    assert today_lines(staff) == [("NOW", "Household 1 says that it is not fixed", "Read it")]
    assert "Worse &lt;b&gt;than" in client_of(staff).get(case.get_absolute_url()).text

    client_of(staff).post(f"/cases/{case.pk}/mark-read/")
    assert today_lines(staff) == []


def test_there_is_nothing_to_answer_before_a_fix(case, link):
    page = Client().post(link, {"answer": "confirmed"})
    assert "has moved on" in page.text
    assert fresh(case).step == "new"


def test_after_a_resolved_case_closes_the_complainant_can_object_once(staff, case, link):
    fix(staff, case)
    fixes.confirm_fix(actor=staff, case=case)
    closing.close_case(actor=staff, case=case, kind="resolved")
    for _ in range(2):
        Client().post(link, {"answer": "not_fixed"})
    assert not fresh(case).is_open
    assert today_lines(staff) == [("NOW", "Household 1 says that it is not fixed", "Read it")]


def test_a_withdrawn_case_says_why_and_asks_nothing(staff, case, link):
    withdraw(staff, case)
    page = Client().get(link).text
    assert "You withdrew it." in page
    assert "<button" not in page


def test_the_complainants_confirmation_lifts_a_stop_that_was_due(staff, case, link):
    record = fail_remedies(staff, case)
    fix(staff, case)
    Client().post(link, {"answer": "confirmed"})
    record.refresh_from_db()
    assert record.state == "averted"


def test_correcting_the_address_ends_the_link_that_went_to_the_wrong_one(staff, case, link):
    case = intake.correct_facts(actor=staff, case=case, email="right@example.org")
    assert Client().get(link).status_code in (404, 410)
    assert Client().get(status_url(case)).status_code == 200


def test_without_a_mailbox_replies_go_to_the_licensee(staff, case, smtp_server, settings):
    Contact.objects.filter(licensee=case.licensee).delete()
    Contact.objects.create(
        licensee=case.licensee, name="Desk", email="desk@alpine.example", gets_case_mail=True
    )
    assert smtp_server.deliver()[0]["Reply-To"]
    fix(staff, case)
    assert [mail["Reply-To"] for mail in smtp_server.deliver()] == ["desk@alpine.example"]
    settings.IMAP_URL = "imap://127.0.0.1"
    case = intake.correct_facts(actor=staff, case=case, email="right@example.org")
    smtp_server.deliver()
    [mail] = smtp_server.to(case.email)
    assert (mail["Reply-To"], "rfdocket@localhost" in mail["From"]) == (None, True)


def test_an_automatic_answer_that_may_matter_is_on_today(staff, shared_case):
    receipt, headers = Message.objects.get(kind="receipt"), {"Auto-Submitted": "auto-replied"}
    file_mail(bytes(reply_to(receipt, "This mailbox is closed.", headers=headers)))
    assert [line[2] for line in today_lines(staff)] == ["Read it"]


def test_a_reply_is_filed_once_and_is_on_today_until_read(staff, viewer, neighbour, shared_case):
    receipt = Message.objects.get(kind="receipt")
    reply = bytes(reply_to(receipt, "It is worst on channel 4."))
    for mail in (reply, reply, bytes(auto_reply_to(receipt))):
        file_mail(mail)

    title = f"{shared_case.email} replied about {shared_case}"
    assert today_lines(staff) == [("WAITING", title, "Read it")]
    assert today_lines(neighbour) == today_lines(viewer) == []
    assert "worst on channel 4" not in client_of(neighbour).get(shared_case.get_absolute_url()).text
    assert shared_case.reference in client_of(staff).get("/cases/replies/").text

    answers.mark_read(actor=staff, case=shared_case)
    assert today_lines(staff) == []
    assert "Every reply has been read" in client_of(staff).get("/cases/replies/").text


def test_each_licensee_reads_a_shared_reply_for_itself(staff, neighbour, shared_case):
    fix(neighbour, shared_case)
    file_mail(bytes(reply_to(Message.objects.get(kind="complainant_fixed"))))
    events.run_pending()
    answers.mark_read(actor=neighbour, case=shared_case)
    assert (len(today_lines(staff)), len(today_lines(neighbour))) == (1, 0)
