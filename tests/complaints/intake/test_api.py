import pytest

from tests.support.cases import log_case
from tests.support.people import api_of

URL = "/api/v1/complaints/"
SENT = {
    "complainant": "Household 1",
    "received_date": "1999-07-01",
    "installed_date": "May 1, 1997",
    "latitude": 39.101801,
    "longitude": "94° 36′ W",
}


def test_a_posted_complaint_comes_back_determined(staff, mate):
    response = api_of(staff).post(URL, SENT)

    case = response.json()
    assert response.status_code == 201
    assert case["responsible"] == ["Alpine Wireless", "Bayside Broadband"]
    conditions = case["determination"]["finding"]["conditions"]
    assert [one["state"] for one in conditions] == ["met"] * 5


def test_a_preview_saves_nothing(staff, mill):
    assert api_of(staff).post(f"{URL}preview/", SENT).json()["outcome"] == "owed"
    assert api_of(staff).get(URL).json()["results"] == []


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"complainant": ""}, "complainant"),
        ({"longitude": 94.6}, "longitude"),
        ({"received_date": "soon"}, "received_date"),
        ({"offending_transmitter": 999_999}, "offending_transmitter"),
    ],
)
def test_bad_input_names_its_field(staff, change, field):
    response = api_of(staff).post(URL, SENT | change)

    assert (response.status_code, list(response.json())) == (400, [field])


def test_a_reference_is_used_once(staff):
    api_of(staff).post(URL, SENT | {"reference": "C1"})

    assert "already has a case" in api_of(staff).post(URL, SENT | {"reference": "C1"}).text


def test_roles_and_parties_hold_in_the_api(viewer, neighbour, outsider, alpine, mate):
    url = f"{URL}{log_case(alpine).pk}/"

    assert api_of(viewer).post(URL, SENT).status_code == 403
    assert api_of(outsider).post(URL, SENT | {"licensee": alpine.pk}).status_code == 403
    assert api_of(neighbour).get(url).status_code == 200
    assert api_of(neighbour).patch(url, {"phone": "1"}).status_code == 403
    assert api_of(outsider).get(url).status_code == 404
    assert api_of(outsider).get(URL).json()["results"] == []


def test_an_outdated_version_is_a_conflict(staff, alpine, mill):
    url = f"{URL}{log_case(alpine).pk}/"

    assert api_of(staff).patch(url, {"phone": "1", "version": 1}).json()["version"] == 2
    assert api_of(staff).patch(url, {"phone": "2", "version": 1}).status_code == 409


def test_pages_cover_every_case_once(staff, alpine, mill):
    ids = [log_case(alpine).pk for _ in range(5)]
    seen, url = [], f"{URL}?page_size=2&outcome=owed"
    while url:
        page = api_of(staff).get(url).json()
        seen, url = seen + [case["id"] for case in page["results"]], page["next"]

    assert seen == ids[::-1]


def test_each_decision_is_in_the_api(manager, alpine, mill, mate):
    url, client = f"{URL}{log_case(alpine).pk}/", api_of(manager)

    def post(action, **body):
        return client.post(f"{url}{action}/", body).json()

    assert post("assign", assignee=manager.pk)["assignee"] == manager.pk
    assert post("notes", text="Called back.")["author_name"] == "Alpine manager"
    named = post("offender", transmitter=mate.pk, evidence="On/off test.")
    assert named["responsible"] == ["Bayside Broadband"]
    assert post("overrule", outcome="not_owed", licensees=[], reason="Cable.")["responsible"] == []
    assert post("review", adopt=True, reason="Not the cable.")["outcome"] == "owed"
    assert len(client.get(f"{url}determinations/").json()["results"]) == 4
