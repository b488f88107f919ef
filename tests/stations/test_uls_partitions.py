from pathlib import Path

import pytest

from core.access import COMMAND_LINE
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from plans.models.notices import Recipient
from stations.imports.areas import MARKETS, ULS
from tests.support.areas import BOULDER, DENVER, MARKET_TABLE, call_signs_at
from tests.support.uls import UlsFile

pytestmark = pytest.mark.django_db
FILES = Path(__file__).parent / "files"
ROUND_DENVER = [(39.6, -105.1), (39.9, -105.1), (39.9, -104.8), (39.6, -104.8)]
LOW, HIGH = (2496, 2502), (2618, 2673.5)


@pytest.fixture
def load(tmp_path):
    def load(file, **saving):
        (tmp_path / "markets.txt").write_text(MARKET_TABLE)
        run_import(MARKETS, tmp_path / "markets.txt", actor=COMMAND_LINE)
        report = run_import(ULS, file.save(tmp_path / "l.zip", **saving), actor=COMMAND_LINE)
        assert report.problems == []
        return " ".join(report.warnings)

    return load


def whole_market(number=1, mark="D"):
    file = UlsFile().licence(1, "B110").market(1, "BTA110")
    return file.add("MP", 1, {6: "BTA110", 9: "I", 10: number, 13: mark})


@pytest.mark.parametrize(
    ("name", "towers"),
    [("uls-one-band-excluded.zip", {"G1", "G2"}), ("uls-same-number.zip", {"G1"})],
)
def test_b901_is_notified_wherever_it_keeps_a_band(alpine, shared_data, name, towers):
    files = {
        "markets": shared_data / "FCCCNTY2K.txt",
        "uls": FILES / name,
        "plans": FILES / "uls-plans.csv",
    }
    for kind, path in files.items():
        assert run_import(IMPORT_KINDS[kind], path, actor=COMMAND_LINE).problems == []
    recipients = Recipient.objects.filter(holder__name="Prairie Example LLC")
    latitudes = {"G1": 48.412, "G2": 47.925}  # Grafton, and Grand Forks inside the exclusion
    assert {each.plan.site.latitude for each in recipients} == {latitudes[n] for n in towers}


@pytest.mark.parametrize(
    ("held", "excluded", "is_notified"),
    [
        pytest.param([LOW, HIGH], [LOW, HIGH], False, id="every band"),
        pytest.param([HIGH], [(2640, 2690), (2618, 2640)], False, id="in two pieces"),
        pytest.param([LOW, HIGH], [HIGH], True, id="one band of two"),
        pytest.param([HIGH], [(2618, 2630), (2640, 2673.5)], True, id="all but the middle"),
        pytest.param([LOW], [], True, id="no bands for the exclusion"),
        pytest.param([], [LOW], True, id="no bands for the license"),
        pytest.param([LOW, ("2618", "")], [LOW, HIGH], True, id="a band that cannot be read"),
    ],
)
@pytest.mark.parametrize("number", [1, 77], ids=["numbered apart", "numbered alike"])
def test_land_is_cut_out_only_for_every_band(load, held, excluded, is_notified, number):
    file = whole_market(number).polygon(1, "E", ROUND_DENVER)
    notes = load(file.bands(1, number, "D", *held).bands(1, 77, "U", *excluded))
    assert call_signs_at(BOULDER) == ["B110"]
    assert bool(call_signs_at(DENVER)) == is_notified == ("is not cut out" in notes)


def test_a_county_excluded_in_one_band_stays_for_the_holder_and_its_lessee(load):
    file = whole_market().add("MP", 1, {7: "08013: BOULDER, CO", 9: "E", 10: 2, 13: "D"})
    file.licence(2, "L000000002", "Lessee", "0000000002").add("LL", 2, {7: 1})
    load(file.bands(1, 1, "D", LOW, HIGH).bands(1, 2, "D", LOW))
    assert call_signs_at(BOULDER) == ["B110", "L000000002"]


def test_a_file_with_no_bands_at_all_says_what_it_assumed(load):
    assert "no MF.dat" in load(whole_market().polygon(1, "E", ROUND_DENVER))
    assert call_signs_at(DENVER) == []


def test_a_defined_exclusion_does_not_take_the_outline_of_its_namesake(load):
    file = UlsFile().licence(1, "B110").market(1, "BTA110").polygon(1, "I", ROUND_DENVER)
    load(file.add("MP", 1, {6: "BTA172", 9: "E", 10: 77, 13: "D"}))
    assert (call_signs_at(DENVER), call_signs_at(BOULDER)) == (["B110"], [])


def test_an_outline_that_may_be_either_partitions_is_not_cut_out(load):
    load(whole_market(77, mark="").polygon(1, "E", ROUND_DENVER))
    assert call_signs_at(DENVER) == call_signs_at(BOULDER) == ["B110"]


@pytest.mark.parametrize("included", [True, False], ids=["also included", "a part of it"])
def test_a_county_in_doubt_is_not_cut_out(load, included):
    file, boulder = whole_market(), {7: "08013: BOULDER, CO", 10: 2}
    if included:
        file.add("MP", 1, {**boulder, 9: "I", 10: 3, 13: "D"})
    load(file.add("MP", 1, {**boulder, 9: "E", 13: "D" if included else "U"}))
    assert call_signs_at(BOULDER) == ["B110"]


def test_an_empty_table_of_bands_cuts_nothing_out(load):
    file = whole_market().polygon(1, "E", ROUND_DENVER)
    file.lines["MF"] = []
    load(file)
    assert call_signs_at(DENVER) == ["B110"]


def test_an_unread_partition_of_another_market_takes_that_market_too(load):
    file = UlsFile().licence(1, "B110").market(1, "BTA110", "Denver, CO")
    file.add("MP", 1, {6: "BTA110", 7: "Denver, CO", 9: "I", 10: 1, 13: "D"})
    notes = load(file.add("MP", 1, {6: "BTA172", 7: "Greeley, CO", 9: "I", 10: 2, 13: "D"}))
    assert call_signs_at(BOULDER) == call_signs_at((40.6, -104.3)) == ["B110"]
    assert ("Greeley" in notes, "Denver" in notes) == (True, False)


def test_tables_saved_again_lose_no_band(load, tmp_path):
    file = whole_market().polygon(1, "E", ROUND_DENVER)
    file.bands(1, 1, "D", LOW).bands(1, 77, "U", LOW).bands(1, 1, "D", HIGH)
    assert "some bands" in load(file, line_end="\r")
    report = run_import(ULS, file.save(tmp_path / "l.zip", "utf-16"), actor=COMMAND_LINE)
    assert "UTF-16" in str(report.problems[0])
