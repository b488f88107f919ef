import zipfile
from random import Random

import pytest

from core.access import COMMAND_LINE
from core.models import Event
from core.tables import run_import
from stations.imports.areas import MARKETS, ULS
from stations.models.areas import AreaHolder, Market, ServiceArea
from stations.selectors.areas import unknown_areas
from stations.services.areas import change_area, confirm_area, correct_contact
from tests.support.areas import BOULDER, DAY, DENVER, MARKET_TABLE, call_signs_at, make_area
from tests.support.uls import UlsFile

pytestmark = pytest.mark.django_db
ROUND_DENVER = [(39.6, -105.1), (39.9, -105.1), (39.9, -104.8), (39.6, -104.8)]


@pytest.fixture
def load(tmp_path):
    def load(file, encoding="utf-8"):
        report = run_import(ULS, file.save(tmp_path / "l.zip", encoding), actor=COMMAND_LINE)
        assert report.problems == []
        return report

    return load


@pytest.fixture
def load_markets(tmp_path):
    def load_markets(text=MARKET_TABLE):
        (tmp_path / "markets.txt").write_text(text)
        return run_import(MARKETS, tmp_path / "markets.txt", actor=COMMAND_LINE)

    return load_markets


def one_circle(**licence):
    return UlsFile().licence(1, "WXA100", **licence).circle(1, *DENVER)


def unknown():
    return {area.call_sign: area.unplaced for area in unknown_areas(on=DAY)}


def test_a_circle_is_centred_on_its_centre_point_and_not_on_a_site(load):
    file = UlsFile().licence(1, "WXA100").circle(1, 30, -90, {7: "F"}).circle(1, *DENVER)
    assert load(file).added == 1
    assert (call_signs_at(BOULDER), call_signs_at((30, -90))) == (["WXA100"], [])
    holder = AreaHolder.objects.get()
    assert (holder.frn, holder.email) == ("0001234567", "fcc@prairie.example")
    assert holder.postal_address == "1 Main St\nDenver, CO 80202-1234"


def test_an_active_licence_past_its_expiry_date_still_gets_notices(load):
    load(one_circle(status="a"))
    assert ServiceArea.objects.get().expires < DAY
    assert call_signs_at(DENVER) == ["WXA100"]


def test_importing_again_changes_nothing(load):
    file = one_circle().licence(2, "B110", frn="").market(2, "BTA110").polygon(2, "E", ROUND_DENVER)
    file.licence(3, "WXA300").circle(3, *DENVER).circle(3, 35, -100)
    load(file)
    events = Event.objects.count()
    report = load(file)
    assert (report.added, report.changed, report.unchanged) == (0, 0, 3)
    assert Event.objects.count() == events
    assert Event.objects.filter(action="areas.changed").count() == 1
    assert call_signs_at((35, -100)) == ["WXA300"]


def test_spellings_of_one_frn_are_one_holder_and_namesakes_of_two_are_not(load):
    file = one_circle().licence(2, "WXA200").licence(3, "WXA300", "PRAIRIE SCH.", "1234567")
    file.licence(4, "WXA400", "Prairie Sch.", frn="")
    file.licence(5, "WXB1", "Twin", "0000000005").licence(6, "WXB2", "Twin", "0000000006")
    file.licence(7, "WXB3", "Twin", "")
    load(file)
    held = {(h.name, h.frn): h.areas.count() for h in AreaHolder.objects.all()}
    assert held == {
        ("Prairie Schools", "0001234567"): 4,
        ("Twin", "0000000005"): 1,
        ("Twin", "0000000006"): 1,
        ("Twin", ""): 1,
    }
    assert load(file).changed == 0


def test_the_contacts_details_fill_in_for_the_licensees(load):
    file = one_circle(entity={15: "none", 16: ""})
    counsel = {6: "CL", 8: "Counsel LLP", 15: "law@counsel.example", 20: "12", 17: "Reston"}
    load(file.add("EN", 1, counsel))
    holder = AreaHolder.objects.get()
    assert (holder.name, holder.email) == ("Prairie Schools", "law@counsel.example")
    assert holder.postal_address == "c/o Counsel LLP\nPO Box 12\nReston"


def test_a_lease_names_the_lessee_and_takes_the_area_of_its_parent(load):
    file = one_circle()
    file.licence(2, "L000000002", "Lessee", "0000000002").add("LL", 2, {7: 1})
    file.licence(3, "L000000003", "Sublessee", "0000000003").add("LL", 3, {7: 2})
    file.licence(4, "L000000004", "Orphan", "0000000004").add("LL", 4, {7: 99})
    file.licence(5, "L000000005", "Loop", "0000000005").add("LL", 5, {7: 5})
    load(file)
    assert call_signs_at(DENVER) == ["L000000002", "L000000003", "WXA100"]
    assert ServiceArea.objects.get(uls_id=2).leased_from == "WXA100"
    assert set(unknown()) == {"L000000004", "L000000005"}


@pytest.mark.parametrize("markets_first", [True, False])
def test_a_bta_is_placed_whichever_file_comes_first(load, load_markets, markets_first):
    if markets_first:
        load_markets()
    report = load(UlsFile().licence(1, "B110").market(1, "BTA110"))
    if not markets_first:
        assert "until you import" in report.warnings[0]
        assert list(unknown()) == ["B110"]
        load_markets()
    assert (call_signs_at(BOULDER), unknown()) == (["B110"], {})


def test_partitions_include_and_exclude_counties_markets_and_polygons(load, load_markets):
    load_markets()
    file = UlsFile()
    for number, call_sign in enumerate(["IN", "OUT", "POLY", "HOLE", "PLUS"], start=1):
        file.licence(number, call_sign).market(number, "BTA110")
    file.add("MP", 1, {6: "BTA110", 7: "08013: BOULDER, CO", 9: "I"})
    file.add("MP", 2, {6: "BTA110", 9: "I"}).add("MP", 2, {7: "08013: BOULDER, CO", 9: "e"})
    file.polygon(3, "I", ROUND_DENVER).polygon(4, "E", ROUND_DENVER)
    file.add("MP", 5, {6: "BTA172", 9: "I"})
    load(file)
    assert call_signs_at(BOULDER) == ["HOLE", "IN"]
    assert call_signs_at(DENVER) == ["OUT", "POLY"]
    assert call_signs_at((40.6, -104.3)) == ["PLUS"]


@pytest.mark.parametrize("indicator", ["I", "E"])
def test_a_partition_that_cannot_be_read_leaves_the_whole_market(load, load_markets, indicator):
    load_markets()
    file = UlsFile().licence(1, "B110").market(1, "BTA110")
    report = load(file.add("MP", 1, {6: "BTA110", 7: "North of the river", 9: indicator}))
    assert call_signs_at(BOULDER) == ["B110"]
    assert "“North of the river” could not be read" in report.warnings[0]


def test_a_county_licence_is_placed_only_when_its_name_agrees_with_its_code(load):
    file = UlsFile().licence(1, "SURE").market(1, "D08013", "Boulder, CO")
    load(file.licence(2, "UNSURE").market(2, "D08013", "Somewhere"))
    assert (call_signs_at(BOULDER), list(unknown())) == (["SURE"], ["UNSURE"])


def test_what_cannot_be_placed_is_kept_and_listed(load):
    file = UlsFile().licence(1, "TRIBAL").market(1, "TL0086")
    file.licence(2, "NOMINUTES").circle(2, *DENVER, {21: ""})
    file.licence(3, "SEVENTY").circle(3, *DENVER, {22: 70}).licence(4, "BARE")
    report = load(file.add("MK", 99, {6: "BTA001"}))
    assert set(unknown()) == {"TRIBAL", "NOMINUTES", "SEVENTY", "BARE"}
    assert all(any(sign in warning for warning in report.warnings) for sign in unknown())
    assert call_signs_at(DENVER) == ["SEVENTY"]
    assert report.skipped[0].subjects == ["MK 99"]


@pytest.mark.parametrize("alone", [True, False], ids=["alone", "among clean rows"])
@pytest.mark.parametrize(
    ("entity", "name", "street"),
    [
        ({8: "Prairie | Plains"}, "Prairie | Plains", "1 Main St"),
        ({16: "1 Main St|Suite 2"}, "Prairie Schools", "1 Main St|Suite 2"),
        ({8: "A|B", 16: "1|2", 21: "Jo|Al"}, "A|B", "1|2"),
        ({8: "Prairie\r\nSchools", 16: "1 Main\r\n\r\nSt"}, "Prairie Schools", "1 Main St"),
        ({8: "Peña\x00Radio"}, "Peña Radio", "1 Main St"),
    ],
)
def test_stray_pipes_and_line_breaks_shift_no_field(load, entity, name, street, alone):
    file = UlsFile().licence(1, "WXA100", entity=entity).circle(1, *DENVER, {12: "Mile 3|Hwy 6"})
    for number in () if alone else (2, 3):
        file.licence(number, f"WXB{number}", "Other", "0000000009").circle(number, 30, -90)
    load(file, "latin-1")
    holder = AreaHolder.objects.get(frn="0001234567")
    assert (holder.name, holder.email) == (name, "fcc@prairie.example")
    assert holder.postal_address == f"{street}\nDenver, CO 80202-1234"
    assert call_signs_at(DENVER) == ["WXA100"]


def test_a_later_file_updates_and_retires(load):
    def file(*licences):
        result = UlsFile()
        for uls_id, status, centre in licences:
            result.licence(uls_id, f"WXA{uls_id}", status=status).circle(uls_id, *centre)
        return result

    load(file(*[(uls_id, "A", DENVER) for uls_id in (1, 2, 3, 4)]))
    report = load(file((1, "A", (30, -90)), (2, "C", DENVER), (4, "L", DENVER), (5, "E", DENVER)))
    assert (report.changed, report.skipped_count) == (3, 1)
    assert (call_signs_at(DENVER), call_signs_at((30, -90))) == (["WXA4"], ["WXA1"])


def test_a_file_that_lacks_most_licences_retires_none_of_them(load):
    load(one_circle().licence(2, "WXA200").licence(3, "WXA300"))
    assert "taken as a partial one" in load(one_circle()).warnings[0]
    assert not ServiceArea.objects.filter(retired=True).exists()


def test_a_dead_record_does_not_retire_a_live_one_of_the_same_call_sign(load):
    load(one_circle())
    load(one_circle().licence(2, "WXA100", status="C"))
    assert call_signs_at(DENVER) == ["WXA100"]


def test_a_corrected_contact_is_kept_until_staff_let_it_go(load, manager):
    load(one_circle())
    holder = correct_contact(
        actor=manager, holder=AreaHolder.objects.get(), email="jo@right.example"
    )
    report = load(one_circle(entity={15: "new@prairie.example"}))
    assert AreaHolder.objects.get().email == "jo@right.example"
    assert "new@prairie.example" in report.warnings[0]
    correct_contact(actor=manager, holder=holder, keep=False)
    load(one_circle(entity={15: "new@prairie.example"}))
    assert AreaHolder.objects.get().email == "new@prairie.example"


def test_an_area_that_staff_supplied_or_confirmed_survives_the_next_file(load, manager):
    file = UlsFile().licence(1, "TRIBAL").market(1, "TL0086")
    file.licence(2, "SEVENTY").circle(2, *DENVER, {22: 70})
    load(file)
    change_area(actor=manager, area=ServiceArea.objects.get(uls_id=1), counties="08013")
    confirm_area(actor=manager, area=ServiceArea.objects.get(uls_id=2))
    assert load(file).changed == 0
    assert (call_signs_at(BOULDER), unknown()) == (["SEVENTY", "TRIBAL"], {})


def test_a_licence_entered_by_hand_is_taken_over_and_not_doubled(load):
    area = make_area(counties="08013")
    load(one_circle())
    assert ServiceArea.objects.get(uls_id=1) == area
    assert AreaHolder.objects.get().frn == "0001234567"


def test_the_wrong_file_is_refused_by_name(tmp_path):
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("HD.dat", "HD|1|||K1ABC|A|HA|\r\n")
    (tmp_path / "text.zip").write_text("not a zip")
    for name, cause in [("other.zip", "l_mdsitfs.zip"), ("text.zip", "not a whole zip")]:
        assert cause in str(run_import(ULS, tmp_path / name, actor=COMMAND_LINE).problems[0])


def test_staff_may_not_import_licences(tmp_path, staff):
    report = run_import(ULS, one_circle().save(tmp_path / "l.zip"), actor=staff)
    assert "manager" in str(report.problems[0])
    assert not ServiceArea.objects.exists()


def test_the_fccs_market_table_imports_whole(shared_data):
    report = run_import(MARKETS, shared_data / "FCCCNTY2K.txt", actor=COMMAND_LINE)
    assert (report.problems, report.added) == ([], 493)
    assert not any("CMA" in warning for warning in report.warnings)
    assert "08031" in Market.objects.get(code="BTA110").counties
    assert "Broomfield (08014)" in report.skipped[0].subjects
    again = run_import(MARKETS, shared_data / "FCCCNTY2K.txt", actor=COMMAND_LINE)
    assert again.unchanged == 493


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2\n", "fips"),
        ("FIPS,BTA\n", "no county"),
        ("FIPS,BTA\n08031,110\n08999,110\n", "Row 3, column FIPS"),
        ("FIPS,BTA\n08031,110\n08013,north\n", "Row 3, column BTA"),
    ],
)
def test_a_bad_market_table_saves_nothing(load_markets, text, cause):
    assert cause in str(load_markets(text).problems[0])
    assert not Market.objects.exists()


def test_no_damaged_record_stops_the_import_or_loses_a_licence(load, load_markets):
    random = Random(1206)
    junk = [
        "",
        "0",
        "999",
        "-1",
        "1e9",
        "²",
        "|",
        "\r\n",
        "É" * 300,
        "BTA000",
        "E",
        "W",
        "S",
        "9" * 30,
    ]
    file = UlsFile()
    for uls_id in range(1, 81, 2):
        file.licence(uls_id, f"W{uls_id}", frn=f"{uls_id:010}").circle(uls_id, *DENVER)
        file.market(uls_id, "BTA110").polygon(uls_id, random.choice("IE"), ROUND_DENVER)
        file.add("MP", uls_id, {7: "08013: BOULDER, CO", 9: random.choice("IE")})
        file.licence(uls_id + 1, f"L{uls_id:09}").add("LL", uls_id + 1, {7: uls_id})
    for table, lines in file.lines.items():
        for index, line in enumerate(lines):
            fields = line.split("|")
            first = 7 if table == "HD" else 5
            fields[random.randrange(first, min(len(fields), 27))] = random.choice(junk)
            lines[index] = "|".join(fields)
    load_markets()
    assert load(file).added == 80
    assert not ServiceArea.objects.filter(west=None, unplaced="").exists()
    assert load(file).changed == 0
