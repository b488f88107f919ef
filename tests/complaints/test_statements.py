import csv
import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from pypdf import PdfReader

from complaints.selectors.statements import Period, get_statement
from complaints.services.payments import record_payment, reverse_payment
from complaints.services.standings import answer_share
from core.access import COMMAND_LINE
from tests.support.costs import balances, blame, shared_case, spend
from tests.support.people import api_of, client_of
from tests.support.plans import pdf_text

JULY = {"first": "1999-07-01", "last": "1999-07-31"}


def pay(actor, payer, payee, amount, on=date(1999, 7, 31)):
    return record_payment(actor=actor, payer=payer, payee=payee, amount=Decimal(amount), paid_on=on)


@pytest.fixture
def case(alpine, bayside, staff):
    case = shared_case(alpine, bayside)
    spend(case, "100.00", alpine, on=date(1999, 7, 1), description="=Peña's <filter>")
    spend(case, "30.00", bayside, on=date(1999, 7, 20))
    spend(case, "8.00", alpine, on=date(1999, 8, 1))
    pay(staff, bayside, alpine, "10.00")
    return case


def test_a_statement_nets_both_ways_and_carries_its_balance_forward(case, alpine, bayside):
    july = get_statement(alpine, bayside.pk, Period(date(1999, 7, 1), date(1999, 7, 31)))
    assert [str(line.balance) for line in july.lines()] == ["50.00", "35.00", "25.00"]
    assert july.sentence == "Bayside Broadband owes Alpine Wireless $25.00."
    august = get_statement(bayside, alpine.pk, Period(date(1999, 8, 1), date(1999, 8, 31)))
    assert (august.opening, august.shares, august.payments) == (-25, -4, 0)


def test_a_payment_is_reversed_once_and_stays_on_record(case, alpine, bayside, staff):
    payment = pay(staff, bayside, alpine, "29.00")
    assert balances(alpine) == {"Bayside": "0.00"}
    reversal = reverse_payment(actor=staff, payment=payment, reason="The check bounced")
    assert balances(alpine) == {"Bayside": "29.00"}
    for again in (payment, reversal):
        with pytest.raises(ValidationError):
            reverse_payment(actor=staff, payment=again, reason="Again")


def test_only_staff_of_the_two_sides_record_a_payment(case, alpine, bayside, viewer, outsider):
    for actor in (viewer, outsider):
        with pytest.raises(PermissionDenied):
            pay(actor, bayside, alpine, "1.00")
    for other in (alpine, outsider.licensee):
        with pytest.raises(ValidationError, match="have shared no cost"):
            pay(outsider, outsider.licensee, other, "1.00")


def test_the_page_the_pdf_the_csv_and_the_api_agree(case, bayside, viewer):
    client, url = client_of(viewer), f"/statements/{bayside.pk}/"
    sentence = "Bayside Broadband owes Alpine Wireless $25.00."
    assert sentence in client.get("/statements/", JULY).text
    page = client.get(url, JULY).text
    assert sentence in page
    assert "&lt;filter&gt;" in page

    pdf = PdfReader(io.BytesIO(client.get(url, JULY | {"export": "pdf"}).getvalue()))
    assert sentence in pdf.pages[0].extract_text()
    assert "=Peña's <filter>" in pdf.pages[0].extract_text()

    file = client.get(url, JULY | {"export": "csv"}).getvalue()
    rows = list(csv.DictReader(io.StringIO(file.decode("utf-8-sig"))))
    assert [row["balance"] for row in rows] == ["0.00", "50.00", "35.00", "25.00", "25.00"]

    api = api_of(viewer)
    assert api.get(f"/api/v1{url}csv/", JULY).getvalue() == file
    assert api.get(f"/api/v1{url}pdf/", JULY).getvalue().startswith(b"%PDF")
    assert len(api.get(f"/api/v1{url}", JULY).json()["lines"]) == 3
    assert api.get("/api/v1/statements/", JULY).json()["results"][0]["closing"] == "25.00"


def test_an_opening_balance_leads_to_the_lines_behind_it(case, bayside, viewer):
    assert 'href="?first=1999-07-01"' in client_of(viewer).get(f"/statements/{bayside.pk}/").text


def test_an_outsider_sees_no_statement_of_others(case, alpine, bayside, outsider):
    client, api, theirs = client_of(outsider), api_of(outsider), {"licensee": alpine.pk}
    assert "No cost has been shared yet" in client.get("/statements/", theirs).text
    assert client.get(f"/statements/{bayside.pk}/", theirs).status_code == 404
    assert api.get("/api/v1/statements/", theirs).status_code == 404
    assert api.get("/api/v1/payments/").json()["results"] == []
    assert case.reference not in client.get("/statements/shares/?export=csv").getvalue().decode()


def test_an_administrator_reads_any_licensees_statement(case, alpine, bayside, administrator):
    page = client_of(administrator).get(f"/statements/{alpine.pk}/", {"licensee": bayside.pk})
    assert "−$29.00" in page.text


def test_a_released_licensee_keeps_its_lines_but_not_the_way_in(case, alpine, neighbour):
    blame(case, "MILL-A")
    page = client_of(neighbour).get(f"/statements/{alpine.pk}/").text
    assert "Alpine Wireless owes Bayside Broadband $40.00." in page
    assert case.reference in page
    assert f"/cases/{case.pk}/" not in page


@pytest.mark.parametrize("query", [{"first": "soon"}, {"first": "2000-02-01", "last": "1/1/2000"}])
def test_a_bad_period_is_named_and_exports_nothing(case, bayside, viewer, query):
    answer = client_of(viewer).get(f"/statements/{bayside.pk}/", query | {"export": "csv"})
    assert "errorlist" in answer.text
    assert api_of(viewer).get("/api/v1/statements/", query).status_code == 400


def test_the_page_and_the_pdf_say_that_a_share_is_disputed(case, bayside, viewer):
    answer_share(actor=COMMAND_LINE, case=case, licensee=bayside, answer="disputed", comment="No.")
    client, url = client_of(viewer), f"/statements/{bayside.pk}/"
    assert "Bayside Broadband disputes its share of" in client.get(url, JULY).text
    pdf = pdf_text(client.get(url, JULY | {"export": "pdf"}))
    assert f"Bayside Broadband disputes its share of {case}." in pdf


def test_a_statement_too_long_for_a_pdf_says_what_to_do(case, bayside, viewer, monkeypatch):
    monkeypatch.setattr("complaints.exports.statements.MOST_PDF_LINES", 2)
    answer = client_of(viewer).get(f"/statements/{bayside.pk}/", JULY | {"export": "pdf"})
    assert "Choose a shorter period" in answer.text
