from datetime import date, timedelta
from urllib.parse import urlsplit

import pytest
import time_machine
from django.core.exceptions import PermissionDenied, ValidationError
from django.test import Client
from django.utils import timezone

from complaints.agenda.costs import needs_attention
from complaints.models.cases import Note
from complaints.models.costs import Standing
from complaints.selectors.shares import case_costs
from complaints.services.party_links import revoke_party_link, send_party_link
from complaints.services.standings import answer_invitation, invite_to_cover, reply_to_dispute
from core.events import run_pending
from notifications.models import Message
from tests.support.costs import balances, blame, shared_case, shares, spend
from tests.support.people import client_of
from tests.support.smtp import links_in, text_of

ACCEPT = {"answer": "accepted", "name": "Robin", "version": 5000}
DISPUTE = ACCEPT | {"answer": "disputed", "comment": "We were <off> that week"}


def new_links(smtp_server):
    found = (link for mail in smtp_server.deliver() for link in links_in(mail))
    return {urlsplit(link).path for link in found if "/link/share/" in link}


@pytest.fixture
def case(smtp_server, alpine, bayside, staff):
    case = shared_case(alpine, bayside)
    spend(case, "100.00", alpine, actor=staff)
    return case


@pytest.fixture
def link(case, smtp_server):
    [path] = new_links(smtp_server)
    return path


def status(case, licensee):
    return case_costs(case).share_of(licensee.pk).status


def test_the_link_goes_only_to_a_licensee_with_no_account_and_staff_cannot_read_it(
    link, smtp_server
):
    holders = {mail["To"] for mail in smtp_server.messages if link in text_of(mail)}
    assert [address.endswith("<desk@bayside.example>") for address in holders] == [True]
    assert not any(link in message.body for message in Message.objects.all())


def test_it_shows_the_case_and_the_share_but_no_notes(case, link, alpine):
    Note.objects.create(complaint=case, licensee=alpine, text="Between us", shared=True)
    page = Client().get(link).text
    assert all(text in page for text in ("share the cost", "Snow on every", "$50.00", "200 m"))
    assert "Between us" not in page
    assert not Standing.objects.exists()


def test_an_acceptance_holds_only_for_the_amount_that_was_seen(case, link, alpine, bayside):
    Client().post(link, ACCEPT)
    assert status(case, bayside) == "Accepted"
    assert Standing.objects.get().answered_by == "Robin of Bayside Broadband, by link"
    spend(case, "20.00", alpine)
    assert status(case, bayside) == "Accepted at $50.00"
    page = Client().post(link, ACCEPT).text
    assert "changed from $50.00 to $60.00" in page
    assert 'name="version" value="6000"' in page
    assert status(case, bayside) == "Accepted at $50.00"


def test_a_dispute_reaches_the_others_and_waits_on_today_for_a_reply(
    case, link, bayside, staff, smtp_server
):
    assert "Say why" in Client().post(link, DISPUTE | {"comment": ""}).text
    Client().post(link, DISPUTE)
    [told] = smtp_server.deliver()
    assert "desk@alpine.example" in told["To"]
    assert DISPUTE["comment"] in text_of(told)
    [line] = needs_attention(staff)
    assert "We were &lt;off&gt; that week" in client_of(staff).get(line.url).text
    assert "disputes its share" in client_of(staff).get(f"/statements/{bayside.pk}/").text
    assert shares(case)["Bayside"] == "50.00"

    reply_to_dispute(actor=staff, case=case, licensee=bayside, reply="Your log says otherwise")
    assert new_links(smtp_server) == {link}
    assert needs_attention(staff) == []
    assert "Your log says otherwise" in Client().get(link).text


def test_a_released_licensees_link_and_dispute_lapse(case, link, staff):
    Client().post(link, DISPUTE)
    blame(case, "MILL-A")
    answer = Client().post(link, ACCEPT)
    assert (answer.status_code, needs_attention(staff)) == (410, [])
    assert "Pat Household" not in answer.text


def test_a_link_expires(link):
    with time_machine.travel(timezone.now() + timedelta(days=91)):
        assert Client().get(link).status_code == 410


def test_a_revoked_link_stays_dead_until_someone_sends_a_new_one(
    case, link, alpine, bayside, staff, smtp_server
):
    revoke_party_link(actor=staff, case=case, licensee=bayside)
    spend(case, "20.00", alpine, actor=staff)
    blame(case, "MILL-B")
    assert (new_links(smtp_server), Client().get(link).status_code) == (set(), 410)
    send_party_link(actor=staff, case=case, licensee=bayside)
    [fresh] = new_links(smtp_server)
    assert (Client().get(fresh).status_code, Client().get(link).status_code) == (200, 410)


def test_no_link_is_sent_to_a_stranger_or_to_no_address(case, bayside, cedar, staff):
    with pytest.raises(ValidationError, match="not disclosed"):
        send_party_link(actor=staff, case=case, licensee=cedar)
    bayside.contacts.all().delete()
    with pytest.raises(ValidationError, match="no e-mail address"):
        send_party_link(actor=staff, case=case, licensee=bayside)


class TestVoluntaryCover:
    @pytest.fixture
    def case(self, smtp_server, alpine, bayside, staff):
        alpine.voluntary_policy = True
        alpine.save()
        case = shared_case(alpine, bayside, received=date(2025, 7, 1))
        spend(case, "100.00", alpine, on=date(2025, 7, 2))
        assert new_links(smtp_server) == set()
        invite_to_cover(actor=staff, case=case, licensee=bayside)
        return case

    def test_an_invited_licensee_learns_who_complained_only_by_joining(self, case, link, alpine):
        assert "Pat Household" not in Client().get(link).text
        assert shares(case) == {"Alpine": "100.00"}
        page = Client().post(link, {"answer": "join", "name": "Robin"}, follow=True).text
        run_pending()
        assert "Pat Household" in page
        assert "Alpine Wireless and Bayside Broadband cover the case voluntarily" in page
        assert balances(alpine) == {"Bayside": "50.00"}

    def test_declining_binds_it_to_nothing(self, case, link):
        page = Client().post(link, {"answer": "decline", "name": "Robin"}, follow=True).text
        run_pending()
        assert "You have declined" in page
        assert shares(case) == {"Alpine": "100.00"}

    def test_nobody_joins_for_another_or_without_a_transmitter_there(
        self, case, bayside, cedar, manager, outsider
    ):
        with pytest.raises(PermissionDenied):
            answer_invitation(actor=manager, case=case, licensee=bayside, join=True)
        with pytest.raises(PermissionDenied):
            answer_invitation(actor=outsider, case=case, licensee=cedar, join=True)
        with pytest.raises(ValidationError, match="cannot join"):
            invite_to_cover(actor=manager, case=case, licensee=cedar)


def test_a_manager_covers_one_case_without_a_standing_policy(alpine, manager):
    case = shared_case(alpine, received=date(2025, 7, 1))
    spend(case, "40.00", alpine, on=date(2025, 7, 2))
    client_of(manager).post(f"/cases/{case.pk}/costs/cover/")
    run_pending()
    assert shares(case) == {"Alpine": "40.00"}
