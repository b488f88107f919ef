"""A first pass over the rows, to learn how the file writes dates and numbers.

01/07/1999 and 1,234 cannot be read alone. The rest of their column settles them; failing that, for
a number or a dotted date, the rest of the file; failing that American usage.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from core.chunks import chunks
from core.tables import cells, limits
from core.tables.found import FoundTable
from core.tables.headers import stated_date_order
from core.tables.run import ImportRun
from core.values import DateOrder, DecimalMark
from core.values.dates import date_order_shown, needs_date_order
from core.values.numbers import decimal_mark_shown

_FIGURES = re.compile(r"[0-9][0-9.,]*[0-9]")
_DOTTED = re.compile(r"[0-9] ?\. ?[0-9]{1,2} ?\. ?[0-9]{2}")
_YEAR_FIRST = re.compile(r"[0-9]{4}-([0-9]{2})-([0-9]{2})")


@dataclass
class _Dates:
    shown: dict[DateOrder, tuple[int, str]] = field(default_factory=dict)  # the first proof of each
    in_doubt: bool = False  # some date could be read in either order
    dotted: bool = False  # one of those is like 01.07.1999, which has no American default
    swappable: bool = False  # a spreadsheet's own date could have had day and month swapped
    unswappable: bool = False

    def note(self, rows: dict[str, int]) -> None:
        for text, row in rows.items():
            if own := _YEAR_FIRST.match(text):
                self.unswappable |= int(own[2]) > 12
                self.swappable |= own[1] != own[2]
            elif order := date_order_shown(text):
                self.shown[order] = min(self.shown.get(order, (row, text)), (row, text))
            elif needs_date_order(text):
                self.in_doubt = True
                self.dotted |= bool(_DOTTED.search(text))


@dataclass
class Survey:
    styles: dict[int, cells.Style] = field(default_factory=dict)
    widths: Counter[int] = field(default_factory=Counter)
    last_row: int = 0

    @property
    def rows(self) -> int:
        return self.widths.total()


def survey(run: ImportRun, table: FoundTable) -> Survey:
    types = {index: match.column.type for index, match in table.matches.items()}
    dates = {index: _Dates() for index, kind in types.items() if isinstance(kind, cells.Date)}
    marks: dict[int, set[DecimalMark]] = {
        index: set()
        for index, kind in types.items()
        if isinstance(kind, cells.Number | cells.Coordinate)
    }
    result = Survey()
    for lines in chunks(table.lines(), 1000):
        result.widths.update(len(row) for _, row in lines)
        result.last_row = lines[-1][0]
        limits.check_rows(result.rows)
        run.progress(result.rows, 0, "Reading")
        for index, seen in dates.items():
            seen.note({row[index]: number for number, row in lines[::-1] if index < len(row)})
        for index, shown in marks.items():
            shown |= _marks_shown(
                {row[index] for _, row in lines if index < len(row)}, types[index]
            )

    for index, shown in marks.items():
        mark = _decimal_mark(shown or set().union(*marks.values()), table.sheet.delimiter)
        result.styles[index] = cells.Style(table.matches[index].unit, mark)
    for index in dates:
        result.styles[index] = cells.Style(order=_date_order(run, table, index, dates))
    return result


def _marks_shown(texts: Iterable[str], kind: cells.CellType) -> set[DecimalMark]:
    typed = " ".join(text for text in texts if not isinstance(text, cells.Numeral))
    if isinstance(kind, cells.Coordinate):  # which has no thousands, so any mark is decimal
        signs = {".": DecimalMark.POINT, ",": DecimalMark.COMMA}
        return {mark for sign, mark in signs.items() if re.search(rf"[0-9][{sign}][0-9]", typed)}
    return set(filter(None, map(decimal_mark_shown, _FIGURES.findall(typed))))


def _decimal_mark(shown: set[DecimalMark], delimiter: str) -> DecimalMark:
    if len(shown) == 1:
        return next(iter(shown))
    # Spreadsheets save with semicolons where the decimal mark is a comma.
    return DecimalMark.UNKNOWN if shown or delimiter == ";" else DecimalMark.POINT


def _date_order(
    run: ImportRun, table: FoundTable, index: int, dates: dict[int, _Dates]
) -> DateOrder | None:
    name, seen = table.matches[index].column.name, dates[index]
    header = run.headers[name][1]
    if len(seen.shown) > 1:
        (first_order, (first_row, first)), (order, (row, text)) = sorted(
            seen.shown.items(), key=lambda item: item[1]
        )
        cause = (
            f"This date is {order.value}, but “{first}” in row {first_row} is "
            f"{first_order.value}. Write the whole column one way, best like 1999-07-01."
        )
        run.refuse(row, name, cause, value=text)
        return None
    if DateOrder.DAY_FIRST in seen.shown and _is_half_converted(table, seen):
        row, text = seen.shown[DateOrder.DAY_FIRST]
        cause = (
            "This day-first date was left as text, so the spreadsheet has probably swapped day and "
            "month in the column's other dates. Check them, and make every cell a date."
        )
        run.refuse(row, name, cause, value=text)
    orders = set(seen.shown) or set(filter(None, [stated_date_order(table.headers[index])]))
    elsewhere = {order for other in dates.values() for order in other.shown}
    if not orders and not seen.dotted:
        if seen.in_doubt and DateOrder.DAY_FIRST in elsewhere:
            run.warn(
                f"The dates under “{header}” were read month first, though another column is day "
                f"first. If these are too, head the column “{header} (dd/mm/yyyy)”."
            )
        return None
    orders = orders or elsewhere
    if len(orders) > 1:
        if seen.in_doubt and all(len(other.shown) < 2 for other in dates.values()):
            cause = "Other columns have dates in both orders. Write these like 1999-07-01."
            run.refuse(None, name, cause)
        return None
    if seen.in_doubt and DateOrder.DAY_FIRST in orders:
        run.warn(f"The dates under “{header}” were read day first, as the file shows them to be.")
    return next(iter(orders), None)


def _is_half_converted(table: FoundTable, seen: _Dates) -> bool:
    """An American spreadsheet turns 01/07/1999 into 7 January, and leaves 13/07/1999 as text."""
    return bool(table.sheet.name) and seen.swappable and not seen.unswappable and not seen.in_doubt
