"""A letter or report, built from the top down. All text is plain: nothing in it is markup."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

from core.pdf.fonts import printable
from core.pdf.grid import Column, Grid
from core.pdf.page import ACCENT, INK, MUTED, Colour, Page

BODY_PT = 10.5


class Document:
    def __init__(
        self, title: str, *, author: str = "", footer: str = "", landscape: bool = False
    ) -> None:
        """`title` names the file for a PDF reader, and is the footer unless one is given."""
        self._page = Page(footer_text=printable(footer or title), landscape=landscape)
        self._page.set_title(printable(title))
        self._page.set_author(printable(author))
        self._page.set_creator("RF Docket")
        self._page.add_page()

    def letterhead(self, name: str, lines: Iterable[str] = ()) -> None:
        """The sender's name, with its address and contacts beneath. Blank lines are left out."""
        self._text(name, 15, ACCENT, bold=True)
        parts = [part.strip() for line in lines for part in line.splitlines() if part.strip()]
        if parts:
            self._text("  ·  ".join(parts), 9, MUTED)
        self._page.ln(2.5)
        self._page.rule(ACCENT, 0.5)
        self._page.ln(7)

    def title(self, text: str, subtitle: str = "") -> None:
        self._page.keep_together(35)
        self._text(text, 19, bold=True)
        if subtitle:
            self._text(subtitle, 11, MUTED)
        self._page.ln(4)

    def heading(self, text: str, *, level: int = 1) -> None:
        """A heading of level 1 or 2. Level 1 also goes into the reader's table of contents."""
        self._page.keep_together(32)
        self._page.ln(3 if level == 1 else 1.5)
        if level == 1:
            self._page.start_section(printable(text))
        self._text(text, 13 if level == 1 else 11, ACCENT if level == 1 else INK, bold=True)
        self._page.ln(1.2)

    def paragraph(self, text: str, *, bold: bool = False) -> None:
        """Line breaks in `text` are kept."""
        self._text(text, BODY_PT, bold=bold)
        self._page.ln(3)

    def note(self, text: str) -> None:
        """Small print."""
        self._text(text, 8.5, MUTED)
        self._page.ln(2)

    def bullets(self, items: Iterable[str]) -> None:
        page = self._page
        for item in items:
            line = page.pen(BODY_PT)
            page.cell(5, line, "•")
            self._text(item, BODY_PT)
            page.ln(1)
        page.ln(2)

    def facts(self, pairs: Iterable[tuple[str, object]]) -> None:
        """Labels beside their values. A pair whose value is None or empty is left out."""
        columns = [Column(48, colour=MUTED), Column(self._page.epw - 48)]
        grid = Grid(self._page, columns, size=9.5, padding=0.7)
        for label, value in pairs:
            if value is not None and value != "":
                grid.row((label, value))
        self._page.ln(4)

    def table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[object]],
        *,
        widths: Sequence[float] | None = None,
        right: Collection[int] = (),
        total: Sequence[object] | None = None,
    ) -> None:
        """`widths` are relative; `right` holds the indexes of columns of figures."""
        shares = widths or [1.0] * len(headings)
        columns = [
            Column(self._page.epw * share / sum(shares), right=index in right)
            for index, share in enumerate(shares)
        ]
        grid = Grid(self._page, columns, size=9, padding=1.1)

        def head() -> None:
            grid.row(headings, bold=True, shaded=True)

        self._page.keep_together(22)
        head()
        for row in rows:
            grid.row(row, on_new_page=head)
        if total is not None:
            grid.row(total, bold=True, on_new_page=head)
        self._page.ln(4)

    @contextmanager
    def figure(self, height: float) -> Iterator[tuple[Page, float, float, float]]:
        """Room to draw in with fpdf2's own calls: yields the page, left, top and width, in mm.

        The drawing is clipped to that room. Pass any text through `core.pdf.fonts.printable`.
        """
        page = self._page
        page.keep_together(height)
        top = page.y
        with page.rect_clip(page.l_margin, top, page.epw, height), page.local_context():
            yield page, page.l_margin, top, page.epw
        page.set_y(top + height + 4)

    def section(self, heading: str, pairs: Sequence[tuple[str, object]], *, level: int = 1) -> None:
        """A heading and its facts, on one page if they fit."""
        rows = sum(value not in (None, "") for _, value in pairs)
        self._page.keep_together(min(16 + 6 * rows, self._page.eph / 2))
        self.heading(heading, level=level)
        self.facts(pairs)

    def space(self, height: float = 4) -> None:
        self._page.ln(height)

    def new_page(self) -> None:
        self._page.add_page()

    def render(self) -> bytes:
        return bytes(self._page.output())

    def _text(self, text: str, size: float, colour: Colour = INK, *, bold: bool = False) -> None:
        line = self._page.pen(size, colour, bold=bold)
        self._page.multi_cell(0, line, printable(text), align="L", new_x="LMARGIN", new_y="NEXT")
