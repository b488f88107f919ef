"""The stations, indexed once for any number of complaints."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from rulebook.batch import NO_STATION, Ints
from rulebook.facts import Station
from rulebook.findings import MET, NOT_MET, UNKNOWN
from rulebook.spatial import Discs
from rulebook.windows import Window, anniversary

if TYPE_CHECKING:
    from rulebook.complaint_rule import ComplaintRule

# A complaint that no contour covers is explained against this many transmitters within this range.
NEAREST = 3
NEAREST_WITHIN_M = 50_000.0

_ALL_DAYS = date.max.toordinal() + 2


class Network:
    """Stations of any service, in any order.

    A finding is the same from the whole network as from any part of it that holds these stations of
    the rule's service, each with its whole history and whether or not it was on the air:

    - With an offender: the offender and every station on its tower.
    - Otherwise, with no position: every station of the receiving licensee.
    - Otherwise: every station within `rule.reach_m(its highest power)` plus the position's
      uncertainty, and every station on the same tower as one of those; and the NEAREST stations
      within NEAREST_WITHIN_M, the lower id first of two equally far.
    """

    def __init__(self, stations: Iterable[Station]) -> None:
        self.stations = {station.id: station for station in stations}
        self._indexes: dict[str, StationIndex] = {}

    def index(self, rule: "ComplaintRule") -> "StationIndex":
        if rule.citation not in self._indexes:
            ours = [s for _, s in sorted(self.stations.items()) if s.service == rule.service]
            self._indexes[rule.citation] = StationIndex(ours, rule)
        return self._indexes[rule.citation]


def _spans(station: Station, windows: tuple[Window, ...]) -> Iterator[tuple[int, float, int, int]]:
    """Cut a station's life wherever its power or window changes.

    Yields the first day, the power, the window's level and the day the latest window opened.
    """
    steps = station.steps
    power = {step.on.toordinal() if step.on else 0: step.watts for step in steps}
    closes = {window.opens.toordinal(): window.closes.toordinal() for window in windows}
    cuts = {0, *power, *(day + 1 for day in closes.values())}
    # An undated start opened a window at some time before the first dated step.
    doubt_ends = 0
    if power.get(0):
        dated = next((step.on for step in steps if step.on), None)
        doubt_ends = anniversary(dated).toordinal() if dated else _ALL_DAYS - 1
        cuts.add(doubt_ends)
    watts, opened, last_day = 0.0, 0, -1
    for day in sorted(cuts):
        watts = power.get(day, watts)
        if day in closes:
            opened, last_day = day, closes[day]
        level = MET if day <= last_day else UNKNOWN if day < doubt_ends else NOT_MET
        yield day, watts, level, opened


class StationIndex:
    """One rule's stations as arrays, in order of id. A span is a stretch of one station's life."""

    def __init__(self, stations: list[Station], rule: "ComplaintRule") -> None:
        self.stations = stations
        self.windows = [rule.windows(station) for station in stations]
        self.ids = np.array([s.id for s in stations], dtype=np.int64)
        self.latitude = np.array([s.latitude for s in stations], dtype=np.float64)
        self.longitude = np.array([s.longitude for s in stations], dtype=np.float64)
        self.patterned = np.array([bool(rule.pattern(s)) for s in stations], dtype=np.bool_)
        self.licensee_id = np.array([s.licensee_id for s in stations], dtype=np.int64)

        rows = [
            (number, *span, span[1] > 0 and rule.is_eligible(station, span[1]))
            for number, station in enumerate(stations)
            for span in _spans(station, self.windows[number])
        ]
        table = np.array(rows, dtype=np.float64).reshape(-1, 6).T
        self.span_station = table[0].astype(np.int64)
        self.span_start = table[1].astype(np.int64)
        self.span_watts = table[2].copy()
        self.span_in_window = table[3].astype(np.int8)
        self.span_opened = table[4].astype(np.int64)
        self.span_eligible = (table[5] * MET).astype(np.int8)
        self._span_keys = self.span_station * _ALL_DAYS + self.span_start

        highest = np.zeros(len(stations))
        np.maximum.at(highest, self.span_station, self.span_watts)
        # The extra metre keeps a point on the contour itself clear of rounding.
        self.discs = Discs(self.latitude, self.longitude, rule.radius_m(highest) + 1.0)

        towers = np.array([s.tower_id for s in stations], dtype=np.int64)
        self._by_tower = np.argsort(towers, kind="stable")
        self.tower_start = np.searchsorted(towers[self._by_tower], towers, side="left")
        self._tower_end = np.searchsorted(towers[self._by_tower], towers, side="right")

    def span_on(self, station: Ints, day: Ints) -> Ints:
        return np.searchsorted(self._span_keys, station * _ALL_DAYS + day, side="right") - 1

    def find(self, ids: Ints) -> Ints:
        """The number of the station with each id, or NO_STATION."""
        if not self.stations:
            return np.full(len(ids), NO_STATION)
        numbers = np.minimum(np.searchsorted(self.ids, ids), len(self.ids) - 1)
        return np.where(self.ids[numbers] == ids, numbers, NO_STATION)

    def with_tower_mates(self, complaint: Ints, station: Ints) -> tuple[Ints, Ints]:
        """Widen each pair to every station on the same tower, each pair once."""
        keys = complaint * len(self.stations) + self.tower_start[station]
        once = np.unique(keys, return_index=True)[1]
        start, end = self.tower_start[station[once]], self._tower_end[station[once]]
        sizes = end - start
        places = np.arange(sizes.sum()) + np.repeat(end - np.cumsum(sizes), sizes)
        return np.repeat(complaint[once], sizes), self._by_tower[places]

    @cached_property
    def _ranked_spans(self) -> tuple[Ints, Ints, Ints, Ints]:
        """On-air spans by licensee, the likeliest to qualify first: licensee, station, days."""
        end = np.append(self.span_start[1:], 0)
        end[end == 0] = _ALL_DAYS
        licensee = self.licensee_id[self.span_station]
        order = np.lexsort((-self.span_opened, -self.span_in_window, -self.span_eligible, licensee))
        order = order[self.span_watts[order] > 0]
        return licensee[order], self.span_station[order], self.span_start[order], end[order]

    def likeliest_of(self, licensee_id: int, day: int, count: int) -> Ints:
        """A licensee's stations on the air that day that come closest to qualifying."""
        licensee, station, start, end = self._ranked_spans
        own = slice(*np.searchsorted(licensee, [licensee_id, licensee_id + 1]))
        return station[own][np.flatnonzero((start[own] <= day) & (day < end[own]))[:count]]
