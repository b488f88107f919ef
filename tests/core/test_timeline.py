from datetime import date

from django.template import Context, Template
from hypothesis import given
from hypothesis import strategies as st

from core.timeline import MOST_TICKS, Timeline
from rulebook.windows import Window


def test_each_window_says_in_words_how_it_stands_on_the_marked_day():
    line = Timeline("Windows", marked_day=date(2000, 3, 15), marked_label="Received")
    for year in (1997, 1999, 2001):
        line.window(Window.year_from(date(year, 3, 15), "first operation"), "<b>")
    assert [bar.detail for bar in line.bars] == ["closed", "open", "not yet open"]
    drawn = Template("{% load maps %}{% timeline line %}").render(Context({"line": line}))
    assert "Received, Mar 15, 2000" in drawn
    assert "&lt;b&gt;: first operation" in drawn
    assert [text for _, text in line.ticks] == ["1998", "2000", "2002"]


@given(st.lists(st.dates(), min_size=3, max_size=3))
def test_any_dates_stay_on_the_page_with_few_ticks(days):
    line = Timeline("Any", marked_day=days[0])
    line.bar("Period", *sorted(days[1:]))
    [(_, left, width)] = line.rows
    assert 0 < left < left + width < 100
    assert 0 < line.mark[0] < 100
    assert len(line.ticks) <= MOST_TICKS
