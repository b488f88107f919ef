import pytest

from complaints.models.costs import SentStatement
from tests.support.costs import shared_case, spend
from tests.support.people import api_of, client_of
from tests.support.plans import pdf_text
from tests.support.smtp import links_in, text_of

SENDING = {
    "first": "1999-01-01",
    "last": "1999-12-31",
    "addressee": "Accounts payable",
    "email": "pay@bayside.example",
    "how_to_pay": "Check to PO Box 12",
}


@pytest.fixture
def url(smtp_server, alpine, bayside, staff):
    case = shared_case(alpine, bayside)
    spend(case, "100", alpine)
    spend(case, "30", alpine, actor=staff, description="Filter for Pat Household")
    smtp_server.deliver()
    return f"/statements/{bayside.pk}/send/"


def test_a_statement_goes_with_its_number_addressee_and_how_to_pay(url, staff, smtp_server):
    client_of(staff).post(url, SENDING)
    (mail,) = smtp_server.deliver()
    assert mail["Subject"] == "Statement S-0001 from Alpine Wireless"
    assert "Bayside Broadband owes Alpine Wireless $50.00, as agreed so far." in text_of(mail)
    (attachment,) = mail.iter_attachments()
    text = pdf_text(attachment.get_content())
    for words in ("S-0001", "Accounts payable", "Check to PO Box 12", "Without them it is $50.00"):
        assert words in text
    assert "Household" not in text
    assert not links_in(mail)
    assert "Check to PO Box 12" in client_of(staff).get(url).text


def test_the_address_on_file_also_gets_a_link_to_what_is_pending(url, staff, smtp_server):
    client_of(staff).post(url, SENDING | {"email": "Desk@bayside.example"})
    (mail,) = smtp_server.deliver()
    assert "/link/statement/" in links_in(mail)[0]


def test_each_licensee_numbers_its_own(url, alpine, bayside, staff, neighbour):
    body = {name: SENDING[name] for name in ("addressee", "email", "how_to_pay")}
    numbers = [
        api_of(user).post(f"/api/v1/statements/{other.pk}/send/", body).json()["number"]
        for user, other in ((staff, bayside), (neighbour, alpine), (staff, bayside))
    ]
    assert numbers == ["S-0001", "S-0001", "S-0002"]


@pytest.mark.parametrize(
    ("slip", "refusal"),
    [
        ({"how_to_pay": " "}, "Tell Bayside Broadband how to pay."),
        ({"last": "2027-12-31"}, "has not come yet"),
        ({"last": "1998-12-31"}, "ends before it starts"),
        ({"email": "pay at bayside"}, "valid email"),
    ],
)
def test_a_slip_sends_nothing_and_takes_no_number(url, staff, smtp_server, slip, refusal):
    assert refusal in client_of(staff).post(url, SENDING | slip).text
    assert not SentStatement.objects.exists()
    assert not smtp_server.deliver()


def test_sending_the_same_statement_again_is_questioned(url, staff):
    client = client_of(staff)
    client.post(url, SENDING)
    assert "S-0001 already went" in client.post(url, SENDING).text
    assert SentStatement.objects.count() == 1
