import random
from datetime import date, timedelta

import pytest

from rulebook.facts import ComplaintFacts
from rulebook.geodesy import distance_m
from rulebook.network import Network
from rulebook.registry import DEFAULT_RULE
from stations.models.sites import Transmitter
from stations.selectors import network
from tests.support.stations import make_tower, make_transmitter, point_near


def names(stations):
    return sorted(station.name for station in stations)


def test_a_tower_mate_comes_along_even_from_outside_the_radius(alpine, bayside):
    make_transmitter(alpine)
    make_transmitter(bayside, "MILL-B", latitude=39.104)
    make_transmitter(bayside, "WXYZ", service="FM")
    make_transmitter(bayside, "SPARE", power={})
    make_transmitter(alpine, "FAR", make_tower("Quarry", 39.3))
    assert names(network.near("WCS", 39.1, -94.6, 100)) == ["MILL-A", "MILL-B"]
    assert names(network.of_licensee("WCS", bayside.pk)) == ["MILL-A", "MILL-B"]
    assert names(network.nearest("WCS", 39.29, -94.6, 1)) == ["FAR"]
    assert names(network.of_service("FM")) == ["WXYZ"]


@pytest.mark.parametrize("longitude", [179.999, -179.999, 180.0])
def test_the_search_crosses_the_date_line(alpine, longitude):
    make_transmitter(alpine, "EAST", make_tower("East", 51.9, 179.995))
    make_transmitter(alpine, "WEST", make_tower("West", 51.9, -179.995))
    assert names(network.near("WCS", 51.9, longitude, 1000)) == ["EAST", "WEST"]


def test_a_station_is_the_same_from_the_selector_as_from_its_record(alpine):
    pattern = [[0, 1], [90, 0.5], [180, 0.2], [270, 0.5]]
    power = {"2020-01-01": (5000, "new_antenna"), None: 3000}
    station = make_transmitter(alpine, "WXYZ", service="FM", pattern=pattern, power=power)
    assert network.with_ids([station.pk]) == [station.as_station()]


def test_a_complaint_gets_the_same_finding_as_from_the_whole_network(
    alpine, bayside, django_assert_num_queries
):
    seeded = random.Random(7)
    for number in range(30):
        tower = make_tower(f"T{number}", seeded.uniform(39, 39.02), seeded.uniform(-96, -94))
        for licensee in (alpine, bayside)[: seeded.randint(1, 2)]:
            power = {"2001-01-01": seeded.choice([20, 500, 2000])}
            make_transmitter(licensee, f"X{number}", tower, power=power)
    whole = Network(network.of_service("WCS"))
    for transmitter in Transmitter.objects.order_by("id"):
        point = point_near(transmitter, seeded.choice([200, 600, 30_000]), seeded.uniform(0, 360))
        facts = ComplaintFacts(date(2001, 6, 1), alpine.pk, *point, installed_on=date(1997, 1, 1))
        with django_assert_num_queries(2):
            part = Network(network.for_complaint(DEFAULT_RULE, facts))
        assert DEFAULT_RULE.assess(facts, part) == DEFAULT_RULE.assess(facts, whole)
        within = [
            station
            for station in whole.stations.values()
            if distance_m(station.latitude, station.longitude, *point) <= 9000
        ]
        assert network.near("WCS", *point, 9000) == within


def test_with_no_position_the_latest_changes_give_the_same_finding_as_all(alpine, monkeypatch):
    monkeypatch.setattr(network, "_LATEST_CHANGES", 14)
    seeded, first = random.Random(3), date(1998, 1, 1)
    for number in range(40):
        days = [first + timedelta(seeded.randrange(1500)) for _ in range(2)]
        power = {day: seeded.choice([0, 20, 500, 1000, 2000]) for day in days}
        make_transmitter(alpine, f"X{number}", power=power | ({None: 900} if number < 2 else {}))
    whole, sizes = Network(network.of_service("WCS")), set()
    for days in range(0, 2200, 40):
        facts = ComplaintFacts(first + timedelta(days), alpine.pk)
        part = network.for_complaint(DEFAULT_RULE, facts)
        sizes.add(len(part))
        assert DEFAULT_RULE.assess(facts, Network(part)) == DEFAULT_RULE.assess(facts, whole)
    assert min(sizes) <= 14 < max(sizes)
