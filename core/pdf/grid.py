"""Rows of wrapped text.

fpdf2's own tables refuse a row that is taller than a page, and one long note makes such a row.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.pdf.fonts import printable
from core.pdf.page import INK, TINT, Colour, Page

GUTTER_MM = 1.6
# A row of up to this many lines moves whole to the next page; a longer one is split.
UNBROKEN_LINES = 8


@dataclass(frozen=True, slots=True)
class Column:
    width: float
    right: bool = False
    colour: Colour = INK


@dataclass(frozen=True, slots=True)
class Grid:
    page: Page
    columns: Sequence[Column]
    size: float
    padding: float

    def row(
        self,
        values: Sequence[object],
        *,
        bold: bool = False,
        shaded: bool = False,
        on_new_page: Callable[[], None] = lambda: None,
    ) -> None:
        page = self.page
        line = page.pen(self.size, bold=bold)
        cells = [
            page.wrap(printable(value), column.width - 2 * GUTTER_MM)
            for column, value in zip(self.columns, values, strict=True)
        ]
        count = max(map(len, cells))
        if page.will_page_break(min(count, UNBROKEN_LINES) * line + 2 * self.padding):
            page.add_page()
            on_new_page()
        if shaded:
            page.set_fill_color(*TINT)
            page.rect(page.l_margin, page.y, page.epw, count * line + 2 * self.padding, style="F")
        page.ln(self.padding)
        for index in range(count):
            if page.will_page_break(line):
                page.add_page()
                on_new_page()
            self._line([cell[index] if index < len(cell) else "" for cell in cells], bold)
            page.ln(line)
        page.ln(self.padding)
        page.rule()

    def _line(self, texts: Sequence[str], bold: bool) -> None:
        page, left = self.page, self.page.l_margin
        for column, text in zip(self.columns, texts, strict=True):
            if text:
                line = page.pen(self.size, column.colour, bold=bold)
                page.set_x(left + GUTTER_MM)
                width = column.width - 2 * GUTTER_MM
                page.cell(width, line, text, align="R" if column.right else "L")
            left += column.width
