"""Periods as bars on one axis of days, drawn by `{% load maps %}{% timeline the_timeline %}`.

    line = Timeline("Windows of MILL-A", marked_day=received, marked_label="Complaint received")
    line.window(window)
    line.bar("Notice period", given_on, earliest_start, tone="warn")

Every bar is also stated in words, so the drawing is hidden from screen readers.
"""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from rulebook.windows import Window

MOST_TICKS = 5
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24_000)
_MARGIN = 0.04
_THINNEST_PERCENT = 0.8


@dataclass(frozen=True)
class Bar:
    label: str
    first: date
    last: date
    detail: str
    tone: str


@dataclass
class Timeline:
    label: str
    marked_day: date | None = None
    marked_label: str = "Today"
    bars: list[Bar] = field(default_factory=list)

    def bar(
        self, label: str, first: date, last: date, *, detail: str = "", tone: str = "info"
    ) -> None:
        self.bars.append(Bar(label, first, last, detail, tone))

    def window(self, window: Window, name: str = "") -> None:
        """A rule's window, told apart by whether it holds the marked day."""
        label = f"{name}: {window.reason}" if name else window.reason[0].upper() + window.reason[1:]
        day = self.marked_day
        detail, tone = "", "info"
        if day and day in window:
            detail = "open"
        elif day:
            detail, tone = "closed" if window.closes < day else "not yet open", "plain"
        self.bar(label, window.opens, window.closes, detail=detail, tone=tone)

    @cached_property
    def _span(self) -> tuple[float, float]:
        days = [day for bar in self.bars for day in (bar.first, bar.last)]
        ordinals = [day.toordinal() for day in (*days, self.marked_day) if day]
        margin = max((max(ordinals) - min(ordinals)) * _MARGIN, 2)
        return min(ordinals) - margin, max(ordinals) + margin

    def percent(self, day: date) -> float:
        start, end = self._span
        return round(100 * (day.toordinal() - start) / (end - start), 2)

    @property
    def rows(self) -> list[tuple[Bar, float, float]]:
        """Each bar with its left edge and its width, in percent."""
        edges = ((bar, self.percent(bar.first), self.percent(bar.last)) for bar in self.bars)
        return [(bar, x, max(round(end - x, 2), _THINNEST_PERCENT)) for bar, x, end in edges]

    @property
    def mark(self) -> tuple[float, str] | None:
        """Where the marked day falls, and the side of its label that stays on the page."""
        if self.marked_day is None:
            return None
        x = self.percent(self.marked_day)
        return x, "start" if x < 35 else "end" if x > 65 else "middle"

    @cached_property
    def ticks(self) -> list[tuple[float, str]]:
        """Round months or years, few enough for a phone, and clear of the edges."""
        start, end = self._span
        step = next(
            months for months in _MONTH_STEPS if (end - start) / 30.4 / months <= MOST_TICKS
        )
        first = date.fromordinal(max(int(start), 1))
        month = (first.year * 12 + first.month - 1) // step * step
        months = (month + step * count for count in range(MOST_TICKS + 2))
        days = [date(m // 12, m % 12 + 1, 1) for m in months if 1 <= m // 12 <= date.max.year]
        edge = 4 if step >= 12 else 7
        return [
            (self.percent(day), str(day.year) if step >= 12 else f"{day:%b %Y}")
            for day in days
            if edge < self.percent(day) < 100 - edge
        ]
