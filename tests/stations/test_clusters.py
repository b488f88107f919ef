import random

import pytest

from stations.models.sites import Tower
from tests.support.people import client_of
from tests.support.stations import make_tower


def points(user, box):
    return client_of(user).get("/towers/map/", {"box": box, "across": 900}).json()["points"]


def test_a_crowd_is_counted_whole_in_few_points(viewer):
    seeded = random.Random(3)
    Tower.objects.bulk_create(
        Tower(name=f"T{n}", latitude=seeded.uniform(30, 45), longitude=seeded.uniform(-110, -80))
        for n in range(3000)
    )
    found = points(viewer, "20,-130,52,-60")
    assert len(found) < 100
    assert sum(point.get("count", 1) for point in found) == 3000


def test_towers_at_one_spot_come_apart_in_a_close_up(viewer):
    make_tower("One"), make_tower("Two", 39.10001)
    assert [point["count"] for point in points(viewer, "38,-96,40,-93")] == [2]
    assert [p["label"] for p in points(viewer, "39.099,-94.602,39.101,-94.598")] == ["One", "Two"]


def test_a_box_and_the_extent_run_across_the_date_line(viewer):
    make_tower("Attu", 52.9, 173), make_tower("Adak", 51.9, -176.6), make_tower()
    assert [point["label"] for point in points(viewer, "50,-190,55,-170")] == ["Attu", "Adak"]
    assert client_of(viewer).get("/towers/map/").json() == {"extent": [[39.1, -187], [52.9, -94.6]]}


@pytest.mark.parametrize("url", ["/towers/map/", "/transmitters/map/", "/maps/counties/"])
def test_an_odd_box_is_never_a_server_error(viewer, url):
    make_tower()
    for box in ("", "1,2,3", "a,b,c,d", "nan,0,1,1", "5,0,1,1"):
        assert client_of(viewer).get(url, {"box": box}).status_code == 400
    for box in ("-1e308,-1e308,1e308,1e308", "0,0,1e-320,1e-320", "0,1e300,1e-320,2e300"):
        assert client_of(viewer).get(url, {"box": box, "across": "0"}).status_code == 200


def test_a_close_map_gets_its_counties(viewer):
    found = client_of(viewer).get("/maps/counties/?box=39.0,-94.5,39.1,-94.4").json()["counties"]
    assert [county["name"] for county in found] == ["Jackson, MO"]
