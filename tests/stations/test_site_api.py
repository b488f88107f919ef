from datetime import date

import pytest

from stations.models.sites import Transmitter
from stations.services import stops
from tests.support.people import api_of
from tests.support.stations import history_of, make_transmitter

TRANSMITTERS, POWER, TOWERS = "/api/v1/transmitters/", "/api/v1/power-changes/", "/api/v1/towers/"
NEW = {"name": "A", "tower_name": "Mill Hill", "latitude": 39.1, "longitude": "94 36 W"}
FIRST = {"effective_date": "1999-03-15", "watts": "2 kW", "historic": True}


@pytest.fixture
def mill(alpine):
    return make_transmitter(alpine)


def test_a_transmitter_is_added_corrected_moved_and_removed(staff):
    api = api_of(staff)
    added = api.post(TRANSMITTERS, NEW | FIRST).json()
    assert added["standing"]["contour_radius_m"] == pytest.approx(632.28, abs=0.01)
    assert added["standing"]["windows"][0]["closes"] == "2000-03-15"
    url = f"{TRANSMITTERS}{added['id']}/"
    assert api.patch(url, {"station_class": "land", "version": 1}).json()["version"] == 2
    assert api.patch(url, {"name": "B", "version": 1}).status_code == 409
    tower = api.post(TOWERS, {"name": "Quarry", "latitude": 39.3, "longitude": -94.6}).json()
    assert api.patch(f"{TOWERS}{tower['id']}/", {"name": "Pit"}).json()["name"] == "Pit"
    move = FIRST | {"tower": tower["id"], "effective_date": "2005-01-01"}
    moved = api.post(f"{url}move/", move).json()
    assert (moved["latitude"], moved["station_class"]) == (39.3, "land")
    assert api.get(url).json()["moved_to"] == moved["id"]
    assert api.delete(f"{TOWERS}{tower['id']}/").status_code == 400
    assert api.delete(f"{TRANSMITTERS}{moved['id']}/").status_code == 204
    assert api.get(url).json()["ended_on"] is None
    assert api.get(f"{url}history/").json()["results"][0]["summary"] == "Move undone"


def test_a_flag_needs_its_reason_which_outsiders_never_read(mill, staff, manager, outsider):
    rise = {"transmitter": mill.pk, "effective_date": "2001-01-01", "watts": 1500}
    assert list(api_of(staff).post(POWER, rise).json()) == ["reason"]
    change = api_of(staff).post(POWER, rise | {"reason": "Vendor"}).json()
    assert change["flag_reason"] == "Vendor"
    assert api_of(manager).post(f"{POWER}{change['id']}/review/").json()["flag_reviewed"] is True
    for url in (POWER, TRANSMITTERS, f"{TRANSMITTERS}{mill.pk}/history/"):
        seen = api_of(outsider).get(url).text
        assert "1500" in seen
        assert "Vendor" not in seen


def test_viewers_and_outsiders_change_nothing(mill, alpine, viewer, outsider):
    entry = f"{POWER}{mill.power_changes.get().pk}/"
    for api in (api_of(viewer), api_of(outsider)):
        answers = [
            api.post(TRANSMITTERS, NEW | {"licensee": alpine.pk}),
            api.post(f"{TRANSMITTERS}{mill.pk}/move/", NEW | FIRST),
            api.post(POWER, FIRST | {"transmitter": mill.pk}),
            *(
                method(url)
                for url in (entry, f"{TRANSMITTERS}{mill.pk}/", f"{TOWERS}{mill.tower_id}/")
                for method in (api.patch, api.delete)
            ),
        ]
        assert {answer.status_code for answer in answers} == {403}


def test_a_stopped_transmitter_stays_off_the_air(mill, staff):
    stops.stop_transmitter(actor=staff, transmitter=mill, stopped_on=date(2001, 5, 1), topic="c:1")
    api, silence = api_of(staff), f"{POWER}{mill.power_changes.last().pk}/"
    for answer in (
        api.post(POWER, {"transmitter": mill.pk, "effective_date": "2002-01-01", "watts": 5}),
        api.patch(silence, {"watts": 5}),
        api.delete(silence),
    ):
        assert "stopped for interference" in answer.json()["non_field_errors"][0]
    assert history_of(mill) == [("1999-03-15", 1000), ("2001-05-01", 0)]


@pytest.mark.parametrize(
    ("odd", "field"),
    [
        ({"watts": "lots"}, "watts"),
        ({"watts": 1e300}, "watts"),
        ({"effective_date": "9999-12-31"}, "effective_date"),
        ({"effective_date": None, "historic": False}, "effective_date"),
        ({"latitude": -94.6, "longitude": 39.1}, "latitude"),
        ({"tower": 10**30}, "tower"),
        ({"tower_name": "\u200b"}, "tower"),
        ({"licensee": "me"}, "licensee"),
        ({"station_class": "control"}, "station_class"),
        ({"pattern": [[0, 1], [90, 1], [180, 1], [270, 1]]}, "pattern"),
        ({"service": "FM", "pattern": [[0, 3]]}, "pattern"),
        ({"service": "FM", "facility_id": "x"}, "facility_id"),
    ],
)
def test_odd_input_is_refused_by_field(staff, odd, field):
    answer = api_of(staff).post(TRANSMITTERS, NEW | FIRST | odd)
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert not Transmitter.objects.exists()
