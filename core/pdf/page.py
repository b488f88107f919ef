"""The sheet that every document is set on: its margins, colours and footer."""

from fpdf import FPDF

from core.pdf.fonts import FAMILY, add_fonts

Colour = tuple[int, int, int]
INK: Colour = (26, 32, 44)
MUTED: Colour = (88, 98, 114)
ACCENT: Colour = (23, 70, 120)
RULE: Colour = (205, 212, 222)
TINT: Colour = (239, 243, 248)

MARGIN_MM = 22
# `printable` lets no control character through, so users' text can never hold this.
PAGE_COUNT = "\x01\x02\x03"


class Page(FPDF):
    def __init__(self, *, footer_text: str, landscape: bool) -> None:
        super().__init__(orientation="L" if landscape else "P", format="Letter")
        self.footer_text = footer_text
        add_fonts(self)
        self.alias_nb_pages(PAGE_COUNT)
        self.set_margins(MARGIN_MM, MARGIN_MM - 2)
        self.set_auto_page_break(True, MARGIN_MM)
        self.set_lang("en-US")
        self.c_margin = 0

    def pen(self, size: float, colour: Colour = INK, *, bold: bool = False) -> float:
        """Chooses the type, and returns the height of its lines in mm."""
        self.set_font(FAMILY, "B" if bold else "", size)
        self.set_text_color(*colour)
        return size * 0.48

    def rule(self, colour: Colour = RULE, width: float = 0.2) -> None:
        self.set_draw_color(*colour)
        self.set_line_width(width)
        self.line(self.l_margin, self.y, self.w - self.r_margin, self.y)

    def wrap(self, text: str, width: float) -> list[str]:
        """The lines that `text` takes in the current type."""
        if "\n" not in text and self.get_string_width(text) <= width:
            return [text]
        lines = self.multi_cell(width, text=text, align="L", dry_run=True, output="LINES")
        return [str(line) for line in lines] if isinstance(lines, list) else [text]

    def keep_together(self, height: float) -> None:
        if self.will_page_break(height):
            self.add_page()

    def footer(self) -> None:
        self.set_y(-15)
        height = self.pen(8, MUTED)
        first, *rest = self.wrap(self.footer_text, self.epw - 30)
        self.cell(self.epw - 20, height, first + ("…" if rest else ""))
        self.cell(20, height, f"Page {self.page_no()} of {PAGE_COUNT}")
