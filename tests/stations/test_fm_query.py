from datetime import date

import pytest

from core.access import COMMAND_LINE
from core.tables import run_import
from rulebook.facts import ComplaintFacts
from rulebook.geodesy import distance_m
from rulebook.network import Network
from rulebook.registry import rule_for_service
from stations.imports.fm_query import KINDS
from stations.models.sites import Tower, Transmitter
from stations.selectors import network
from stations.services.power import record_power_change
from tests.support.stations import history_of, point_near

pytestmark = pytest.mark.django_db


def row(call="WXYZ", *, erp="6.     kW", seconds="3.00", asr="1234567", **said):
    items = ["-"] * 38
    usual = {"service": "FM", "status": "LIC", "licensee": "ALPINE WIRELESS", "degrees": "25"}
    said = usual | said
    items[:6] = ["", call, "99.1  MHz", said["service"], "256", "DA"]
    items[9], items[13:16] = said["status"], ["BLH    -20070622AAV", "0.     kW", erp]
    items[18:23] = [str(sum(call.encode())), "N", said["degrees"], "58", seconds]
    items[23:28] = ["W", "80", "12", "34.00", said["licensee"]]
    items[35] = asr
    return "|".join(items) + "|"


@pytest.fixture
def load(tmp_path):
    def run(*rows, actor=COMMAND_LINE, **options):
        (tmp_path / "fm.txt").write_text("\n".join(rows))
        return run_import(KINDS[0], tmp_path / "fm.txt", actor=actor, options=options)

    return run


def assess(place, day):
    rule = rule_for_service("FM")
    facts = ComplaintFacts(day, 0, *point_near(place, 300))
    return rule.assess(facts, Network(network.for_complaint(rule, facts)))


def test_a_station_takes_the_greater_erp_and_an_unknown_date(load):
    assert load(row()).added == 1
    station = Transmitter.objects.get()
    assert history_of(station) == [(None, 6000)]
    assert (station.frequency_mhz, station.directional) == (99.1, True)
    assert (str(station.tower), station.position) == ("ASR 1234567", (25.9675, -80.2094444))
    assert assess(station, date(2016, 1, 1)).outcome == "needs_facts"


def test_a_second_import_supplies_the_date_and_a_third_without_one_keeps_it(load):
    load(row())
    assert load(row(), on_air_since="2015-06-01").changed == 1
    assert load(row()).unchanged == 1
    report = load(row(erp="9.     kW"))
    assert "licensed for 9 kW and on file with 6 kW" in report.warnings[0]
    assert history_of(Transmitter.objects.get()) == [("2015-06-01", 6000)]


def test_nad27_is_converted_on_request(load):
    load(row())
    as_served = Transmitter.objects.get().position
    assert load(row(), datum="nad27").changed == 1
    assert 35 < distance_m(*as_served, *Transmitter.objects.get().position) < 55


def test_stations_without_an_asr_number_share_a_tower_only_at_its_position(load):
    load(row("WAAA", asr="-", seconds="4.00"), row("WBBB"), row("WCCC", asr="-", seconds="9.00"))
    assert {t.name: str(t.tower) for t in Transmitter.objects.all()} == {
        "WAAA": "ASR 1234567",
        "WBBB": "ASR 1234567",
        "WCCC": "WCCC site",
    }


def test_a_station_far_from_its_asr_tower_is_placed_by_position(load):
    rows = row(), row("WFAR", degrees="27")
    assert "placed by its position" in load(*rows).warnings[0]
    assert Tower.objects.count() == 2
    assert load(*rows).unchanged == 2


def test_what_is_left_out_is_listed_with_its_reason(load, staff, neighbour):
    report = load(
        "FM Query results",
        row(),
        row("W201AA", service="FX"),
        row("WNEW", status="CP"),
        row("WBAY", licensee="Bayside Broadband"),
        actor=staff,
    )
    assert report.added == 1
    assert {group.reason: group.subjects for group in report.skipped} == {
        "Not a row of data": ["line 1"],
        "Translator": ["W201AA"],
        "Construction permit, not a licence": ["WNEW"],
        "Of a licensee whose records you may not change": ["WBAY"],
    }


def test_a_station_that_was_sold_is_pointed_out(load):
    load(row())
    assert "also on file as WXYZ of ALPINE" in load(row(licensee="ZEBRA MEDIA")).warnings[0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("licensee,transmitter", "not the output of the FCC's FM Query"),
        (row(service="DT"), "Is it from TV Query?"),
        (row()[:60], "cut off"),
        (row(erp="lots"), "The ERP of WXYZ, “lots”, is not a number of kW."),
        (row(seconds="75.00"), "WXYZ is at “N 25 58 75.00 W 80 12 34.00”."),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(load, line, cause):
    assert cause in load(line).problems[0].cause
    assert not Transmitter.objects.exists()


def test_the_florida_file_imports_whole_and_its_shared_tower_follows_the_windows(shared_data):
    def load():
        path = shared_data / "fm-query-florida-2016.txt"
        options = {"datum": "nad27", "on_air_since": "2010-01-01"}
        return run_import(KINDS[0], path, actor=COMMAND_LINE, options=options)

    report = load()
    assert (report.problems, report.added, report.added + report.skipped_count) == ([], 518, 1384)
    assert load().counts == "0 added, 0 changed, 518 unchanged, 866 skipped"
    tower = Tower.objects.get(asr_number="1028046")
    assert tower.transmitters.exclude(name__endswith="-LP").count() == 11
    first, second, late = (tower.transmitters.get(name=n) for n in ("WFEZ", "WMIB", "WAMR-FM"))
    for station, day in [(first, (2016, 3, 1)), (second, (2016, 3, 20)), (late, (2016, 9, 1))]:
        record_power_change(
            actor=COMMAND_LINE,
            transmitter=station,
            effective_date=date(*day),
            watts=100_000,
            event="new_antenna",
        )
    for day, payers in [
        (date(2016, 3, 10), [first]),
        (date(2016, 4, 1), [first, second]),
        (date(2016, 10, 1), [late]),
    ]:
        responsible = {party.id for party in assess(tower, day).responsible}
        assert responsible == {station.licensee_id for station in payers}
    assert assess(tower, date(2017, 9, 2)).outcome == "assistance_only"


def test_a_call_sign_finds_the_importers_stations_under_the_fccs_spelling(load, alpine, manager):
    rows = [row(call, licensee="ALPINE LICENSE CO., LLC") for call in ("WXYZ-FM", "WXYY")]
    report = load(*rows, actor=manager, your_call_sign="wxyz")
    assert "takes the name" in report.warnings[0]
    assert {station.licensee_id for station in Transmitter.objects.all()} == {alpine.pk}
    assert load(*rows, actor=manager).unchanged == 2


def test_an_importer_with_no_station_is_told_when_none_in_the_file_is_theirs(load, manager):
    report = load(row(licensee="ALPINE LICENSE CO., LLC"), actor=manager)
    assert "none will be yours" in report.warnings[0]


@pytest.mark.parametrize(
    ("call_sign", "cause"), [("WNOT", "No licensed station"), ("WXYZ", "another licensee")]
)
def test_a_call_sign_that_is_absent_or_anothers_is_refused(
    load, manager, bayside, call_sign, cause
):
    report = load(row(licensee=bayside.name), actor=manager, your_call_sign=call_sign)
    assert cause in report.problems[0].cause
    assert not Transmitter.objects.exists()
