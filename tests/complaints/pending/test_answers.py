"""Accepting and disputing what is pending: on the page, by link and through the API."""

from urllib.parse import urlsplit

import pytest
from django.test import Client

from accounts.services.licensees import change_contact
from complaints.agenda.costs import pending_lines
from complaints.models.pending import PendingChange
from complaints.services.costs import void_cost
from complaints.services.decisions import name_offender
from complaints.services.standings import answer_share
from core import actions
from core.events import run_pending
from tests.support.cases import log_case
from tests.support.costs import position, shared_case, spend
from tests.support.people import api_of, client_of, make_user
from tests.support.smtp import links_in, text_of
from tests.support.trust import trust


@pytest.fixture
def case(smtp_server, alpine, bayside, staff):
    """Two costs of Alpine's await Bayside: $50 and $15."""
    case = shared_case(alpine, bayside)
    for amount in ("100", "30"):
        spend(case, amount, alpine, actor=staff)
    run_pending()
    return case


def choice(amount):
    return f"{PendingChange.objects.get(amount=amount).pk}:{amount * 100}"


def statement_links(smtp_server):
    found = (link for mail in smtp_server.deliver() for link in links_in(mail))
    return {urlsplit(link).path for link in found if "/link/statement/" in link}


def test_the_api_splits_the_closing_balance_and_accepts_only_the_amount_seen(
    case, alpine, neighbour
):
    api, url = api_of(neighbour), f"/api/v1/statements/{alpine.pk}/accept/"
    (row,) = api.get("/api/v1/statements/").json()["results"]
    assert (row["closing"], row["agreed"], row["pending"]) == ("-65.00", "0.00", "-65.00")
    for stale in ("50.00", "0"):
        assert api.post(url, {"amount": stale}).status_code == 409
    assert position(neighbour.licensee, alpine) == ("0.00", "-65.00")
    answer = api.post(url, {"amount": row["pending"]}).json()
    assert (answer["agreed"], answer["pending"]) == ("-65.00", "0.00")


@pytest.mark.parametrize("body", [{}, {"amount": "-45.00"}, {"amount": "65.00"}])
def test_accepting_leaves_what_the_other_side_has_to_accept(case, alpine, neighbour, body):
    spend(case, "40", neighbour.licensee, actor=neighbour)
    answer = api_of(neighbour).post(f"/api/v1/statements/{alpine.pk}/accept/", body).json()
    assert (answer["agreed"], answer["pending"]) == ("-65.00", "20.00")


def test_accepting_a_share_accepts_that_case_alone(case, alpine, bayside, staff, neighbour):
    spend(log_case(alpine), "8", alpine, actor=staff)
    assert "$65.00 on this case" in client_of(neighbour).get(f"/cases/{case.pk}/costs/").text
    body = {"licensee": bayside.pk, "answer": "accepted"}
    assert api_of(neighbour).post(f"/api/v1/shares/{case.pk}/answer/", body).status_code == 200
    assert position(bayside, alpine) == ("-65.00", "-4.00")


def test_one_change_is_accepted_and_another_disputed_and_answered(
    case, alpine, bayside, staff, neighbour, smtp_server
):
    client, url = client_of(neighbour), f"/statements/{alpine.pk}/pending/"
    assert "Caused by Alpine staff of Alpine Wireless" in client.get(url).text
    client.post(url, {"answer": "accept", "chosen": choice(50)})
    assert "Say why" in client.post(url, {"answer": "dispute", "chosen": choice(15)}).text
    smtp_server.deliver()
    client.post(url, {"answer": "dispute", "chosen": choice(15), "comment": "Not <ours>"})
    run_pending()

    assert position(bayside, alpine) == ("-50.00", "-15.00")
    assert not pending_lines(neighbour)
    (line,), (mail,) = pending_lines(staff), smtp_server.deliver()
    assert line.title == mail["Subject"] == "Bayside Broadband disputes $15.00"
    assert "Not &lt;ours&gt;" in client_of(staff).get(line.url).text

    client_of(staff).post(f"{line.url}reply/", {"comment": "See the invoice"})
    assert not pending_lines(staff)
    assert "See the invoice" in client.get(pending_lines(neighbour)[0].url).text


def test_disputing_the_whole_share_answers_what_is_pending_on_it(case, bayside, staff, neighbour):
    answer_share(actor=neighbour, case=case, licensee=bayside, answer="disputed", comment="No")
    assert not pending_lines(neighbour)
    spend(case, "2", staff.licensee, actor=staff)
    assert pending_lines(neighbour)[0].title.startswith("$1.00 with")


@pytest.mark.parametrize(
    ("body", "refusal"),
    [
        ({"answer": "accept_all", "version": 5000}, "is $65.00, not $50.00"),
        ({"answer": "accept_all"}, "is $65.00, not $0.00"),
        ({"answer": "accept_all", "version": 6500, "comment": "No"}, "pressed Accept"),
        ({"answer": "accept_all", "version": 6500, "chosen": "1:5000"}, "You selected some"),
        ({"answer": "accept"}, "Select at least one"),
        ({"answer": "accept", "chosen": "1:1"}, "have changed since you looked"),
        ({"answer": "accept", "chosen": "x"}, "Choose from the list"),
        ({}, "press one of the buttons"),
    ],
)
def test_a_slip_or_a_stale_page_accepts_nothing(case, alpine, neighbour, body, refusal):
    assert refusal in client_of(neighbour).post(f"/statements/{alpine.pk}/pending/", body).text
    assert position(neighbour.licensee, alpine) == ("0.00", "-65.00")


def test_a_removed_claim_stays_on_today_until_a_manager_lets_it_go(case, bayside, manager):
    api_of(make_user(bayside, "staff")).post(
        f"/api/v1/complaints/{case.pk}/offender/",
        {"transmitter": case.determination.found.candidates[0].station_id, "evidence": "Test"},
    )
    (line,) = pending_lines(manager)
    client = client_of(manager)
    assert "The source was identified." in client.get(line.url).text
    assert "now comes to $65.00" in client.post(f"{line.url}removed/", {"version": 1}).text
    client.post(f"{line.url}removed/", {"version": 6500})
    assert not pending_lines(manager)


def test_voiding_ones_own_cost_asks_nothing_of_anybody(case, staff, neighbour):
    for cost in case.costs.all():
        void_cost(actor=staff, cost=cost, reason="Wrong case")
    assert not pending_lines(staff) + pending_lines(neighbour)


def test_a_licensee_with_no_account_accepts_by_its_link(case, alpine, bayside, smtp_server):
    (link,) = statement_links(smtp_server)
    assert "$65.00 awaits the acceptance of Bayside Broadband" in Client().get(link).text
    Client().post(link, {"answer": "accept_all", "version": 6500, "name": "Robin"})
    assert position(alpine, bayside) == ("65.00", "0.00")
    assert PendingChange.objects.first().answered_by == "Robin of Bayside Broadband, by link"


def test_a_creditor_cannot_accept_for_a_debtor_by_changing_its_contact(
    smtp_server, alpine, bayside, cedar, staff, outsider
):
    case = shared_case(alpine, bayside, cedar)
    change_contact(actor=outsider, contact=bayside.contacts.get(), email="me@cedar.example")
    spend(case, "30000", cedar, actor=outsider)
    run_pending()
    (link,) = statement_links(smtp_server)
    answer = Client().post(link, {"answer": "accept_all", "version": 1000000, "name": "Me"})
    assert (answer.status_code, position(cedar, bayside)) == (403, ("0.00", "10000.00"))
    assert "Please ask Alpine Wireless" in answer.text


def test_the_payment_form_offers_only_what_is_agreed(case, alpine, neighbour):
    client, url = client_of(neighbour), f"/statements/{alpine.pk}"
    assert client.get(f"{url}/pay/").context["form"].initial["amount"] is None
    client.post(f"{url}/pending/", {"answer": "accept", "chosen": choice(50)})
    assert client.get(f"{url}/pay/").context["form"].initial["amount"] == 50


@pytest.mark.parametrize(
    ("route", "amount", "doubt"),
    [
        ("payments", "6500", "more than the $55.00"),
        ("payments", "10", "already recorded"),
        ("payments", "20", None),
        ("costs", "18641", "decimal point"),
        ("costs", "30", "already has a cost"),
        ("costs", "186.41", None),
    ],
)
def test_a_slipped_decimal_or_a_repeat_is_questioned(case, staff, bayside, route, amount, doubt):
    api, day, ours = api_of(staff), "1999-07-09", staff.licensee_id
    bodies = {
        "payments": {"payer": bayside.pk, "payee": ours, "paid_on": day},
        "costs": {"complaint": case.pk, "paid_by": ours, "spent_on": day, "description": "Visit"},
    }
    api.post("/api/v1/payments/", bodies["payments"] | {"amount": "10"})
    answer = api.post(f"/api/v1/{route}/", bodies[route] | {"amount": amount})
    assert answer.status_code == 201
    assert doubt in answer["Warning"] if doubt else "Warning" not in answer


def test_what_a_cost_was_for_is_shown_only_to_a_trusted_licensee(case, alpine, neighbour):
    client, url = client_of(neighbour), f"/statements/{alpine.pk}/pending/"
    assert "For: Filter." in client.get(url).text
    trust(alpine, neighbour.licensee, False)
    assert "Filter" not in client.get(url).text


def test_ending_trust_does_not_swallow_the_news_of_a_pending_debt(
    case, alpine, bayside, smtp_server
):
    smtp_server.deliver()
    with actions.action():
        name_offender(
            actor=make_user(alpine, "manager"),
            case=case,
            transmitter=bayside.transmitters.get(),
            evidence="Test",
        )
        run_pending()
    with actions.action():
        trust(alpine, bayside, False)
    (mail,) = (one for one in smtp_server.deliver() if one["To"].endswith("@bayside.example>"))
    assert "$130.00 worse off" in " ".join(text_of(mail).split())
