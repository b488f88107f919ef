"""What an import did, or would do. It holds exact counts but only a bounded number of lines."""

from dataclasses import asdict, dataclass, field
from typing import Any, Self

MAX_PROBLEMS = 10_000
MAX_NOTES = 1_000
MAX_SAMPLES = 50
MAX_PLACES = 1_000
_LONGEST_QUOTE = 80


class BadFile(Exception):
    """The file as a whole cannot be imported. The message says why, and what to do."""


@dataclass(frozen=True)
class Problem:
    cause: str
    row: int | None = None
    column: str = ""
    value: str = ""

    def __str__(self) -> str:
        where = [f"row {self.row}"] if self.row else []
        where += [f"column {self.column}"] if self.column else []
        where += [f"value “{self.value}”"] if self.value else []
        place = ", ".join(where)
        return f"{place[0].upper()}{place[1:]}: {self.cause}" if place else self.cause


@dataclass(frozen=True)
class Sample:
    """A record that was added or changed."""

    action: str
    label: str
    detail: str = ""
    row: int | None = None


@dataclass(frozen=True)
class Place:
    action: str
    label: str
    latitude: float
    longitude: float


@dataclass
class Skipped:
    reason: str
    count: int = 0
    subjects: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Heading:
    """A column of the file, and the column of the import that it was read as, if any."""

    letter: str
    header: str
    column: str
    unit: str
    examples: list[str]


@dataclass(frozen=True)
class Layout:
    """Where the table was found in the file."""

    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    header_row: int = 0
    headings: list[Heading] = field(default_factory=list)


@dataclass
class Report:
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    problem_count: int = 0
    problems: list[Problem] = field(default_factory=list)
    warning_count: int = 0
    warnings: list[str] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    layout: Layout = field(default_factory=Layout)
    saved: bool = False

    @property
    def counts(self) -> str:
        counts = f"{self.added:,} added, {self.changed:,} changed, {self.unchanged:,} unchanged"
        return f"{counts}, {self.skipped_count:,} skipped" if self.skipped else counts

    @property
    def skipped_count(self) -> int:
        return sum(group.count for group in self.skipped)

    @classmethod
    def refusing(cls, cause: str) -> Self:
        return cls(problem_count=1, problems=[Problem(cause)])

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        parts = {"problems": Problem, "skipped": Skipped, "samples": Sample, "places": Place}
        lists = {name: [part(**item) for item in stored[name]] for name, part in parts.items()}
        headings = [Heading(**heading) for heading in stored["layout"]["headings"]]
        layout = Layout(**stored["layout"] | {"headings": headings})
        return cls(**stored | lists | {"layout": layout})


def quotable(text: str) -> str:
    """A value cut to a length fit to show, with no control characters."""
    shown = "".join(char if char.isprintable() else " " for char in text[:_LONGEST_QUOTE]).strip()
    return f"{shown}…" if len(text) > _LONGEST_QUOTE else shown
