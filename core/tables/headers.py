"""Matches a header to a column, and reads what else it states: a unit, or an order of dates."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from core.tables import cells
from core.tables.aliases import usual_aliases
from core.tables.kinds import Column
from core.values import DateOrder
from core.values.quantities import unit_named

_LONGEST_HEADER = 200
_BRACKETED = re.compile(r"\(.*?\)|\[.*?\]")
_ANY_COLUMN = "required|optional"
_REMARKS = {
    cells.Coordinate: "in|decimal|dec|degrees|deg|dd|dms|nad83|wgs84|north|n",
    cells.Money: "in|usd|us|dollars",
    cells.Number: "in|agl",
    cells.Date: "local|time|y{2,4}mm?dd?|mm?dd?y{2,4}|dd?mm?y{2,4}",
}
_DAY_FIRST = re.compile(r"\bdd?\W?mm?\W?yy", re.IGNORECASE)
_MONTH_FIRST = re.compile(r"\bmm?\W?dd?\W?yy", re.IGNORECASE)


@dataclass(frozen=True)
class Match:
    column: Column
    rank: int  # 0 for the column's own name; an alias ranks after it
    unit: str = ""
    doubt: str = ""  # why the values cannot be trusted under this header


class Matcher:
    def __init__(self, columns: Sequence[Column]) -> None:
        self._names = [
            (column, rank, stem) for column in columns for rank, stem in _stems_by_rank(column)
        ]

    def match(self, header: str) -> Match | None:
        """The column that a header names, unless it names two equally well."""
        if not header or len(header) > _LONGEST_HEADER:
            return None
        whole, unbracketed = _key(header), _key(_BRACKETED.sub("", header))
        matches = [
            Match(column, rank, unit)
            for column, rank, stem in self._names
            if whole.startswith(stem)
            and (unit := _unit_after(whole.removeprefix(stem), column, header)) is not None
        ] or [
            match
            for column, rank, stem in self._names
            if (match := _with_unknown_remark(header, unbracketed, column, rank, stem))
        ]
        best = min(matches, key=lambda match: match.rank, default=None)
        rivals = {match.column.name for match in matches if best and match.rank == best.rank}
        return best if len(rivals) == 1 else None

    def nearest(self, header: str, among: Sequence[Column]) -> str:
        """The name of a column that the header may be a slip for, or ""."""
        names = {stem: column.name for column, _, stem in self._names if column in among}
        close = get_close_matches(_key(header[:_LONGEST_HEADER]), names, n=1, cutoff=0.8)
        return names[close[0]] if close else ""


def chosen_match(header: str, column: Column) -> Match:
    """A match that a person made. The unit that the header states still counts."""
    # Whatever was chosen, a header that names a unit or datum we cannot read stays in doubt.
    known = Matcher([column]).match(header)
    words = re.findall(r"[^\W_]+", header[:_LONGEST_HEADER])[::-1]
    units = filter(None, (unit_named(word, column.type.unit) for word in words))
    unit = known.unit if known and known.unit else next(units, "")
    is_unread = known and known.doubt and not unit
    return Match(column, -1, unit, known.doubt if known and is_unread else "")


def is_unit_of(text: str, column: Column) -> bool:
    """Whether a cell holds no value but a unit or a format, such as "dBm" or "mm/dd/yyyy"."""
    is_measured = isinstance(column.type, tuple(_REMARKS))
    is_short = len(text) <= _LONGEST_HEADER
    return is_measured and is_short and _unit_after(_key(text), column, text) is not None


def stated_date_order(header: str) -> DateOrder | None:
    if _DAY_FIRST.search(header):
        return DateOrder.DAY_FIRST
    return DateOrder.MONTH_FIRST if _MONTH_FIRST.search(header) else None


def _key(header: str) -> str:
    text = unicodedata.normalize("NFKC", header).casefold()
    return re.sub(r"[\W_]", "", re.sub(r"(?<=.)#", "number", text))


def _stems_by_rank(column: Column) -> Iterator[tuple[int, str]]:
    """The column's names, each without the unit at its end: peak_eirp_w is "peakeirp"."""
    for rank, names in enumerate(([column.name], column.aliases, usual_aliases(column.name))):
        for name in names:
            *words, last = re.findall(r"[^\W_]+|#", name)
            is_unit = words and unit_named(last, column.type.unit)
            yield rank, _key(" ".join(words) if is_unit else name)


def _unit_after(rest: str, column: Column, header: str) -> str | None:
    """The unit in the rest of a header: "" if there is none, None if the rest is unknown."""
    remarks = next((words for kind, words in _REMARKS.items() if isinstance(column.type, kind)), "")
    remark = f"(?:{remarks}|{_ANY_COLUMN})" if remarks else f"(?:{_ANY_COLUMN})"
    found = re.fullmatch(f"{remark}{{0,4}}(.*?){remark}{{0,4}}", rest)
    if found is None or not found[1]:
        return ""
    return unit_named("MW" if found[1] == "mw" and "MW" in header else found[1], column.type.unit)


def _with_unknown_remark(
    header: str, unbracketed: str, column: Column, rank: int, stem: str
) -> Match | None:
    """A header such as "Licensee (who took the call)" or "Latitude (NAD27)"."""
    if isinstance(column.type, cells.Coordinate) and _key(header).startswith(stem):
        if "nad27" in _key(header):
            return Match(column, rank, doubt="Convert these NAD27 positions to NAD83 or WGS84.")
        return Match(column, rank) if unbracketed == stem and len(stem) > 1 else None
    if unbracketed != stem:
        return None
    if isinstance(column.type, cells.Number):
        doubt = (
            "The header's brackets hold something other than a known unit. Convert the values "
            f"if need be, and name the column {column.name}."
        )
        return Match(column, rank, doubt=doubt)
    return Match(column, rank) if rank == 0 else None
