"""The cost pages and their API, as staff, a viewer, the other licensee and an outsider."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.template import RequestContext, Template
from django.test.utils import CaptureQueriesContext

from complaints.models.costs import Cost, SharingAgreement
from complaints.services.agreements import add_agreement
from complaints.services.payments import record_payment
from complaints.services.standings import answer_share
from core.access import COMMAND_LINE
from stations.models.sites import Tower
from tests.support.confirming import post_and_confirm
from tests.support.costs import SPENT, balances, shared_case, shares, spend
from tests.support.people import api_of, client_of

# What a viewer, staff, a manager, the other licensee's manager and an outsider each get.
PAGES = {
    "/cases/{case}/costs/": "200 200 200 200 404",
    "/cases/{case}/costs/add/": "403 200 200 200 404",
    "/cases/{case}/costs/outlay/": "403 200 200 200 404",
    "/cases/{case}/costs/answer/": "403 403 200 200 404",
    "/cases/{case}/costs/cover/": "403 403 200 200 404",
    "/cases/{case}/costs/licensees/{other}/reply/": "403 200 200 403 404",
    "/cases/{case}/costs/licensees/{other}/invite/": "403 200 200 403 404",
    "/cases/{case}/costs/licensees/{other}/send-link/": "403 200 200 403 404",
    "/cases/{case}/costs/licensees/{other}/revoke-link/": "403 200 200 403 404",
    "/costs/{cost}/void/": "403 200 200 403 404",
    "/costs/{outlay}/refund/": "403 200 200 200 404",
    "/statements/": "200 200 200 200 200",
    "/statements/open/": "200 200 200 200 200",
    "/statements/agreements/": "200 200 200 200 200",
    "/statements/{other}/": "200 200 200 404 404",
    "/statements/{other}/pay/": "403 200 200 404 404",
    "/statements/payments/{payment}/reverse/": "403 200 200 200 404",
    "/statements/agreements/{agreement}/remove/": "403 403 200 200 404",
    "/towers/{tower}/agreements/": "200 200 200 200 404",
    "/towers/{tower}/agreements/add/": "403 403 200 200 404",
    "/api/v1/costs/{cost}/": "200 200 200 200 404",
    "/api/v1/shares/{case}/": "200 200 200 200 404",
    "/api/v1/payments/{payment}/": "200 200 200 200 404",
    "/api/v1/sharing-agreements/{agreement}/": "200 200 200 200 404",
}


@pytest.fixture
def case(alpine, bayside, staff, neighbour):
    return shared_case(alpine, bayside)


def fill(case, alpine, bayside, since=date(1999, 1, 1)):
    cost, outlay = spend(case, "100.00", alpine), spend(case, "9.00", None)
    by = {"actor": COMMAND_LINE}
    payment = record_payment(**by, payer=bayside, payee=alpine, amount=Decimal(5), paid_on=SPENT)
    tower = Tower.objects.get()
    agreement = add_agreement(**by, tower=tower, effective_from=since, method="flux")
    answer_share(**by, case=case, licensee=bayside, answer="disputed", comment="Too dear")
    records = {"case": case, "other": bayside, "cost": cost, "outlay": outlay, "tower": tower}
    records |= {"payment": payment, "agreement": agreement}
    return {name: record.pk for name, record in records.items()}


def test_each_role_gets_the_pages_that_it_should(
    case, alpine, bayside, viewer, staff, manager, neighbour, outsider
):
    ids = fill(case, alpine, bayside)
    clients = [client_of(user) for user in (viewer, staff, manager, neighbour, outsider)]
    got = {
        page: " ".join(str(client.get(page.format(**ids)).status_code) for client in clients)
        for page in PAGES
    }
    assert got == PAGES
    for path in ("costs", "ledger", "payments", "sharing-agreements"):
        assert api_of(viewer).get(f"/api/v1/{path}/").json()["results"]
        assert api_of(outsider).get(f"/api/v1/{path}/").json()["results"] == []


def test_pages_make_no_more_queries_as_the_books_grow(case, alpine, bayside, staff):
    client, since = client_of(staff), "?first=1999-01-01"
    pages = [f"/cases/{case.pk}/costs/", f"/statements/{bayside.pk}/{since}", "/statements/open/"]
    pages += ["/statements/", "/api/v1/costs/", "/api/v1/ledger/", "/api/v1/sharing-agreements/"]

    def counts():
        for page in pages:
            with CaptureQueriesContext(connection) as queries:
                client.get(page)
            yield len(queries)

    fill(case, alpine, bayside)
    few = list(counts())
    for day in (2, 3, 4):
        fill(case, alpine, bayside, date(1999, 1, day))
    assert list(counts()) == few


def test_the_panel_takes_four_queries(case, alpine, bayside, staff, rf, django_assert_num_queries):
    fill(case, alpine, bayside)
    request = rf.get("/")
    request.user = staff
    panel = Template("{% load costs %}{% costs_panel case %}")
    with django_assert_num_queries(4):
        html = panel.render(RequestContext(request, {"case": case}))
    assert all(text in html for text in ("$100.00", "refund of $9.00", "Disputed"))


def test_a_cost_posted_twice_is_recorded_once(case, alpine, staff):
    form = {"description": "Filter", "amount": "$1,250.00", "spent_on": "7/9/1999"}
    form |= {"paid_by": alpine.pk, "csrfmiddlewaretoken": "one drawing of the form"}
    for _ in range(2):
        client_of(staff).post(f"/cases/{case.pk}/costs/add/", form)
    assert shares(case) == {"Alpine": "625.00", "Bayside": "625.00"}


def test_percentages_that_miss_100_are_refused_on_the_form(case, alpine, bayside, manager):
    client, url = client_of(manager), f"/towers/{Tower.objects.get().pk}/agreements/add/"
    form = {"method": "percentages", "effective_from": "1999-01-01", f"percent_{alpine.pk}": 60}
    assert "add up to 90" in client.post(url, form | {f"percent_{bayside.pk}": 30}).text
    assert not SharingAgreement.objects.exists()
    page = post_and_confirm(client, url, form | {f"percent_{bayside.pk}": 40}, follow=True).text
    assert "Alpine Wireless 60%" in page
    assert "already has an agreement" in client.post(url, form | {f"percent_{bayside.pk}": 40}).text


def test_the_api_takes_a_case_from_its_costs_to_settlement(
    case, alpine, bayside, manager, neighbour
):
    ours, theirs = api_of(manager), api_of(neighbour)

    def post(api, path, expected, **body):
        answer = api.post(f"/api/v1/{path}/", body)
        assert answer.status_code == expected, answer.text
        return answer.json() if answer.content else None

    parts = [{"licensee": alpine.pk, "percent": 25}, {"licensee": bayside.pk, "percent": 75}]
    terms = {"effective_from": "1999-01-01", "method": "percentages", "percentages": parts}
    agreement = post(ours, "sharing-agreements", 201, tower=Tower.objects.get().pk, **terms)
    cost = {"complaint": case.pk, "description": "Filter", "spent_on": "1999-07-09"}
    mistake = post(ours, "costs", 201, **cost, amount="999", paid_by=alpine.pk)
    post(ours, f"costs/{mistake['id']}/void", 200, reason="Mistyped")
    outlay = post(ours, "costs", 201, **cost, amount=100, paid_by=None)
    post(ours, f"costs/{outlay['id']}/refund", 200, paid_by=alpine.pk, refunded_on="1999-07-10")

    share, bay = f"shares/{case.pk}", {"licensee": bayside.pk}
    post(ours, f"{share}/answer", 403, **bay, answer="accepted")
    post(theirs, f"{share}/answer", 200, **bay, answer="disputed", comment="It was never signed")
    post(ours, f"{share}/reply", 200, **bay, reply="So it was not")
    post(ours, f"sharing-agreements/{agreement['id']}/remove", 204, reason="Never signed")
    post(theirs, f"{share}/answer", 409, **bay, answer="accepted", amount="75.00")
    state = post(theirs, f"{share}/answer", 200, **bay, answer="accepted", amount="50.00")
    assert [s["is_accepted"] for s in state["shares"]] == [False, True]

    payment = {"payer": bayside.pk, "payee": alpine.pk, "paid_on": "1999-08-01"}
    wrong = post(theirs, "payments", 201, **payment, amount="5.00")
    post(theirs, f"payments/{wrong['id']}/reverse", 201, reason="Mistyped")
    post(theirs, "payments", 201, **payment, amount="50.00")
    assert balances(alpine) == {"Bayside": "0.00"}


@pytest.mark.parametrize(
    "fault",
    [
        {"amount": "NaN"},
        {"amount": "1.005"},
        {"paid_by": 10**30},
        {"paid_by": [1]},
        {"description": "a\x00b"},
        {"spent_on": "1999-02-30"},
    ],
    ids=str,
)
def test_odd_input_to_the_api_names_its_field(case, alpine, staff, fault):
    body = {"complaint": case.pk, "description": "Filter", "spent_on": "1999-07-09"}
    body |= {"amount": "5", "paid_by": alpine.pk}
    answer = api_of(staff).post("/api/v1/costs/", body | fault)
    assert (answer.status_code, list(answer.json())) == (400, list(fault))
    assert not Cost.objects.exists()
