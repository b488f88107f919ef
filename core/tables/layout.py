"""Finds the table in a file: its sheet, its header row, and which column is which."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from core.tables import limits
from core.tables.found import FoundTable, table_on
from core.tables.headers import Matcher, chosen_match
from core.tables.kinds import Column, ImportKind
from core.tables.report import BadFile, Heading, Layout, quotable
from core.tables.run import ImportRun
from core.tables.sources.sheet import Sheet
from core.tables.writers.table import column_letter
from core.text import name_key

_EXAMPLES = 3


@dataclass(frozen=True)
class Reading:
    """What a person says about a file, where the reader's own finding is wrong or in doubt.

    `columns` maps a header, or a column's letter, to a column's name, or to "" to leave it out.
    """

    sheet: str = ""
    encoding: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)


def find_table(
    run: ImportRun, sheets: Sequence[Sheet], kind: ImportKind, reading: Reading
) -> FoundTable:
    """Reports to the run what it made of the file, and any fault in the header."""
    columns, matcher = kind.columns, Matcher(kind.columns)
    tables = [table for sheet in sheets if (table := table_on(sheet, matcher))]
    if not tables:
        for sheet in sheets:
            next(sheet.lines(), None)  # raises the fault that stopped the search, if one did
        raise BadFile("The file is empty.")
    names = [table.sheet.name for table in tables if table.sheet.name]
    run.report.layout = Layout(sheets=names)
    table = _choose(run, tables, columns, reading.sheet)
    if any(table.headers[limits.COLUMNS :]):
        raise BadFile(f"The file has more than {limits.COLUMNS:,} columns.")
    table.take_units_row()
    left_out = _apply_choices(table, columns, reading.columns)
    left_out |= {index for index, header in enumerate(table.headers) if header in kind.ignored}
    _settle_rivals(run, table)
    run.headers = {
        match.column.name: (index, quotable(table.headers[index]) or column_letter(index))
        for index, match in table.matches.items()
    }
    run.report.layout = Layout(table.sheet.name, names, table.header_row, _headings(table))
    _report_gaps(run, table, columns, matcher, left_out)
    _note_assumed_units(run, table)
    return table


def _choose(
    run: ImportRun, tables: list[FoundTable], columns: Sequence[Column], wanted: str
) -> FoundTable:
    if not tables[0].sheet.name:
        return max(tables, key=lambda table: table.score)
    if wanted:
        for table in tables:
            if name_key(table.sheet.name) == name_key(wanted):
                return table
        raise BadFile(f"No sheet with data is named “{wanted}”. There are: {_names(tables)}.")
    required = [column for column in columns if column.required]
    whole = [table for table in tables if table.first_lines and not table.lacks(required)]
    shown = [table for table in whole if not table.sheet.hidden] or whole
    if len(shown) > 1:
        raise BadFile(f"Several sheets have these columns: {_names(shown)}. Choose one sheet.")
    table = max(shown or tables, key=lambda table: table.score)
    if others := [other for other in tables if other is not table]:
        run.warn(f"Read the sheet “{table.sheet.name}” and left out {_names(others)}.")
    return table


def _apply_choices(
    table: FoundTable, columns: Sequence[Column], choices: Mapping[str, str]
) -> set[int]:
    """Returns the places of the columns that were left out on purpose."""
    by_name = {column.name: column for column in columns}
    headers = list(enumerate(table.headers))
    left_out = set()
    for key, name in choices.items():
        places = [index for index, _ in headers if column_letter(index) == key]
        places = places or [index for index, text in headers if name_key(text) == name_key(key)]
        if not places:
            raise BadFile(f"The file has no column “{key}”.")
        if name and name not in by_name:
            raise BadFile(f"This import has no column “{name}”. It has: {', '.join(by_name)}.")
        for index in places:
            if name:
                table.matches[index] = chosen_match(table.headers[index], by_name[name])
            else:
                table.matches.pop(index, None)
                left_out.add(index)
    return left_out


def _settle_rivals(run: ImportRun, table: FoundTable) -> None:
    """Of two headers for one column the nearer name wins. A tie is for a person to settle."""
    winners: dict[str, int] = {}
    for index, match in sorted(table.matches.items(), key=lambda item: item[1].rank):
        winner = winners.setdefault(match.column.name, index)
        if winner == index:
            if match.doubt:
                run.refuse(table.header_row, quotable(table.headers[index]), match.doubt)
        elif table.matches[winner].rank == match.rank:
            both = " and ".join(_titled(table, place) for place in (winner, index))
            cause = f"Columns {both} are both {match.column.name}. Leave one out, or rename it."
            run.refuse(table.header_row, "", cause)
        else:
            del table.matches[index]


def _report_gaps(
    run: ImportRun,
    table: FoundTable,
    columns: Sequence[Column],
    matcher: Matcher,
    left_out: set[int],
) -> None:
    absent = table.lacks(columns)
    for index, header in enumerate(table.headers):
        if header and index not in table.matches and index not in left_out:
            if rival := matcher.match(header):
                why = f"is left out, since another column is {rival.column.name}."
            elif nearest := matcher.nearest(header, absent):
                why = f"is not known and is left out. Did you mean {nearest}?"
            else:
                why = "is not known and is left out."
            run.warn(f"Column {_titled(table, index)} {why}")
    if missing := [column.name for column in absent if column.required]:
        found = ", ".join(f"“{quotable(header)}”" for header in filter(None, table.headers[:30]))
        noun = "column" if len(missing) == 1 else "columns"
        run.refuse(None, "", f"The file needs the {noun} {', '.join(missing)}. It has: {found}.")


def _note_assumed_units(run: ImportRun, table: FoundTable) -> None:
    for index, match in table.matches.items():
        if (unit := match.column.type.unit) and unit != "°" and not (match.unit or match.doubt):
            run.warn(
                f"Column {_titled(table, index)} names no unit, so bare figures are in {unit}."
            )


def _headings(table: FoundTable) -> list[Heading]:
    headings = []
    for index, header in enumerate(table.headers[: limits.COLUMNS]):
        filled = (cells[index] for _, cells in table.first_lines if any(cells[index : index + 1]))
        examples = [quotable(text) for text in islice(dict.fromkeys(filled), _EXAMPLES)]
        match = table.matches.get(index)
        name, unit = (
            (match.column.name, match.unit or match.column.type.unit) if match else ("", "")
        )
        if header or examples:
            headings.append(Heading(column_letter(index), quotable(header), name, unit, examples))
    return headings


def _titled(table: FoundTable, index: int) -> str:
    return f"{column_letter(index)} (“{quotable(table.headers[index])}”)"


def _names(tables: Sequence[FoundTable]) -> str:
    return ", ".join(f"“{table.sheet.name}”" for table in tables)
