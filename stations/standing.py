"""How a transmitter stands today, as its pages, maps and the API all tell it."""

from dataclasses import dataclass
from functools import cached_property

from rulebook.contours import Contour
from rulebook.facts import Station
from rulebook.windows import Window
from stations.models.sites import PowerChange, Transmitter


@dataclass
class Standing:
    """Load it through `selectors.sites.with_history`, which leaves private rows out."""

    transmitter: Transmitter

    def __post_init__(self) -> None:
        self.today = self.transmitter.tower.today
        self.rule = self.transmitter.radio.rule
        self.history: list[PowerChange] = list(self.transmitter.power_changes.all())
        self.station: Station = self.transmitter.as_station(self.history)
        self.watts = self.station.watts_on(self.today)

    @property
    def power(self) -> str:
        return self.transmitter.radio.spell(self.watts)

    @cached_property
    def contour(self) -> Contour | None:
        return self.rule.contour(self.station, self.today) if self.rule else None

    @cached_property
    def windows(self) -> tuple[Window, ...]:
        return self.rule.windows(self.station) if self.rule else ()

    @property
    def open_window(self) -> Window | None:
        is_open = (window for window in reversed(self.windows) if self.today in window)
        return next(is_open, None) if self.watts else None

    @property
    def undated(self) -> PowerChange | None:
        return next((change for change in self.history if change.effective_date is None), None)

    @property
    def state(self) -> str:
        if self.watts:
            return "On the air"
        if self.transmitter.ended_on:
            return "Moved"
        return "Off the air" if self.transmitter.is_shared else "Not yet on the air"

    @property
    def tone(self) -> str:
        return "good" if self.watts else "plain"
