from urllib.parse import parse_qs, urlsplit

import pytest

from tests.support.map_servers import census_answer, map_server, turn_maps_on
from tests.support.people import api_of, client_of
from tests.support.stations import make_tower

ADDRESS = "12 Peña & Elm #4, Kansas City MO"


@pytest.fixture
def census(settings):
    with map_server(settings) as server:
        yield server


def look_up(user):
    return api_of(user).post("/api/v1/address-look-ups/", {"address": ADDRESS})


def test_nothing_is_sent_while_the_switch_is_off_or_for_a_viewer(census, staff, viewer):
    assert "look-up is off" in look_up(staff).json()["detail"]
    turn_maps_on()
    assert look_up(viewer).status_code == 403
    assert census.requests == []


def test_a_position_comes_with_its_uncertainty(census, staff):
    turn_maps_on()
    assert look_up(staff).json() == []
    census.answer = 200, census_answer(("12 ELM ST", 39.1012345, -94.6))
    assert look_up(staff).json() == [
        {"address": "12 ELM ST", "latitude": 39.10123, "longitude": -94.6, "uncertainty_m": 100}
    ]
    assert parse_qs(urlsplit(census.requests[0][0]).query) == {
        "address": [ADDRESS],
        "benchmark": ["Public_AR_Current"],
        "format": ["json"],
    }


@pytest.mark.parametrize(
    "answer",
    [
        (500, b""),
        (200, b"<html>Down for maintenance</html>"),
        (200, b'{"result": {"addressMatches": [{}]}}'),
        (200, b"[]"),
        (200, census_answer(("NOWHERE", 0, 0))),
    ],
)
def test_a_bad_answer_is_a_clear_failure_that_logs_no_address(census, staff, answer, caplog):
    turn_maps_on()
    census.answer = answer
    failure = look_up(staff)
    assert failure.status_code == 424
    assert "place the pin by hand" in failure.json()["detail"]
    assert "look-up failed" in caplog.text
    assert "Elm" not in caplog.text


def test_the_policy_names_the_tile_server_only_on_a_map_with_the_switch_on(census, staff):
    def allows(url):
        return census.origin in client_of(staff).get(url)["Content-Security-Policy"]

    url = make_tower().get_absolute_url()
    assert not allows(url)
    turn_maps_on()
    assert allows(url)
    assert not allows(f"{url}remove/")
