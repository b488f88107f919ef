from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

from core.tables import Reading
from tests.support.tables import causes, read, save_ods, save_xls, save_xlsx

pytestmark = pytest.mark.django_db
SAVERS = pytest.mark.parametrize("save", [save_xlsx, save_xls, save_ods])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "no-extension"


@SAVERS
def test_a_table_is_found_under_a_title_on_a_later_sheet(path, save):
    sheets = {
        "Read me": [["Ask Pat about this workbook"]],
        "Empty": [],
        "1999": [
            [],
            [None, "Complaints"],
            [None, "Name", None, "Date Received", "Lat", "Lon", "FIPS", "Cost", "EIRP (kW)"],
            [None, "Peña", None, date(1999, 7, 1), 39.1, -94.6, 1001, 0.1 + 0.2, 1.234],
            [],
            [None, 4711, None, "7/2/99", "39-06-00 N", "94,6 W", "N/A", "$1,250.00", "-"],
        ],
    }
    report, rows = read(save(path, sheets))
    assert causes(report) == []
    assert [list(row.values()) for row in rows] == [
        ["Peña", date(1999, 7, 1), 39.1, -94.6, 1234, Decimal("0.30"), ("01001",)],
        ["4711", date(1999, 7, 2), 39.1, -94.6, None, Decimal("1250.00"), None],
    ]
    assert [sample.row for sample in report.samples] == [4, 6]
    assert [heading.letter for heading in report.layout.headings] == list("BDEFGHI")
    assert report.warnings == ["Read the sheet “1999” and left out “Read me”."]


def test_a_spreadsheet_time_and_a_bare_day_count_are_dates(path):
    late = datetime.fromisoformat("1999-07-01 23:30")
    _, rows = read(save_xlsx(path, {"A": [["name", "received"], ["Pat", late], ["Lee", 36342]]}))
    assert [row["received_date"] for row in rows] == [date(1999, 7, 1)] * 2


def test_two_sheets_of_data_need_a_choice(path):
    save_xlsx(path, {"1999": [["name"], ["Pat"]], "2000": [["name"], ["Lee"]]})
    report, _ = read(path)
    assert causes(report) == [
        "Several sheets have these columns: “1999”, “2000”. Choose one sheet."
    ]
    assert report.layout.sheets == ["1999", "2000"]
    assert read(path, reading=Reading(sheet="2000"))[1] == [{"complainant": "Lee"}]
    assert "There are: “1999”, “2000”" in causes(read(path, reading=Reading(sheet="2001"))[0])[0]


def edited(path, sheets, edit):
    workbook = openpyxl.load_workbook(save_xlsx(path.with_suffix(".xlsx"), sheets))
    edit(workbook.worksheets[0])
    workbook.save(path)
    return path


def test_a_hidden_sheet_gives_way_to_a_shown_one(path):
    sheets = {"Old": [["name"], ["Pat"]], "New": [["name"], ["Lee"]]}
    edited(path, sheets, lambda sheet: setattr(sheet, "sheet_state", "hidden"))
    assert read(path)[1] == [{"complainant": "Lee"}]


def test_a_cell_merged_downwards_counts_in_each_of_its_rows(path):
    sheets = {"A": [["name", "eirp"], ["Pat", 50], ["Lee", None], ["Sam", None]]}
    edited(path, sheets, lambda sheet: sheet.merge_cells("B2:B3"))
    assert [row["peak_eirp_w"] for row in read(path)[1]] == [50, 50, None]


@pytest.mark.parametrize("cell", ["#REF!", "=25*2"])
def test_an_error_or_a_formula_with_no_result_is_not_read_as_empty(path, cell):
    report, rows = read(save_xlsx(path, {"A": [["name", "eirp"], ["Pat", cell], ["Lee", "#N/A"]]}))
    assert [(problem.row, problem.column) for problem in report.problems] == [(2, "eirp")]
    assert rows == [{"complainant": "Lee", "peak_eirp_w": None}]


def test_day_first_dates_that_a_spreadsheet_half_converted_are_refused(path):
    table = [["name", "received"], ["Pat", date(1999, 1, 7)], ["Lee", "13/07/1999"]]
    assert "swapped day and month" in causes(read(save_xlsx(path, {"A": table}))[0])[0]


def test_one_cell_in_the_far_corner_is_refused_without_taking_the_memory(path):
    edited(path, {"A": [["name"], ["Pat"]]}, lambda sheet: sheet.cell(1_048_576, 16_384, "x"))
    assert "stray cells" in causes(read(path)[0])[0]
