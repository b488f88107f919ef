from collections.abc import Callable, Iterator
from dataclasses import dataclass

# A row's number as a spreadsheet shows it, and its cells, stripped.
Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Sheet:
    """Rows that can be read more than once. Empty rows are left out."""

    lines: Callable[[], Iterator[Line]]
    name: str = ""
    hidden: bool = False
    delimiter: str = ""  # of a text file, in which a stray one shifts the cells after it
    ends_in_mid_line: bool = False
