"""The arithmetic that every complaint rule shares, for one complaint or a million.

Work is done on pairs: a complaint's row in the batch and a station's number in the index.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from rulebook.batch import NO_STATION, Bools, ComplaintBatch, Ints, Levels
from rulebook.contours import relative_field
from rulebook.facts import Options
from rulebook.findings import MET, NOT_MET, UNKNOWN, Outcome
from rulebook.geodesy import Floats, bearing_and_distance
from rulebook.network import NEAREST, NEAREST_WITHIN_M, Network

if TYPE_CHECKING:
    from rulebook.complaint_rule import ComplaintRule

# `outcomes` answers with indexes into this tuple, or INVALID for a row whose offender is wrong.
OUTCOMES = (Outcome.NOT_OWED, Outcome.NEEDS_FACTS, Outcome.OWED, Outcome.ASSISTANCE_ONLY)
INVALID = -1

# How many of the receiving licensee's transmitters are shown when there is no position.
OWN_LISTED = 5

# A point on the contour is inside, so rounding in the geodesic must not push it out.
_ROUNDING_M = 1e-6
_SEARCH_RINGS_M = (3_000.0, 12_000.0, NEAREST_WITHIN_M)

Pairs = tuple[Ints, Ints]


@dataclass(frozen=True, slots=True)
class Measured:
    """One entry for each pair. Distance and bearing are NaN where there is no position."""

    complaint: Ints
    station: Ints
    span: Ints
    full_watts: Floats
    watts: Floats
    radius_m: Floats
    distance_m: Floats
    bearing_deg: Floats
    eligible: Levels
    inside: Levels
    in_window: Levels


def _join(*pairs: Pairs) -> Pairs:
    return np.concatenate([p[0] for p in pairs]), np.concatenate([p[1] for p in pairs])


def _no_pairs() -> Pairs:
    return np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)


class Assessment:
    """A batch of complaints set against a network under one rule."""

    def __init__(
        self, rule: "ComplaintRule", batch: ComplaintBatch, network: Network, options: Options
    ) -> None:
        self.rule, self.batch, self.index = rule, batch, network.index(rule)
        in_force = np.ones(len(batch), dtype=np.bool_)
        if rule.text.in_force_from:
            in_force &= batch.received >= rule.text.in_force_from.toordinal()
        if ended_on := rule.ended_on(options):
            in_force &= batch.received < ended_on.toordinal()
        # One row for each condition on the complaint alone, starting with "the rule is in force".
        self.gates: Levels = np.array([in_force * MET, *rule.gates(batch)], dtype=np.int8)
        self._placed = batch.placed
        self._named: Bools = batch.offender_id != NO_STATION
        self.invalid = np.zeros(len(batch), dtype=np.bool_)
        self._offenders_towers = self._narrow_to_offenders()

    def deciding_pairs(self) -> Pairs:
        """Enough to settle every outcome."""
        return _join(self._within_reach(), self._offenders_towers, self._own_stations(1))

    def explaining_pairs(self) -> Pairs:
        """The deciding pairs, with those that share the cost or explain why nobody pays."""
        reached = self.measure(self._within_reach())
        covers = reached.inside > NOT_MET
        uncovered = self._placed & ~self._named
        uncovered[reached.complaint[covers]] = False
        towers = self.index.with_tower_mates(reached.complaint[covers], reached.station[covers])
        return _join(
            self._on_air(towers),
            self._offenders_towers,
            self._own_stations(OWN_LISTED),
            self._nearest(np.flatnonzero(uncovered)),
        )

    def measure(self, pairs: Pairs) -> Measured:
        complaint, station = pairs
        index = self.index
        span = index.span_on(station, self.batch.received[complaint])
        bearing, distance = self._geodesics(pairs)
        full_watts = index.span_watts[span]
        watts = self._watts_on_bearing(station, full_watts, bearing)
        radius = self.rule.radius_m(watts)
        margin = radius + _ROUNDING_M - distance
        doubt = self.batch.uncertainty_m[complaint]
        inside = np.full(len(span), UNKNOWN, dtype=np.int8)
        inside[margin >= doubt] = MET
        inside[(margin < -doubt) | (full_watts <= 0)] = NOT_MET
        self._doubt_bearings(pairs, full_watts, bearing, distance, inside)
        return Measured(
            *pairs,
            span,
            full_watts,
            watts,
            radius,
            distance,
            bearing,
            index.span_eligible[span],
            inside,
            index.span_in_window[span],
        )

    def outcomes(self, measured: Measured) -> Levels:
        gate = self.gates.min(axis=0)

        def best(levels: Levels) -> Levels:
            highest = np.zeros(len(self.batch), dtype=np.int8)
            np.maximum.at(highest, measured.complaint, levels)
            highest_allowed: Levels = np.minimum(highest, gate)
            return highest_allowed

        exposed = np.minimum(measured.eligible, measured.inside)
        # OUTCOMES starts in the order of the levels, so a level is its own outcome.
        codes = best(np.minimum(exposed, measured.in_window))
        if self.rule.owes_assistance:
            helped, no_remedy = best(exposed), codes == NOT_MET
            codes[no_remedy & (helped == MET)] = OUTCOMES.index(Outcome.ASSISTANCE_ONLY)
            codes[no_remedy & (helped == UNKNOWN)] = OUTCOMES.index(Outcome.NEEDS_FACTS)
        codes[self.invalid] = INVALID
        return codes

    def _geodesics(self, pairs: Pairs) -> tuple[Floats, Floats]:
        complaint, station = pairs
        return bearing_and_distance(
            self.index.latitude[station],
            self.index.longitude[station],
            self.batch.latitude[complaint],
            self.batch.longitude[complaint],
        )

    def _watts_on_bearing(self, station: Ints, full_watts: Floats, bearing: Floats) -> Floats:
        rows = np.flatnonzero(self.index.patterned[station] & np.isfinite(bearing))
        if not rows.size:
            return full_watts
        watts = full_watts.copy()
        rows = rows[np.argsort(station[rows], kind="stable")]
        for group in np.split(rows, np.flatnonzero(np.diff(station[rows])) + 1):
            pattern = self.index.stations[station[group[0]]].pattern
            watts[group] *= relative_field(pattern, bearing[group]) ** 2
        return watts

    def _doubt_bearings(
        self, pairs: Pairs, full_watts: Floats, bearing: Floats, distance: Floats, inside: Levels
    ) -> None:
        """An uncertain position has an uncertain bearing too, which matters under a pattern."""
        complaint, station = pairs
        rows = np.flatnonzero(self.index.patterned[station])
        doubts = self.batch.uncertainty_m[complaint[rows]]
        unsure = (doubts > 0) & np.isfinite(distance[rows]) & (full_watts[rows] > 0)
        for row, doubt in zip(rows[unsure], doubts[unsure], strict=True):
            # Walk the rim of the circle of uncertainty, on a plane centred on the transmitter.
            centre = distance[row] * np.exp(1j * np.radians(bearing[row]))
            rim = centre + doubt * np.exp(1j * np.radians(np.arange(360)))
            field = relative_field(
                self.index.stations[station[row]].pattern, np.degrees(np.angle(rim))
            )
            covered = np.abs(rim) <= self.rule.radius_m(full_watts[row] * field**2)
            if covered.any() != covered.all() or covered.all() != (inside[row] == MET):
                inside[row] = UNKNOWN

    def _on_air(self, pairs: Pairs) -> Pairs:
        complaint, station = pairs
        span = self.index.span_on(station, self.batch.received[complaint])
        on_air = self.index.span_watts[span] > 0
        return complaint[on_air], station[on_air]

    def _near(self, rows: Ints, radius_m: Floats) -> Pairs:
        if not rows.size:
            return _no_pairs()
        found, station = self.index.discs.near(
            self.batch.latitude[rows], self.batch.longitude[rows], radius_m
        )
        return rows[found], station

    def _within_reach(self) -> Pairs:
        rows = np.flatnonzero(self._placed & ~self._named)
        return self._near(rows, self.batch.uncertainty_m[rows])

    def _narrow_to_offenders(self) -> Pairs:
        rows = np.flatnonzero(self._named)
        if not rows.size:
            return _no_pairs()
        offender = self.index.find(self.batch.offender_id[rows])
        known = offender != NO_STATION
        valid = self._on_air((rows[known], offender[known]))
        self.invalid[rows] = True
        self.invalid[valid[0]] = False
        return self._on_air(self.index.with_tower_mates(*valid))

    def _own_stations(self, count: int) -> Pairs:
        rows = np.flatnonzero(~self._placed & ~self._named)
        if not rows.size:
            return _no_pairs()
        keys = list(
            zip(
                self.batch.licensee_id[rows].tolist(),
                self.batch.received[rows].tolist(),
                strict=True,
            )
        )
        likeliest = {key: self.index.likeliest_of(*key, count) for key in set(keys)}
        stations = [likeliest[key] for key in keys]
        return np.repeat(rows, [len(found) for found in stations]), np.concatenate(stations)

    def _nearest(self, rows: Ints) -> Pairs:
        """Search in widening rings, so that a city's complaints do not each meet all its towers."""
        found = [_no_pairs()]
        for ring in _SEARCH_RINGS_M:
            if not rows.size:
                break
            complaint, station = self._near(rows, np.full(len(rows), ring))
            distance = self._geodesics((complaint, station))[1]
            order = np.lexsort((station, distance, complaint))
            order = order[distance[order] <= ring]
            complaint, station = complaint[order], station[order]
            place = np.arange(len(order)) - np.searchsorted(complaint, complaint)
            done = np.full(len(self.batch), ring == NEAREST_WITHIN_M)
            done[complaint[place == NEAREST - 1]] = True
            keep = done[complaint] & (place < NEAREST)
            found.append((complaint[keep], station[keep]))
            rows = rows[~done[rows]]
        return _join(*found)
