import pytest

from core.access import COMMAND_LINE
from core.tables import run_import
from rulebook.geodesy import distance_m
from stations.imports.tv_query import TV_QUERY
from stations.models.protected import TvStation

pytestmark = pytest.mark.django_db


def row(call_sign="KXMP", service="DT", channel="62", status="LIC", minutes="46"):
    return (
        f"|{call_sign}  |- |{service} |{channel} |ND | |2 |- |{status} |MIAMI |FL |US |BLCDT-1 "
        f"|41.  kW |- |552.0 |- |591 |N |25 |{minutes} |0.00 |W |80 |12 |0.00 |SAMPLE TV, LLC "
        "| 0.00 km | 0.00 mi | 0.00 deg |782.4 m|H |- |- |- |431.2 |615900 |\n"
    )


@pytest.fixture
def load(tmp_path):
    def load(*rows, actor=COMMAND_LINE, **options):
        (tmp_path / "tv.txt").write_text("".join(rows))
        return run_import(TV_QUERY, tmp_path / "tv.txt", actor=actor, options=options)

    return load


def test_the_fccs_file_imports_whole_and_again_changes_nothing(shared_data):
    path = shared_data / "tv-query-2011.txt"
    report = run_import(TV_QUERY, path, actor=COMMAND_LINE)
    assert (report.problems, report.added, report.skipped_count) == ([], 715, 373)
    assert TvStation.objects.filter(digital=True).count() == 148
    assert run_import(TV_QUERY, path, actor=COMMAND_LINE).unchanged == 715


def test_islands_beyond_the_nad27_conversion_are_kept_and_pointed_out(shared_data):
    path, options = shared_data / "tv-query-2011.txt", {"datum": "nad27"}
    report = run_import(TV_QUERY, path, actor=COMMAND_LINE, options=options)
    assert (report.problems, report.added, report.warning_count) == ([], 715, 14)
    assert report.warnings[0].startswith("K51BB (HI) is beyond the NAD27 conversion")


def test_only_licensed_stations_on_protected_channels_are_kept(load):
    report = load(row(), row("KAPP", status="APP"), row("KLOW", channel="50"), row("KQ", "ZZ"))
    station = TvStation.objects.get()
    assert (station.call_sign, station.channel, station.digital) == ("KXMP", 62, True)
    assert station.community == "MIAMI, FL"
    assert [group.subjects for group in report.skipped] == [["KAPP"], ["KLOW"], ["KQ"]]


def test_a_later_file_follows_a_station_through_a_change_of_call_sign(load):
    load(row())
    assert load(row("KNEW")).changed == 1
    assert TvStation.objects.get().call_sign == "KNEW"


def test_two_licensed_sites_of_one_station_are_both_protected(load):
    rows = row(), row(minutes="10")
    assert load(*rows, row()).added == 2
    assert load(*reversed(rows)).unchanged == 2


def test_nad27_positions_are_converted_on_request(load):
    load(row(), datum="nad27")
    station = TvStation.objects.get()
    assert 35 < distance_m(station.latitude, station.longitude, 25 + 46 / 60, -80.2) < 55


def test_a_bad_row_is_named_and_nothing_is_saved(load):
    (problem,) = load(row(), row("KBAD", minutes="xx")).problems
    assert problem.row == 2
    assert not TvStation.objects.exists()


def test_a_file_of_another_kind_is_refused(load, shared_data):
    assert load("call_sign,channel\nKXMP,62\n").problems
    fm = run_import(TV_QUERY, shared_data / "fm-query-florida-2016.txt", actor=COMMAND_LINE)
    assert "no TV station" in str(fm.problems[0])


def test_staff_may_not_import_tv_stations(load, staff):
    assert "manager" in str(load(row(), actor=staff).problems[0])
