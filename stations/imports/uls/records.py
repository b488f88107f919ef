"""Records out of the zip's tables, whose free text holds line breaks and stray pipes."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations_with_replacement
from pathlib import PurePosixPath
from zipfile import ZipFile

from core.tables import BadFile, ImportRun, limits

_MOST_STRAY_PIPES = 3
_LONGEST_LINE = 100_000
_CONTROL = re.compile(r"[\x00-\x1f\x7f]+")


class Record:
    """One row of a table. A field past its end is empty, since older files have fewer."""

    __slots__ = ("_fields",)

    def __init__(self, fields: list[str]) -> None:
        self._fields = fields

    def __getitem__(self, number: int) -> str:
        return " ".join(self._fields[number - 1].split()) if number <= len(self._fields) else ""

    def code(self, number: int) -> str:
        return self[number].upper()


@dataclass(frozen=True)
class Layout:
    """The fields that can hold a stray pipe, likeliest first, and what later fields look like."""

    free_text: tuple[int, ...] = ()
    patterns: Mapping[int, str] = field(default_factory=dict)

    def marks(self, record: Record) -> tuple[int, int]:
        """How many filled fields look wrong, and how many look right."""
        filled = [(pattern, record[n]) for n, pattern in self.patterns.items() if record[n]]
        right = sum(bool(re.fullmatch(pattern, text, re.IGNORECASE)) for pattern, text in filled)
        return len(filled) - right, right


_PHONE, _WHOLE, _SECONDS = r"[0-9() -]{7,14}", r"[0-9]{1,3}", r"[0-9]{1,2}(\.[0-9]*)?"
LAYOUTS = {
    "HD": Layout(),
    "EN": Layout(
        (8, 16, 21, 17),
        {
            10: r"[A-Z]",
            13: _PHONE,
            14: _PHONE,
            15: r".*@.*",
            18: r"[A-Z]{2}",
            19: r"[0-9-]{5,10}",
            22: r"[0-9]{3}",
            23: r"[0-9]{4,10}",
            24: r"[A-Z]",
        },
    ),
    "LO": Layout(
        (12, 13, 14),
        {15: r"[A-Z]{2}", 20: _WHOLE, 21: _WHOLE, 22: _SECONDS, 23: "[NS]", 24: _WHOLE, 27: "[EW]"},
    ),
    "MK": Layout(),
    "MP": Layout((7,), {8: r"[0-9]+", 9: "[IE]", 10: r"[0-9]+", 13: "[DU]"}),
    "MC": Layout(),
    "MF": Layout(),
    "LL": Layout(),
}

# The records of one table, by the system identifier of their licence.
Table = dict[int, list[Record]]


def read_table(run: ImportRun, archive: ZipFile, name: str) -> Table:
    rows = [text.split("|") for text in _joined_lines(run, archive, name)]
    widths = Counter(map(len, rows))
    usual = min(widths, key=lambda width: (-widths[width], width), default=0)
    table = defaultdict(list)
    for fields in rows:
        table[int(fields[1])].append(_mended(fields, LAYOUTS[name], usual))
    return dict(table)


def _joined_lines(run: ImportRun, archive: ZipFile, name: str) -> Iterator[str]:
    """A line that does not start as a record does is the rest of the one before."""
    start = re.compile(rf"{name}\|[0-9]{{1,15}}\|", re.IGNORECASE)
    parts: list[str] = []
    for number, line in enumerate(_lines(archive, name), start=1):
        limits.check_rows(number)
        if start.match(line):
            if parts:
                yield " ".join(parts)
            parts = [line]
        elif parts and not line.upper().startswith(f"{name}|"):
            parts.append(line)
        elif line.strip():
            run.skip("Lines that belong to no licence", f"{name}.dat, line {number}")
    if parts:
        yield " ".join(parts)


def members_of(archive: ZipFile, name: str) -> list[str]:
    return [m for m in archive.namelist() if PurePosixPath(m).name.upper() == f"{name}.DAT"]


def _lines(archive: ZipFile, name: str) -> Iterator[str]:
    for member in members_of(archive, name):
        with archive.open(member) as file:
            for raw in iter(partial(file.readline, _LONGEST_LINE), b""):
                if len(raw) == _LONGEST_LINE:
                    raise BadFile(f"{member} has a line far too long for a ULS record.")
                if raw.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):
                    raise BadFile(
                        f"{member} has been saved as UTF-16. Import the zip as the FCC serves it."
                    )
                try:
                    text = raw.decode("utf-8-sig")
                except UnicodeDecodeError:
                    text = raw.decode("latin-1")
                for line in text.rstrip("\r\n").split("\r"):
                    yield _CONTROL.sub(" ", line)


def _mended(fields: list[str], layout: Layout, usual_width: int) -> Record:
    """Rejoin free text that stray pipes split, in the way that best fits the later fields."""
    record = Record(fields)
    if not layout.free_text or (len(fields) <= usual_width and not layout.marks(record)[0]):
        return record

    def misfit(candidate: list[str]) -> tuple[int, int]:
        wrong, right = layout.marks(Record(candidate))
        return wrong - right, abs(len(candidate) - usual_width)

    candidates = [
        _rejoined(fields, splits)
        for count in range(_MOST_STRAY_PIPES + 1)
        for splits in combinations_with_replacement(layout.free_text, count)
    ]
    return Record(min(candidates, key=misfit))


def _rejoined(fields: list[str], splits: tuple[int, ...]) -> list[str]:
    fields = list(fields)
    for number in sorted(splits):
        fields[number - 1 : number + 1] = ["|".join(fields[number - 1 : number + 1]).strip("|")]
    return fields
