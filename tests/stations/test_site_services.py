from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from core import selectors as core_selectors
from core.audit import topic_of
from core.days import day_in
from core.models import Event, RuleEnd
from core.writes import StaleVersion
from stations.models.sites import Tower, Transmitter
from stations.selectors import sites
from stations.selectors.effects import places_touched
from stations.services import power, stops, towers, transmitters
from tests.support.people import make_licensee
from tests.support.stations import history_of, make_tower, make_transmitter

DAY = date(2001, 5, 1)


def add(actor, licensee, **fields):
    usual = {"name": "MILL-A", "tower": "Mill Hill", "latitude": 39.1, "longitude": -94.6}
    first = {"effective_date": date(1999, 3, 15), "watts": 1000, "historic": True}
    return transmitters.add_transmitter(actor=actor, licensee=licensee, **usual | first | fields)


def record(actor, transmitter, watts, day=DAY, **fields):
    return power.record_power_change(
        actor=actor, transmitter=transmitter, effective_date=day, watts=watts, **fields
    )


def move(actor, transmitter, **fields):
    place = {"tower": "Quarry", "latitude": 39.3, "longitude": -94.6, "watts": 1000}
    return transmitters.move_transmitter(
        actor=actor, transmitter=transmitter, **{"effective_date": DAY, **place, **fields}
    )


@pytest.fixture
def mill(alpine):
    return make_transmitter(alpine)


def test_one_call_adds_a_tower_a_transmitter_and_its_first_power(staff, alpine):
    transmitter = add(staff, alpine)
    assert transmitter.tower.time_zone == "America/Chicago"
    assert history_of(transmitter) == [("1999-03-15", 1000)]
    assert transmitter.power_changes.get().window_ends_on == date(2000, 3, 15)
    assert transmitter.is_shared


def test_a_refused_power_leaves_no_tower_behind(staff, alpine):
    with pytest.raises(ValidationError, match=r"27\.58\(e\)"):
        add(staff, alpine, historic=False)
    assert not Tower.objects.exists()


def test_a_name_means_the_tower_nearby_and_not_its_namesake_far_away(staff, alpine):
    first = add(staff, alpine)
    assert add(staff, alpine, name="B", tower="mill  hill", latitude=39.1003).tower == first.tower
    assert add(staff, alpine, name="C", latitude=40.1).tower != first.tower
    with pytest.raises(ValidationError, match="Several towers"):
        add(staff, alpine, name="D", latitude=None, longitude=None)


def test_an_asr_number_far_from_its_tower_is_refused(staff, alpine):
    tower = make_tower(asr_number="1028046")
    assert add(staff, alpine, tower="ASR 1028046").tower == tower
    with pytest.raises(ValidationError, match=r"111\.0 km from the tower Mill Hill"):
        add(staff, alpine, name="B", tower="1028046", latitude=40.1)


def test_who_may_add_for_whom(viewer, staff, manager, neighbour, alpine, bayside):
    unstaffed = make_licensee("Delta Radio")
    for actor, licensee in [(viewer, alpine), (manager, bayside), (staff, unstaffed)]:
        with pytest.raises(PermissionDenied):
            add(actor, licensee)
    assert add(manager, unstaffed).licensee == unstaffed


def test_a_tower_is_corrected_by_its_tenants_and_takes_only_their_transmitters_along(
    mill, staff, neighbour, bayside, outsider
):
    theirs = make_transmitter(bayside, "MILL-B")
    with pytest.raises(PermissionDenied):
        towers.correct_tower(actor=outsider, tower=mill.tower, name="Mine")
    with pytest.raises(ValidationError, match="would leave a transmitter"):
        towers.correct_tower(actor=staff, tower=mill.tower, latitude=40.1)
    towers.correct_tower(actor=staff, tower=mill.tower, latitude=39.101)
    assert dict(Transmitter.objects.values_list("id", "latitude")) == {
        mill.pk: 39.101,
        theirs.pk: 39.1,
    }


def test_a_lone_transmitter_takes_its_tower_along_and_reports_both_places(mill, staff):
    transmitters.correct_transmitter(actor=staff, transmitter=mill, latitude=39.9)
    assert Tower.objects.get().latitude == 39.9
    places = places_touched(list(Event.objects.all()))
    assert {(place.latitude, place.watts) for place in places} == {(39.1, 1000), (39.9, 1000)}


def test_a_removed_transmitter_still_reports_its_place_and_its_tower_mates(mill, staff, bayside):
    make_transmitter(bayside, "MILL-B", power={DAY: 2000})
    transmitters.remove_transmitter(actor=staff, transmitter=mill)
    assert {place.watts for place in places_touched(list(Event.objects.all()))} == {1000, 2000}


def test_an_outdated_correction_is_refused(mill, staff):
    transmitters.correct_transmitter(actor=staff, transmitter=mill, version=1, name="ONE")
    with pytest.raises(StaleVersion):
        transmitters.correct_transmitter(actor=staff, transmitter=mill, version=1, name="TWO")


def test_a_rise_with_no_plan_needs_a_reason_and_stays_flagged_in_private(mill, staff, outsider):
    with pytest.raises(ValidationError) as refusal:
        record(staff, mill, 1500)
    assert list(refusal.value.message_dict) == ["reason"]
    change = record(staff, mill, 1500, reason="Vendor's mistake")
    change = power.correct_power_change(actor=staff, change=change, watts=900)
    assert change.flag_reason == "Vendor's mistake"
    for reader, sees in [(staff, True), (outsider, False)]:
        events = core_selectors.history(reader, topic_of(mill)).values()
        assert ("Vendor" in str(list(events))) is sees


@pytest.mark.parametrize(
    ("watts", "fields"), [(500, {}), (0, {}), (1500, {"plan": "P-1"}), (1500, {"historic": True})]
)
def test_cuts_plans_and_history_are_not_flagged(mill, staff, watts, fields):
    assert record(staff, mill, watts, **fields).flag_reason == ""


def test_a_rise_since_filing_cannot_pass_as_history(mill, staff):
    with pytest.raises(ValidationError, match="counts as history"):
        record(staff, mill, 1500, day_in("America/Chicago"), historic=True)


def test_a_cut_cannot_be_corrected_into_a_rise_without_a_reason(mill, staff):
    cut = record(staff, mill, 500)
    with pytest.raises(ValidationError, match="advance notice"):
        power.correct_power_change(actor=staff, change=cut, watts=1500)


def test_no_reason_is_asked_where_no_rule_wants_notice(mill, staff, alpine):
    station = make_transmitter(alpine, "WXYZ", service="FM")
    assert record(staff, station, 50_000).flag_reason == ""
    for citation in ("27.58(e)", "27.72"):
        RuleEnd.objects.create(citation=citation, ended_on=DAY, source="An order")
    assert record(staff, mill, 1500).flag_reason == ""


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"watts": 5, "day": date(1999, 3, 15)}, "an entry for that day"),
        ({"watts": -1}, "must be from 0 to 10,000,000 W"),
        ({"watts": 0, "day": None}, "needs its date"),
        ({"watts": 5, "event": "new_antenna"}, "does not apply in WCS"),
    ],
)
def test_bad_power_is_refused_with_its_cause(mill, staff, fields, message):
    with pytest.raises(ValidationError, match=message):
        record(staff, mill, **fields)


def test_a_move_ends_one_transmitter_and_starts_another_under_the_same_name(mill, staff, alpine):
    new = move(staff, mill, plan="P-1")
    mill.refresh_from_db()
    assert (mill.name, mill.latitude, mill.moved_to) == ("MILL-A (until 2001-05-01)", 39.1, new)
    assert history_of(mill) == [("1999-03-15", 1000), ("2001-05-01", 0)]
    assert history_of(new) == [("2001-05-01", 1000)]
    assert sites.find_transmitter(alpine, "mill-a") == new
    with pytest.raises(ValidationError, match="ended when it moved"):
        record(staff, mill, 1000, date(2002, 1, 1))


def test_a_move_with_no_plan_needs_a_reason(mill, staff):
    with pytest.raises(ValidationError, match="advance notice"):
        move(staff, mill)
    assert history_of(mill) == [("1999-03-15", 1000)]
    assert move(staff, mill, reason="Lease ended").power_changes.get().flag_reason == "Lease ended"


def test_a_stopped_transmitter_cannot_return_by_any_service_until_every_stop_is_lifted(mill, staff):
    for topic in ("complaint:1", "complaint:2"):
        stops.stop_transmitter(actor=staff, transmitter=mill, stopped_on=DAY, topic=topic)
    stops.lift_stop(actor=staff, transmitter=mill, topic="complaint:1")
    silence, later = mill.power_changes.last(), date(2001, 6, 1)
    attempts = [
        lambda: record(staff, mill, 10, later),
        lambda: record(staff, mill, 10, later, plan="P-1"),
        lambda: move(staff, mill, effective_date=later, plan="P-1"),
        lambda: power.correct_power_change(actor=staff, change=silence, watts=10),
        lambda: power.correct_power_change(actor=staff, change=silence, effective_date=later),
        lambda: power.remove_power_change(actor=staff, change=silence),
    ]
    for attempt in attempts:
        with pytest.raises(ValidationError, match="stopped for interference"):
            attempt()
    with pytest.raises(ValidationError, match="cannot be removed"):
        transmitters.remove_transmitter(actor=staff, transmitter=mill)
    stops.lift_stop(actor=staff, transmitter=mill, topic="complaint:2")
    record(staff, mill, 1000, later)
    assert history_of(mill) == [("1999-03-15", 1000), ("2001-05-01", 0), ("2001-06-01", 1000)]


def test_what_has_not_happened_yet_is_private(mill, alpine, viewer, outsider, staff):
    soon = day_in("America/Chicago") + timedelta(days=9)
    make_transmitter(alpine, "NEXT", power={soon: 100})
    make_transmitter(alpine, "SPARE", power={})
    record(staff, mill, 500, soon)
    assert sites.transmitters(viewer).count() == sites.power_changes(viewer).count() == 3
    assert list(sites.transmitters(outsider)) == [mill]
    assert [change.watts for change in sites.power_changes(outsider)] == [1000]
    assert not core_selectors.history(outsider, topic_of(mill)).exists()
