"""What a file says about one transmitter, whatever the file's format."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from accounts.models import Licensee
from core.tables.run import Where


@dataclass(slots=True)
class Entry:
    """One row's power. With no `event`, the file does not say, and one on file is left alone."""

    row: Where
    day: date | None
    watts: float
    event: str | None = None
    # Whether it supplies the date of the entry on file that has none.
    dates_the_undated: bool = False


@dataclass(slots=True)
class Record:
    row: Where
    licensee: Licensee
    name: str
    latitude: float
    longitude: float
    # A name or an ASR number. With none, it stands on whatever tower is at its position.
    tower: str
    tower_asr: str = ""
    # Other fields of Transmitter. What the file leaves blank is not here, and erases nothing.
    details: dict[str, Any] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)

    @property
    def position(self) -> tuple[float, float]:
        return self.latitude, self.longitude
