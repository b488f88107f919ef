"""Values whose reading depends on the rest of their column or file."""

from datetime import date

import pytest

from tests.support.tables import causes

JULY_1 = date(1999, 7, 1)


def test_slashed_dates_are_month_first(column):
    assert column("received", "7/1/1999", "7/2/99") == [JULY_1, date(1999, 7, 2)]


def test_one_late_day_first_date_decides_its_whole_column(column):
    assert column("received", *["1/7/1999"] * 2500, "13/7/1999")[0] == JULY_1


def test_a_header_can_state_the_order(column):
    assert column("Received (dd/mm/yyyy)", "01/07/1999") == [JULY_1]


def test_a_slashed_column_with_no_proof_is_month_first_and_notes_the_files_other_order(read_text):
    report, rows = read_text("name,received,installed\nPat,13/7/1999,1/5/1997\n")
    assert (rows[0]["received_date"].month, rows[0]["installed_date"]) == (7, date(1997, 1, 5))
    assert report.warnings == [
        "The dates under “installed” were read month first, though another column is day first. "
        "If these are too, head the column “installed (dd/mm/yyyy)”."
    ]
    _, rows = read_text("name,received,installed (dd/mm/yyyy)\nPat,13/7/1999,1/5/1997\n")
    assert rows[0]["installed_date"] == date(1997, 5, 1)


def test_a_dotted_column_with_no_proof_follows_the_files_other_dates_and_says_so(read_text):
    report, rows = read_text("name,received,installed\nPat,13.7.1999,1.5.1997\n")
    assert rows[0]["installed_date"] == date(1997, 5, 1)
    assert report.warnings == [
        "The dates under “installed” were read day first, as the file shows them to be."
    ]


def test_a_column_that_shows_both_orders_is_refused_with_both_rows(read_text):
    report, _ = read_text("name,Date Received\nPat,13/7/1999\nLee,1/7/1999\nSam,7/14/1999\n")
    assert causes(report) == [
        "Row 4, column Date Received, value “7/14/1999”: This date is month first, but “13/7/1999” "
        "in row 2 is day first. Write the whole column one way, best like 1999-07-01."
    ]


@pytest.mark.parametrize(
    ("texts", "watts"),
    [
        (["2,000", "1.234"], [2000, 1.234]),
        (["49.9", "2,000"], [49.9, 2000]),
        (["49,9", "1,234", "1.234"], [49.9, 1.234, 1234]),
        (["1.250,5", "2.000"], [1250.5, 2000]),
        (["49,9", "49.9"], [49.9, 49.9]),
    ],
)
def test_a_column_shows_its_decimal_mark(column, texts, watts):
    assert column("eirp", *texts) == watts


def test_a_column_with_no_proof_takes_the_mark_of_the_files_positions(read_text):
    _, rows = read_text("name;lat;lon;EIRP (kW)\nPat;39,1;-94,6;1,234\n")
    assert rows[0]["peak_eirp_w"] == 1234


@pytest.mark.parametrize(
    "content",
    [
        "name;eirp\nPat;1.234\n",
        "name;eirp\nLee;49,9\nSam;49.9\nPat;1,234\n",
        "name;eirp\nLee;49,9\nPat;2,000\n",
    ],
)
def test_a_number_that_stays_ambiguous_is_refused_with_both_readings(read_text, content):
    (cause,) = causes(read_text(content)[0])
    assert "could be 1.234 or 1234" in cause or "could be 2 or 2000" in cause


@pytest.mark.parametrize("header", ["eirp", "received", "cost", "email", "counties"])
def test_marks_for_nothing_are_empty(column, header):
    assert not any(column(header, "N/A", "n/a", "-", "—", " "))


def test_a_surname_is_not_mistaken_for_nothing(column):
    assert column("description", "Na", "Null", "N/A") == ["Na", "Null", ""]


def test_a_choice_is_known_by_value_or_label_and_has_a_default(column):
    assert column("class", "LAND", "Fixed  station", "") == ["land", "fixed", "fixed"]


def test_an_address_is_taken_out_of_its_wrapping(column):
    texts = ("Pat <pat@example.org>", "mailto:pat@example.org")
    assert column("email", *texts) == ["pat@example.org"] * 2


def test_every_bad_cell_is_reported_at_once_by_row_column_value_and_cause(read_text):
    report, rows = read_text(
        "Name,Lat,Lon,Class,Height,Email\n"
        "Pat,39.1,94.6,unknown,-3,pat\n"
        "Lee,39.1,-94.6,,,\n"
        ",-94.6,39.1,,,\n"
        f"{'x' * 201},39.1,,,,\n"
    )
    assert [cause[:130] for cause in causes(report)] == [
        "Row 2, column Class, value “unknown”: This must be one of fixed, land.",
        "Row 2, column Height, value “-3”: This must be at least 0 m.",
        "Row 2, column Email, value “pat”: This is not one e-mail address, like name@example.org.",
        "Row 2, column Lon, value “94.6”: The minus sign is probably missing: this longitude is "
        "west. Did you mean -94.6?",
        "Row 4, column Name: This needs a value.",
        "Row 4, column Lat, value “-94.6”: A latitude is from -90 to 90 degrees. Latitude and "
        "longitude may be swapped.",
        f"Row 5, column Name, value “{'x' * 80}…”: This has 201 charac",
        "Row 5, column Lon: A latitude needs its longitude.",
    ]
    assert [row["complainant"] for row in rows] == ["Lee"]
    assert not report.saved


def test_a_last_row_of_totals_is_skipped_and_said_to_be(read_text):
    report, rows = read_text("description,name,cost\nSnow,Pat,10\nHum,Total,5\nTotal,,15\n")
    assert [row["complainant"] for row in rows] == ["Pat", "Total"]
    assert [(group.reason, group.subjects) for group in report.skipped] == [
        ("A row of totals", ["row 4"])
    ]
