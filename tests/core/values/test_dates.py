from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.values import BadValue, DateOrder, parse_date


@pytest.mark.parametrize(
    "text",
    [
        *("1999-07-01", "1999/7/1", "1999.07.01", "19990701", "1999-Jul-01", "1999–07–01"),
        *("7/1/1999", "07/01/1999", "7/1/99", "7-1-99", " 7 / 1 / 1999 "),
        *("1-Jul-99", "01JUL1999", "1 July 1999", "1st of July, 1999"),
        *("July 1, 1999", "Jul. 1st 1999", "Thursday, July 1, 1999", "Thu 7/1/99"),
        *(
            "1999-07-01 23:30",
            "1999-07-01T23:30:59.123",
            "7/1/1999 11:30 PM",
            "July 1, 1999 at 3pm",
        ),
        *("1999-07-01T23:30:00-04:00", "1999-07-01 00:30 +1000", "7/1/99 23:30 EDT"),
        *("1999-07-01T00:00:00.000Z", "1999-07-01T15:00:00Z", "Thu, 01 Jul 1999 23:30:00 -0400"),
    ],
)
def test_each_form_of_a_date_reads_as_that_day(text):
    assert parse_date(text) == date(1999, 7, 1)


@pytest.mark.parametrize(("text", "year"), [("1/1/49", 2049), ("1/1/50", 1950), ("1/1/00", 2000)])
def test_two_digit_years_run_from_1950_to_2049(text, year):
    assert parse_date(text).year == year


def test_a_count_of_days_is_a_date_only_in_a_table():
    assert parse_date("36342.75", serials=True) == date(1999, 7, 1)
    with pytest.raises(BadValue):
        parse_date("36342")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2/29/1999", "February 1999 has no day 29"),
        ("1999-13-01", "no month 13"),
        ("13/13/1999", "no month 13"),
        ("0199-07-01", "year must be from 1900"),
        ("01.07.1999", "day first or month first"),
        ("1999-07-02T03:30:00Z", "still the day before"),
        *((text, "not a whole date") for text in ("1999", "7/1", "July 1999", "Jul-99", "today")),
    ],
)
def test_a_date_that_is_wrong_or_in_doubt_is_refused_with_its_cause(text, cause):
    with pytest.raises(BadValue, match=cause):
        parse_date(text, serials=True)


@given(
    st.dates(date(1950, 1, 1), date(2049, 12, 31)),
    st.sampled_from(["%Y-%m-%d", "%m/%d/%Y", "%m/%d/%y", "%d-%b-%y", "%B %d, %Y", "%a %d %b %Y"]),
    st.sampled_from(["", " 23:59", " 12:00:01 AM", "T18:00:00-05:00"]),
)
def test_any_day_reads_back_from_any_form(day, form, time):
    assert parse_date(day.strftime(form) + time) == day
    assert parse_date(day.strftime("%d.%m.%y") + time, DateOrder.DAY_FIRST) == day
