from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulebook.business_days import BusinessCalendar, SkippedDay

FEDERAL = BusinessCalendar()
day = date.fromisoformat


@pytest.mark.parametrize(
    ("event", "days", "end"),
    [
        pytest.param("1987-06-10", 5, "1987-06-17", id="the FCC's Wednesday example"),
        pytest.param("1987-07-10", 5, "1987-07-17", id="the FCC's Friday example"),
        pytest.param("2026-11-09", 1, "2026-11-10", id="the day before a holiday counts"),
        pytest.param("2026-11-10", 1, "2026-11-12", id="Veterans Day does not"),
        pytest.param("2026-07-02", 1, "2026-07-06", id="a Saturday holiday is kept on Friday"),
        pytest.param("2027-07-02", 1, "2027-07-06", id="a Sunday holiday is kept on Monday"),
        pytest.param("2021-12-30", 1, "2022-01-03", id="New Year's Day kept in the year before"),
        pytest.param("2020-06-18", 1, "2020-06-19", id="Juneteenth before it was a holiday"),
        pytest.param("2023-06-16", 1, "2023-06-20", id="Juneteenth since"),
        pytest.param("2026-10-09", 1, "2026-10-13", id="Columbus Day"),
        pytest.param("2033-01-19", 1, "2033-01-21", id="Inauguration Day"),
        pytest.param("2032-01-19", 1, "2032-01-20", id="January 20 in other years"),
        pytest.param("2041-01-18", 1, "2041-01-22", id="a Sunday inauguration is on King's day"),
        pytest.param("2029-01-18", 2, "2029-01-22", id="a Saturday inauguration moves nowhere"),
        pytest.param("2026-03-07", 1, "2026-03-09", id="day 1 after a Saturday is Monday"),
        pytest.param("2026-03-07", 0, "2026-03-07", id="no days"),
    ],
)
def test_a_period_ends_on(event, days, end):
    assert FEDERAL.add(day(event), days) == day(end)


def test_an_added_closure_lengthens_the_period_and_is_named_with_the_holidays():
    calendar = BusinessCalendar({day("2026-11-12"): "Snow", day("2026-11-14"): "A Saturday"})
    end = calendar.add(day("2026-11-10"), 2)
    assert end == day("2026-11-16")
    assert calendar.skipped(day("2026-11-10"), end) == (
        SkippedDay(day("2026-11-11"), "Veterans Day"),
        SkippedDay(day("2026-11-12"), "Snow"),
    )


def test_a_holiday_on_the_day_of_the_event_is_not_a_skipped_day():
    assert FEDERAL.skipped(day("2026-11-11"), day("2026-11-13")) == ()


def test_a_negative_period_is_refused():
    with pytest.raises(ValueError, match="-1 business days"):
        FEDERAL.add(day("2026-11-10"), -1)


@settings(derandomize=True, deadline=None)
@given(st.dates(day("1990-01-01"), day("2040-01-01")), st.integers(1, 15))
def test_the_last_event_day_is_in_time_and_the_next_day_is_not(end, days):
    last = FEDERAL.last_event_day(end, days)
    assert FEDERAL.add(last, days) <= end < FEDERAL.add(last + timedelta(days=1), days)
