from datetime import date

import pytest

from core.tables import Reading
from core.tables.headers import Matcher
from tests.support.tables import COLUMNS, causes


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("RECEIVED_DATE", "received_date"),
        ("receivedDate", "received_date"),
        ("Date  Received *", "received_date"),
        ("Date\nreceived (mm/dd/yyyy)", "received_date"),
        ("Date (installed)", "installed_date"),
        ("Lat", "latitude"),
        ("Long.", "longitude"),
        ("Latitude (decimal degrees, NAD83)", "latitude"),
        ("E-mail", "email"),
        ("Complainant (who called)", "complainant"),
        ("Cost ($)", "remedy_cost"),
        ("Average EIRP", None),
        ("Date (closed)", None),
        ("Longest call", None),
    ],
)
def test_a_header_is_known_by_its_usual_names(header, name):
    match = Matcher(COLUMNS).match(header)
    assert (match and match.column.name) == name


@pytest.mark.parametrize(
    ("header", "text", "value"),
    [
        ("peak_eirp_w", "60", 60),
        ("EIRP (dBm)", "60", 1000),
        ("EIRP [dBW]", "30", 1000),
        ("peak_eirp_kw", "1.5", 1500),
        ("Peak EIRP in watts", "60", 60),
        ("EIRP (dBm)", "50 W", 50),
        ("Height (ft AGL)", "100", 30.48),
    ],
)
def test_a_unit_in_the_header_converts_the_column(column, header, text, value):
    assert column(header, text) == [value]


@pytest.mark.parametrize("header", ["EIRP (dBu)", "EIRP (MW)", "EIRP (avg)", "Latitude (NAD27)"])
def test_a_header_that_changes_the_meaning_of_its_figures_is_refused(read_text, header):
    for reading in (Reading(), Reading(columns={"B": Matcher(COLUMNS).match(header).column.name})):
        report, rows = read_text(f"name,{header}\nPat,39\n", reading=reading)
        assert ([problem.column for problem in report.problems], rows) == ([header], [])


def test_a_unit_that_is_only_assumed_is_pointed_out(read_text):
    report, _ = read_text("name,Height,peak_eirp_w\nPat,100,50\n")
    assert report.warnings == ["Column B (“Height”) names no unit, so bare figures are in m."]


def test_unknown_columns_are_reported_with_a_likely_name(read_text):
    report, _ = read_text("name,Colour,instaled_date,\nPat,red,1997-05-01,x\n")
    assert report.warnings == [
        "Column B (“Colour”) is not known and is left out.",
        "Column C (“instaled_date”) is not known and is left out. Did you mean installed_date?",
        "Column D has no header and is left out.",
    ]


def test_a_missing_required_column_is_named_beside_those_found(read_text):
    report, _ = read_text("Who,When\nPat,7/1/99\n")
    assert causes(report) == ["The file needs the column complainant. It has: “Who”, “When”."]


def test_two_headers_for_one_column_are_refused(read_text):
    report, _ = read_text("name,EIRP (W),EIRP (dBm)\nPat,50,47\n")
    assert "Columns B (“EIRP (W)”) and C (“EIRP (dBm)”) are both peak_eirp_w" in causes(report)[0]


def test_a_columns_own_name_wins_over_an_alias(read_text):
    report, rows = read_text("name,complainant\nOffice,Pat\n")
    assert rows == [{"complainant": "Pat"}]
    assert "since another column is complainant" in report.warnings[0]


def test_a_person_can_correct_the_matching_by_header_or_letter(read_text):
    choices = {"who": "complainant", "B": "received_date", "Name": "", "Level dBm": "peak_eirp_w"}
    content = "Who,When,Name,Level dBm\nPat,7/1/99,Office,60\n"
    report, rows = read_text(content, reading=Reading(columns=choices))
    assert rows == [{"complainant": "Pat", "received_date": date(1999, 7, 1), "peak_eirp_w": 1000}]
    assert report.warnings == []


@pytest.mark.parametrize(
    ("choices", "cause"),
    [({"Z": "email"}, "The file has no column “Z”"), ({"A": "fax"}, "has no column “fax”")],
)
def test_a_correction_that_names_nothing_is_refused(read_text, choices, cause):
    assert cause in causes(read_text("name\nPat\n", reading=Reading(columns=choices))[0])[0]


def test_a_row_of_units_under_the_header_counts_as_part_of_it(read_text):
    report, rows = read_text("name,eirp,received,cost\n,(dBm),dd/mm/yyyy,-\nPat,60,01/07/1999,\n")
    assert causes(report) == []
    assert [(row["peak_eirp_w"], row["received_date"]) for row in rows] == [
        (1000, date(1999, 7, 1))
    ]
