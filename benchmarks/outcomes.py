"""Outcomes under 27.58 for a million complaints against a transmitter on each of 30,000 towers.

Complaints are scattered a few hundred metres around seeded towers, over the years that the rule
ran. The baseline builds an STRtree of the contours' boxes, queries it with every complaint and
measures each pair. Our time includes indexing the network. The baseline's distances then give an
independent answer for each complaint, which ours must match.
"""

import argparse
from datetime import date, timedelta

import numpy as np
import shapely

from benchmarks import harness
from rulebook.batch import ComplaintBatch, Ints
from rulebook.downconverters import RULE
from rulebook.engine import OUTCOMES
from rulebook.facts import PowerStep, Station
from rulebook.findings import Outcome
from rulebook.geodesy import WGS84, Floats
from rulebook.network import Network

START = date(1998, 1, 1)
FIRST_W, RAISED_W = 1000.0, 2000.0
RAISED_AFTER_DAYS = 700


def _station(number: int, latitude: float, longitude: float, first_day: int) -> Station:
    first = START + timedelta(days=first_day)
    raised = first + timedelta(days=RAISED_AFTER_DAYS)
    return Station(
        id=number,
        name=f"TX-{number}",
        licensee_id=number % 10,
        licensee_name=f"Licensee {number % 10}",
        tower_id=number,
        tower_name=f"Tower {number}",
        service=RULE.service,
        station_class="fixed",
        latitude=latitude,
        longitude=longitude,
        history=(PowerStep(first, FIRST_W), PowerStep(raised, RAISED_W)),
    )


def _bare_pairs(towers: Floats, places: Floats) -> tuple[Ints, Ints, Floats]:
    y, x = towers.T
    tall = (RULE.reach_m(RAISED_W) + 1) / 110_574
    wide = tall / np.cos(np.radians(np.abs(y) + tall))
    tree = shapely.STRtree(shapely.box(x - wide, y - tall, x + wide, y + tall))
    complaint, tower = tree.query(shapely.points(places[:, 1], places[:, 0]))
    metres = WGS84.inv(x[tower], y[tower], places[complaint, 1], places[complaint, 0])[2]
    return complaint, tower, metres


def main(count: int) -> None:
    rng, towers = np.random.default_rng(1), np.array(harness.towers())
    first_days = rng.integers(700, size=len(towers))
    places = towers[rng.integers(len(towers), size=count)] + rng.normal(0, 0.003, (count, 2))
    days = rng.integers(1500, size=count)
    stations = [
        _station(number, latitude, longitude, int(first_days[number]))
        for number, (latitude, longitude) in enumerate(towers.tolist())
    ]
    answers, pairs = [], []

    def ours() -> None:
        batch = ComplaintBatch.from_arrays(
            received_on=np.datetime64(START) + days,
            licensee_id=0,
            latitude=places[:, 0],
            longitude=places[:, 1],
            installed_on="1997-01-01",
        )
        answers.append(RULE.outcomes(batch, Network(stations)))

    baseline = harness.median_seconds(lambda: pairs.append(_bare_pairs(towers, places)), 3)
    seconds = harness.median_seconds(ours, 3)

    complaint, tower, metres = pairs[0]
    age = days[complaint] - first_days[tower]
    raised = age >= RAISED_AFTER_DAYS
    into_window = age - raised * RAISED_AFTER_DAYS
    inside = metres <= np.where(raised, RULE.reach_m(RAISED_W), RULE.reach_m(FIRST_W))
    owed = answers[0] == OUTCOMES.index(Outcome.OWED)
    # A year has 365 or 366 days, so the plain count settles every day but the 366th.
    surely, possibly = (
        np.isin(np.arange(count), complaint[inside & (age >= 0) & (into_window <= year)])
        for year in (365, 366)
    )
    if not surely.any() or (surely & ~owed).any() or (owed & ~possibly).any():
        raise SystemExit("The outcomes disagree with the baseline's distances.")
    harness.report(
        seconds=seconds,
        baseline_seconds=baseline,
        complaints=count,
        transmitters=len(stations),
        owed=int(owed.sum()),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--complaints", type=int, default=1_000_000)
    main(parser.parse_args().complaints)
