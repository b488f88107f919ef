import io
import itertools
import json
import unicodedata
from datetime import UTC, date, datetime
from decimal import Decimal
from xml.etree import ElementTree

import openpyxl
import pytest
from django.http import Http404
from django.template.loader import render_to_string
from django.utils import timezone
from hypothesis import example, given
from hypothesis import strategies as st

from core.access import COMMAND_LINE
from core.tables import ExportKind, export_response
from core.tables.guard import guard, guard_typed, unguard
from core.tables.writers import FORMATS, Table
from tests.support.tables import causes, read

FORMULA = {"complainant": "=1+1", "latitude": 39.1, "longitude": -95.5}
KIND = ExportKind("sample", "Sample", list(FORMULA), lambda actor: [], lambda actor, rows: rows)


def written(name, rows):
    return b"".join(FORMATS[name].write(Table("Sample", list(rows[0]), rows)))


def test_csv_guards_text_that_would_run_and_leaves_numbers_alone():
    assert written("csv", [FORMULA]) == b"complainant,latitude,longitude\r\n'=1+1,39.1,-95.5\r\n"


def test_a_sum_has_two_places_and_no_figure_is_rounded_away():
    rows = [{"amount": Decimal(text)} for text in ("7.17000000000000", "100", "0.125")]
    assert written("csv", rows).split() == [b"amount", b"7.17", b"100.00", b"0.125"]


def test_a_workbook_keeps_each_values_type():
    row = FORMULA | {"zip": "02134", "on": date(1999, 7, 1), "cost": Decimal("1250.00")}
    sheet = openpyxl.load_workbook(io.BytesIO(written("xlsx", [row]))).active
    assert [(cell.data_type, str(cell.value)) for cell in sheet[2]] == [
        ("s", "=1+1"),
        ("n", "39.1"),
        ("n", "-95.5"),
        ("s", "02134"),
        ("d", "1999-07-01 00:00:00"),
        ("n", "1250.0"),
    ]


def test_an_instant_is_written_in_local_time_with_its_offset():
    with timezone.override("America/New_York"):
        content = written("csv", [{"at": datetime(2026, 7, 2, 3, 30, tzinfo=UTC)}])
    assert content == b"at\r\n2026-07-01T23:30:00-04:00\r\n"


def test_geojson_has_longitude_first_and_keeps_a_row_with_no_position():
    features = json.loads(written("geojson", [FORMULA, {"complainant": "Lee"}]))["features"]
    assert [feature["geometry"] for feature in features] == [
        {"type": "Point", "coordinates": [-95.5, 39.1]},
        None,
    ]


def test_a_drawing_is_made_only_for_a_map():
    shape, calls = {"type": "Point", "coordinates": [-94, 39]}, []
    rows = [FORMULA, {"complainant": "Lee", "drawing": lambda: calls.append(1) or shape}]
    written("csv", rows)
    assert json.loads(written("geojson", rows))["features"][1]["geometry"] == shape
    assert calls == [1]


def test_kml_draws_outlines_with_their_holes_and_keeps_markup_as_text():
    ring = [[-95, 39], [-94, 39], [-94, 40], [-95, 39]]
    shape = {"type": "MultiPolygon", "coordinates": [[ring, ring], [ring]]}
    rows = [FORMULA | {"complainant": "<b>A & B</b>\x01"}, FORMULA | {"geometry": shape}]
    point, area = ElementTree.fromstring(written("kml", rows)).findall(".//{*}Placemark")
    assert point.findtext("{*}name") == "&lt;b&gt;A &amp; B&lt;/b&gt;"
    assert point.findtext("{*}Point/{*}coordinates") == "-95.5,39.1"
    assert [len(polygon) for polygon in area.findall(".//{*}Polygon")] == [2, 1]


@pytest.mark.parametrize("name", FORMATS)
def test_a_writer_gives_bytes_before_it_has_all_the_rows(name):
    numbers = itertools.count()
    rows = ({"complainant": number} for number in numbers)
    assert b"".join(itertools.islice(FORMATS[name].write(Table("", list(FORMULA), rows)), 3))
    assert next(numbers) <= 1000


def test_a_list_answers_with_a_download_only_when_asked(rf):
    assert export_response(rf.get("/"), KIND, COMMAND_LINE, [FORMULA]) is None
    response = export_response(rf.get("/?export=csv"), KIND, COMMAND_LINE, [FORMULA])
    assert response["Content-Disposition"].startswith('attachment; filename="sample-20')
    assert response.getvalue() == b"\xef\xbb\xbf" + written("csv", [FORMULA])


def test_only_places_are_offered_as_maps(rf):
    names = ExportKind("names", "Names", ["complainant"], KIND.select, KIND.rows)
    assert [format.name for format in names.formats] == ["csv", "xlsx"]
    with pytest.raises(Http404):
        export_response(rf.get("/?export=kml"), names, COMMAND_LINE, [])


def test_the_links_keep_the_filters_and_drop_the_page(rf):
    request = rf.get("/?q=mill&page=3")
    html = render_to_string("core/export_links.html", {"export": KIND}, request)
    assert all(f'href="?q=mill&amp;export={name}"' in html for name in FORMATS)


TRICKY = st.sampled_from([*"='+-@\",;|\n #<&{", "N/A", "_x000D_", "sep=", "#REF!", "007", "1,5"])
TEXT = (
    st.lists(TRICKY | st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=5)
    .map(lambda parts: unicodedata.normalize("NFC", "".join(parts)).strip())
    .filter(bool)
)
ROW = st.fixed_dictionaries(
    {
        "complainant": TEXT.filter(lambda text: "\n" not in text),
        "received_date": st.none() | st.dates(date(1900, 1, 1), date(2199, 12, 31)),
        "latitude": st.floats(25, 49),
        "longitude": st.floats(-124, -67),
        "peak_eirp_w": st.none() | st.floats(0, 1e6) | st.just(1.234),
        "remedy_cost": st.none() | st.decimals(0, 10**8, places=2),
        "description": st.just("") | TEXT,
    }
)


@given(st.text("'=+-@\tN/Aa1 ", max_size=5))
def test_the_guard_is_undone_exactly(text):
    assert unguard(guard(text)) == unguard(guard_typed(text)) == text
    assert not guard(text).startswith(("=", "+", "-", "@", "\t"))


@pytest.mark.django_db
@pytest.mark.parametrize("name", ["csv", "xlsx", "geojson"])
@given(rows=st.lists(ROW, min_size=1, max_size=8))
@example(rows=[FORMULA | {"complainant": text} for text in ("=1+1", "'=1", "-", "N/A", "#REF!")])
def test_an_export_imports_again_unchanged(tmp_path_factory, name, rows):
    path = tmp_path_factory.getbasetemp() / "export"
    path.write_bytes(written(name, rows))
    report, again = read(path)
    assert (causes(report), again) == ([], rows)
