import json
from datetime import date

import pytest

from core.access import COMMAND_LINE
from core.tables import run_import
from core.tables.writers import FORMATS, Table
from dashboard.kinds import IMPORT_KINDS
from stations.exports import areas as exports
from stations.imports.areas import SERVICE_AREAS, ULS
from stations.models.areas import AreaHolder, ServiceArea
from stations.selectors.areas import all_areas, unknown_areas
from stations.services.areas import correct_contact
from tests.support.areas import BOULDER, DAY, DENVER, call_signs_at
from tests.support.plans import make_plan
from tests.support.uls import UlsFile

pytestmark = pytest.mark.django_db
HEADER = "licensee,call_sign,service,email,expires,latitude,longitude,radius_km,counties,market\n"
ROWS = """Prairie Schools,wxa100,EBS,fcc@prairie.example,,39.74,-104.99,,,
PRAIRIE  schools,WXA200,EBS,,2026-06-01,,,,8013; 8123,
=Peña Broadband,B110,BRS,,,,,,,bta 110
Sky Radio,S2105,SDARS,notices@sky.example,,,,,,
"""
SQUARE = [[[-105.1, 39.6], [-104.8, 39.6], [-104.8, 39.9], [-105.1, 39.9], [-105.1, 39.6]]]


@pytest.fixture
def load(tmp_path):
    def load(rows=ROWS, header=HEADER, actor=COMMAND_LINE):
        (tmp_path / "areas").write_text(header + rows, encoding="utf-8")
        return run_import(SERVICE_AREAS, tmp_path / "areas", actor=actor)

    return load


def test_circles_counties_markets_and_satellite_licences_import(load):
    report = load()
    assert (report.problems, report.added) == ([], 4)
    assert call_signs_at(BOULDER) == ["WXA100", "WXA200"]
    assert AreaHolder.objects.count() == 3
    assert [area.holder.name for area in ServiceArea.objects.filter(service="SDARS")] == [
        "Sky Radio"
    ]
    assert [area.market for area in unknown_areas(on=DAY)] == ["BTA110"]
    assert "B110 is listed for a person to decide" in report.warnings[0]
    assert load().unchanged == 4


def test_a_licence_gets_notices_up_to_and_including_its_expiry_date(load):
    load()
    assert "WXA200" in call_signs_at(BOULDER, on=date(2026, 6, 1))
    assert "WXA200" not in call_signs_at(BOULDER, on=date(2026, 6, 2))


def test_geojson_polygons_and_points_import(load):
    def feature(call_sign, kind, coordinates):
        properties = {"licensee": "Prairie Schools", "call_sign": call_sign, "service": "EBS"}
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "properties": properties, "geometry": geometry}

    features = [feature("POLY", "Polygon", SQUARE), feature("POINT", "Point", DENVER[::-1])]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    assert load(text, header="").added == 2
    assert (call_signs_at(DENVER), call_signs_at(BOULDER)) == (["POINT", "POLY"], ["POINT"])
    assert load(text, header="").unchanged == 2


def test_a_later_table_changes_the_area_and_the_address(load):
    load()
    assert load("Prairie Schools,WXA100,EBS,new@prairie.example,,,,,08031,\n").changed == 1
    assert call_signs_at(BOULDER) == ["WXA200"]
    assert AreaHolder.objects.get(name="Prairie Schools").email == "new@prairie.example"


def test_a_table_of_contacts_erases_no_area(load):
    load()
    load("Prairie Schools,WXA100,EBS,555\n", "licensee,call_sign,service,phone\n")
    assert call_signs_at(DENVER) == ["WXA100"]


def test_a_contact_that_staff_corrected_is_kept(load, manager):
    load()
    holder = AreaHolder.objects.get(name="Prairie Schools")
    correct_contact(actor=manager, holder=holder, email="jo@right.example")
    assert "Kept the corrected contact of Prairie Schools" in load().warnings[0]
    holder.refresh_from_db()
    assert holder.email == "jo@right.example"


def test_a_second_address_for_one_holder_is_pointed_out(load):
    report = load("A,W1,EBS,one@a.example,,,,,08031,\nA,W2,EBS,two@a.example,,,,,08031,\n")
    assert "“two@a.example” is not" in report.warnings[0]


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("A,W1,EBS,,,,,,08999,", "column counties, value “08999”: No county"),
        ("A,W1,EBS,,,39.7,-105,,08031,", "in one way"),
        ("A,W1,EBS,,,,,30,,", "needs a centre"),
        ("A,W1,EBS,,,39.7,-105,0,,", "column radius_km"),
        ("A,W1,EBS,,,39.7,105,,,", "minus sign"),
        ("A,W1,EBS,,,,,,,MTA12", "Basic Trading Area"),
        ("A,W1,FM,,,,,,08031,", "column service"),
        ("Prairie Schools,WXA100,EBS,,,,,,08031,", "Row 2 has this licence too"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_saved(load, row, problem):
    (found,) = load(f"{ROWS}{row}\n").problems
    assert found.row == 6
    assert problem in str(found)
    assert not AreaHolder.objects.exists()


def test_staff_may_not_import_licences(load, staff):
    assert "manager" in str(load(actor=staff).problems[0])


@pytest.mark.parametrize("format_name", ["csv", "xlsx", "geojson"])
def test_an_export_imports_again_unchanged_here_and_in_a_new_install(load, tmp_path, format_name):
    load()
    corners = [point[::-1] for point in SQUARE[0]]
    file = UlsFile().licence(1, "HOLE", "Other").circle(1, *DENVER).polygon(1, "E", corners)
    file.licence(2, "TRIBAL", "Other").market(2, "TL0086")
    file.licence(3, "POLY", "Other").polygon(3, "I", corners)
    file.licence(4, "TWO", "Other").circle(4, *DENVER).circle(4, 35, -100)
    run_import(ULS, file.save(tmp_path / "l.zip"), actor=COMMAND_LINE)
    kind, path = exports.SERVICE_AREAS, tmp_path / f"export.{format_name}"
    rows = list(kind.rows(COMMAND_LINE, all_areas()))
    path.write_bytes(b"".join(FORMATS[format_name].write(Table(kind.title, kind.columns, rows))))

    report = run_import(SERVICE_AREAS, path, actor=COMMAND_LINE)
    assert (report.problems, report.unchanged) == ([], 8)
    ServiceArea.objects.all().delete()
    AreaHolder.objects.all().delete()
    run_import(SERVICE_AREAS, path, actor=COMMAND_LINE)
    again = list(kind.rows(COMMAND_LINE, all_areas()))
    assert [row | {"drawing": None} for row in again] == [row | {"drawing": None} for row in rows]


@pytest.mark.parametrize("format_name", ["geojson", "kml"])
def test_circles_and_counties_are_drawn_in_map_exports(load, format_name):
    load()
    kind = exports.SERVICE_AREAS
    table = Table(kind.title, kind.columns, kind.rows(COMMAND_LINE, all_areas()))
    text = b"".join(FORMATS[format_name].write(table)).decode()
    assert text.count("<Polygon>" if format_name == "kml" else '"Polygon"') == 2


def test_a_near_miss_of_a_holders_name_is_pointed_out(load):
    load()
    report = load("Prarie Schools,WXA300,EBS,,,,,,08031,\n")
    assert "Did you mean “Prairie Schools”?" in report.warnings[0]


def test_the_report_names_an_open_plan_that_gained_a_recipient(alpine, tmp_path):
    make_plan(alpine, "Ridge north", start_date=date(2099, 1, 1))
    (tmp_path / "areas.csv").write_text(f"{HEADER}Prairie Schools,W1,EBS,,,,,,08031,\n")
    report = run_import(IMPORT_KINDS["service-areas"], tmp_path / "areas.csv", actor=COMMAND_LINE)
    (warning,) = report.warnings
    assert "Ridge north" in warning
    assert "Prairie Schools" in warning
