"""The table on one sheet: the row that is most like a header, and the rows under it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import dropwhile, islice

from core.tables import limits
from core.tables.headers import Match, Matcher, chosen_match, is_unit_of
from core.tables.kinds import Column
from core.tables.report import BadFile
from core.tables.sources.sheet import Line, Sheet
from core.values import is_blank

_ROWS_SEARCHED = 60


@dataclass
class FoundTable:
    sheet: Sheet
    header_row: int
    headers: list[str]
    first_lines: list[Line]
    matches: dict[int, Match]

    def take_units_row(self) -> None:
        """Join a row of units, if there is one under the header, to the headers above it."""
        number, texts = self.first_lines[0] if self.first_lines else (0, [])
        said = {index: text for index, text in enumerate(texts) if not is_blank(text)}
        matched = {index: said[index] for index in said.keys() & self.matches.keys()}
        if not matched or not all(
            is_unit_of(text, self.matches[index].column) for index, text in matched.items()
        ):
            return
        self.headers = self.headers.copy()
        for index, text in matched.items():
            self.headers[index] += f" ({text.strip('()[]')})"
            self.matches[index] = chosen_match(self.headers[index], self.matches[index].column)
        self.header_row, self.first_lines = number, self.first_lines[1:]

    def lines(self) -> Iterator[Line]:
        """The rows under the header, but for the header again where files were joined."""
        below = dropwhile(lambda line: line[0] <= self.header_row, self.sheet.lines())
        return (line for line in below if line[1] != self.headers)

    @property
    def score(self) -> tuple[int, int]:
        named = {match.column.name for match in self.matches.values()}
        filled = sum(map(bool, self.headers))
        # With no known name the fullest row is the header; else fullness only rules out a title.
        return len(named), min(filled, 2) if named else filled

    def lacks(self, columns: Sequence[Column]) -> list[Column]:
        named = {match.column.name for match in self.matches.values()}
        return [column for column in columns if column.name not in named]


def table_on(sheet: Sheet, matcher: Matcher) -> FoundTable | None:
    lines: list[Line] = []
    # Under the wrong delimiter quotes do not pair up. A true fault shows again in the full read.
    with suppress(BadFile):
        for number, cells in islice(sheet.lines(), _ROWS_SEARCHED):
            lines.append((number, cells))
    best = None
    for place, (number, cells) in enumerate(lines):
        found = enumerate(map(matcher.match, cells[: limits.COLUMNS]))
        matches = {index: match for index, match in found if match}
        table = FoundTable(sheet, number, cells, lines[place + 1 :], matches)
        if best is None or table.score > best.score:
            best = table
    return best
