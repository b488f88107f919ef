"""Cobalt, a rival, changes the contacts of Delta, which has no users and shares Alpine's case."""

import io
from datetime import date
from urllib.parse import urlsplit

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError, call_command
from django.test import Client
from playwright.sync_api import expect

from accounts.links import Purpose
from accounts.selectors import reply_address
from accounts.services import passwords, people
from accounts.services.contact_changes import confirm_contact
from accounts.services.licensees import add_contact, change_contact, remove_contact
from accounts.vouching import address_is_confirmed, link_is_confirmed
from complaints.agenda.contacts import needs_attention
from complaints.models.costs import Standing
from complaints.services.party_links import revoke_party_link, send_party_link
from complaints.services.standings import invite_to_cover
from core.access import COMMAND_LINE
from core.audit import topic_of
from notifications.models import Message
from tests.support.browser import accessibility_faults, sign_in
from tests.support.cases import log_case
from tests.support.costs import shared_case, spend
from tests.support.people import api_of, client_of, make_licensee, make_user
from tests.support.smtp import links_in, text_of

REAL, RIVALS = "desk@delta.example", "delta@cobalt.example"
ACCEPT = {"answer": "accepted", "name": "Robin", "version": 5000}
OTHER_PURPOSE = Purpose("other", route="party-link", lifetime=None)


def links_by_address(smtp_server):
    found = {}
    for mail in smtp_server.deliver():
        for link in links_in(mail):
            if "/link/share/" in link:
                address = mail["To"].addresses[0].addr_spec
                found.setdefault(address, set()).add(urlsplit(link).path)
    return found


def only_link(smtp_server, address):
    [(to, [link])] = links_by_address(smtp_server).items()
    assert to == address
    return link


def accepts(link):
    Client().post(link, ACCEPT)
    return bool(Standing.objects.filter(answer="accepted").update(answer=""))


def is_dead(link):
    return Client().get(link).status_code == 410


@pytest.fixture
def delta(db):
    return make_licensee("Delta Telecom")


@pytest.fixture
def contact(delta):
    return delta.contacts.get()


@pytest.fixture
def cobalt(db):
    return make_user(make_licensee("Cobalt Mobile"), "manager")


@pytest.fixture
def case(smtp_server, alpine, delta, manager):
    case = shared_case(alpine, delta)
    spend(case, "100.00", alpine, actor=manager)
    return case


@pytest.fixture
def link(case, smtp_server):
    return only_link(smtp_server, REAL)


def test_cobalt_changes_deltas_contact_and_the_old_address_is_told_once(
    link, contact, cobalt, smtp_server
):
    api_of(cobalt).patch(f"/api/v1/licensee-contacts/{contact.pk}/", {"email": RIVALS})
    [mail] = smtp_server.deliver()
    assert REAL in mail["To"]
    told = " ".join(text_of(mail).split())
    assert f"Cobalt manager of Cobalt Mobile has changed it to {RIVALS}" in told
    assert "no longer work" in told
    assert is_dead(link)
    notice = Message.objects.get(kind="contact_changed")
    assert api_of(cobalt).get(f"/api/v1/messages/{notice.pk}/").status_code == 404


def test_cobalt_gets_deltas_link_which_accepts_nothing_and_ends_when_delta_gets_an_account(
    case, link, contact, cobalt, alpine, delta, manager, smtp_server
):
    change_contact(actor=cobalt, contact=contact, email=RIVALS)
    send_party_link(actor=manager, case=case, licensee=delta)
    stolen = only_link(smtp_server, RIVALS)
    assert "has not yet confirmed" in Client().get(stolen).text
    assert "must first confirm the address" in Client().post(stolen, ACCEPT).text
    assert not Standing.objects.exists()
    people.invite(actor=COMMAND_LINE, licensee=delta, email="new@delta.example", by_hand=True)
    assert is_dead(stolen)
    assert smtp_server.deliver() == []


def test_the_receiver_confirms_from_today_and_a_working_link_follows(
    link, contact, cobalt, manager, staff, neighbour, smtp_server
):
    change_contact(actor=cobalt, contact=contact, email="moved@delta.example")
    assert links_by_address(smtp_server) == {}
    assert [needs_attention(user) for user in (cobalt, staff, neighbour)] == [[], [], []]
    [line] = needs_attention(manager)
    assert line.detail.startswith("Cobalt manager of Cobalt Mobile entered moved@delta.example")
    assert "2026" in line.detail
    client = client_of(manager)
    assert line.url in client.get("/").text
    client.post(line.url, {"version": 2})
    assert accepts(only_link(smtp_server, "moved@delta.example"))
    assert needs_attention(manager) == []
    assert is_dead(link)


def test_confirming_sends_one_mail_with_every_case_and_what_is_pending(
    link, alpine, contact, cobalt, manager, smtp_server
):
    log_case(alpine, manager)
    change_contact(actor=cobalt, contact=contact, email="moved@delta.example")
    smtp_server.deliver()
    confirm_contact(actor=manager, contact=contact)
    [mail] = smtp_server.deliver()
    paths = {urlsplit(url).path for url in links_in(mail)}
    assert sorted(path.split("/")[2] for path in paths) == ["share", "share", "statement"]
    assert {Client().get(path).status_code for path in paths} == {200}


def test_the_new_address_gets_the_details_only_once_it_is_confirmed(
    link, alpine, contact, cobalt, manager, smtp_server
):
    change_contact(actor=cobalt, contact=contact, email=RIVALS)
    log_case(alpine, manager, complainant="Zofia Quistgaard", phone="816-555-0142")
    theirs = only_link(smtp_server, RIVALS)
    seen = [Client().get(theirs).text, *map(text_of, smtp_server.to(RIVALS))]
    assert not [word for word in ("Zofia", "555-0142", "household1@") if word in " ".join(seen)]
    confirm_contact(actor=manager, contact=contact)
    page = Client().get(theirs).text
    assert "Zofia Quistgaard" in page
    assert "816-555-0142" in page


def test_many_addresses_make_one_line(case, delta, cobalt, manager):
    for number in range(7):
        add_contact(actor=cobalt, licensee=delta, name="Desk", email=f"{number}@cobalt.example")
    [line] = needs_attention(manager)
    assert line.title.startswith("7 addresses")
    assert client_of(manager).get(line.url).text.count("Check it<") == 7


def test_a_confirmation_holds_for_the_licensee_that_gave_it(
    contact, delta, cobalt, manager, neighbour, administrator
):
    def confirmed_for():
        users = (cobalt, manager, neighbour)
        return [address_is_confirmed(delta.pk, RIVALS.upper(), by=u.licensee_id) for u in users]

    change_contact(actor=cobalt, contact=contact, email=RIVALS)
    assert confirmed_for() == [True, False, False]
    change_contact(actor=manager, contact=contact, email=RIVALS, phone="555-0100")
    assert confirmed_for() == [True, False, False]
    url = f"/api/v1/licensee-contacts/{contact.pk}/"
    seen_by_rival = [api_of(cobalt).get(url).json(), history_of(delta, cobalt)]
    assert api_of(manager).get(url).json()["is_confirmed"] is False
    assert api_of(manager).post(f"{url}confirm/").json()["is_confirmed"] is True
    assert confirmed_for() == [True, True, False]
    assert [api_of(cobalt).get(url).json(), history_of(delta, cobalt)] == seen_by_rival
    confirm_contact(actor=administrator, contact=contact)
    assert confirmed_for() == [True, True, True]


def history_of(licensee, user):
    return api_of(user).get(f"/api/v1/licensees/{licensee.pk}/history/").json()


def test_the_command_line_confirms_for_all(contact, delta, cobalt, alpine):
    change_contact(actor=cobalt, contact=contact, email=RIVALS)
    with pytest.raises(CommandError, match="no contact with the address"):
        call_command("confirm_contact", REAL, licensee=delta.name)
    call_command("confirm_contact", RIVALS, licensee=delta.name, stdout=io.StringIO())
    assert address_is_confirmed(delta.pk, RIVALS, by=alpine.pk)


def test_an_address_swapped_while_the_manager_looks_is_not_confirmed(
    contact, delta, cobalt, manager, staff
):
    seen = change_contact(actor=cobalt, contact=contact, email="moved@delta.example")
    change_contact(actor=cobalt, contact=contact, email=RIVALS)
    url = f"/licensees/contacts/{contact.pk}/confirm/"
    assert (
        "changed since you saw it" in client_of(manager).post(url, {"version": seen.version}).text
    )
    with pytest.raises(PermissionDenied):
        confirm_contact(actor=staff, contact=contact)
    assert not address_is_confirmed(delta.pk, RIVALS, by=manager.licensee_id)


def test_nobody_else_confirms_for_a_licensee_that_has_users(contact, delta, cobalt, manager):
    change_contact(actor=cobalt, contact=contact, email=RIVALS)
    own = make_user(delta, "manager")
    with pytest.raises(ValidationError, match="has its own users"):
        confirm_contact(actor=manager, contact=contact)
    change_contact(actor=own, contact=contact)
    assert address_is_confirmed(delta.pk, RIVALS, by=manager.licensee_id)


@pytest.mark.parametrize("cover_up", [None, {"email": REAL}, {"gets_case_mail": False}])
def test_a_link_that_reached_cobalt_never_turns_good(
    case, link, delta, cobalt, manager, smtp_server, cover_up
):
    added = add_contact(actor=cobalt, licensee=delta, name="Desk", email=RIVALS)
    assert accepts(link), "Until it is mailed again, only Delta has it."
    send_party_link(actor=manager, case=case, licensee=delta)
    assert links_by_address(smtp_server) == {REAL: {link}, RIVALS: {link}}
    assert not accepts(link)
    if cover_up:
        change_contact(actor=cobalt, contact=added, **cover_up)
    else:
        remove_contact(actor=cobalt, contact=added)
    assert is_dead(link)
    assert accepts(only_link(smtp_server, REAL))


def test_an_address_that_the_receiver_types_gets_a_fresh_link_at_once(
    link, contact, manager, smtp_server
):
    change_contact(actor=manager, contact=contact, email="moved@delta.example")
    assert accepts(only_link(smtp_server, "moved@delta.example"))
    assert is_dead(link)


def test_a_new_name_phone_or_letter_case_ends_nothing(link, contact, cobalt, smtp_server):
    change_contact(actor=cobalt, contact=contact, name="Robin", phone="1", email=REAL.upper())
    assert smtp_server.deliver() == []
    assert accepts(link)


def test_a_link_that_the_receiver_revoked_is_not_sent_again(
    case, link, contact, delta, cobalt, manager, smtp_server
):
    revoke_party_link(actor=manager, case=case, licensee=delta)
    change_contact(actor=cobalt, contact=contact, email=RIVALS)
    confirm_contact(actor=manager, contact=contact)
    spend(case, "10.00", case.licensee, actor=manager)
    assert links_by_address(smtp_server) == {}


def test_links_of_any_purpose_end_but_only_that_licensees(contact, delta, alpine, cobalt):
    theirs = OTHER_PURPOSE.issue("licensee:1", holder=topic_of(delta))
    ours = OTHER_PURPOSE.issue("licensee:1", holder=topic_of(alpine))
    assert link_is_confirmed(theirs, by=alpine.pk)
    remove_contact(actor=cobalt, contact=contact)
    theirs.refresh_from_db()
    assert list(OTHER_PURPOSE.live("licensee:1")) == [ours]
    assert not link_is_confirmed(theirs, by=alpine.pk)


def test_a_complainants_reply_does_not_go_to_cobalt(contact, delta, cobalt):
    assert reply_address(delta.pk) == REAL
    change_contact(actor=cobalt, contact=contact, email=RIVALS)
    assert reply_address(delta.pk) == ""


def test_an_administrator_is_asked_for_a_receiver_with_no_users(
    contact, delta, cobalt, administrator, manager
):
    log_case(delta)
    change_contact(actor=cobalt, contact=contact, email=RIVALS)
    assert (len(needs_attention(administrator)), needs_attention(manager)) == (1, [])


class TestInvitations:
    @pytest.fixture
    def case(self, smtp_server, alpine, delta, manager):
        alpine.voluntary_policy = True
        alpine.save()
        case = shared_case(alpine, delta, received=date(2025, 7, 1))
        invite_to_cover(actor=manager, case=case, licensee=delta)
        return case

    def test_an_unconfirmed_address_cannot_join(
        self, case, link, contact, delta, cobalt, manager, smtp_server
    ):
        change_contact(actor=cobalt, contact=contact, email=RIVALS)
        invite_to_cover(actor=manager, case=case, licensee=delta)
        theirs, join = only_link(smtp_server, RIVALS), {"answer": "join", "name": "Robin"}
        assert "must first confirm" in Client().post(theirs, join).text
        assert Standing.objects.get().invitation == "sent"
        confirm_contact(actor=manager, contact=contact)
        Client().post(theirs, join)
        assert Standing.objects.get().invitation == "joined"

    def test_one_ended_by_an_account_is_sent_again_and_outlasts_the_next_user(
        self, link, delta, smtp_server
    ):
        invite = {"actor": COMMAND_LINE, "licensee": delta, "role": "manager", "by_hand": True}
        user, _ = people.invite(email="first@delta.example", **invite)
        passwords.change_password(actor=user, password="a different long phrase")
        fresh = only_link(smtp_server, REAL)
        people.invite(email="second@delta.example", **invite)
        assert (is_dead(link), is_dead(fresh)) == (True, False)


def test_confirming_in_a_browser(
    site, page, link, case, contact, delta, cobalt, manager, smtp_server
):
    change_contact(actor=cobalt, contact=contact, email="moved@delta.example")
    send_party_link(actor=manager, case=case, licensee=delta)
    theirs = site + only_link(smtp_server, "moved@delta.example")
    page.goto(theirs)
    expect(page.get_by_text("has not yet confirmed")).to_be_visible()
    sign_in(page, site, manager)
    page.goto(f"{site}/licensees/contacts/")
    assert accessibility_faults(page) == []
    page.goto(site)
    page.get_by_role("link", name="Check it").click()
    expect(page.get_by_text("Cobalt manager of Cobalt Mobile")).to_be_visible()
    assert accessibility_faults(page) == []
    page.get_by_role("button", name="Confirm the address").click()
    expect(page.get_by_text("The address is confirmed.")).to_be_visible()
    page.goto(theirs)
    expect(page.get_by_text("has not yet confirmed")).to_have_count(0)
