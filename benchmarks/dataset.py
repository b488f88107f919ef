"""Seeded transmitters and complaints, as the files that `rfdocket import` reads.

One licensee receives every complaint, so that its staff see them all, as the peer's staff do.
"""

import csv
import random
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

from benchmarks import harness
from rulebook.geodesy import destination

RECEIVER = "Alpine Wireless"
NEIGHBOURS = ["Bayside Broadband", "Cedar Spectrum", "Delta Data", "Elm Links", "Foxglove Mobile"]
NEEDLE = "intermodulation"  # in one description in 100
TRANSMITTERS = 30_000
SHARED_TOWERS = 5_000
_VOCABULARY = [
    *("picture", "sound", "snow", "freezes", "channels", "evening", "morning", "weekend"),
    *("antenna", "roof", "cable", "set", "kitchen", "school", "lines", "buzzing", "static"),
    *("since", "tower", "new", "worse", "after", "rain", "every", "upper", "lower", "lost"),
]
_FIRST_DAY = date(1998, 6, 1)


def sites() -> list[tuple[float, float, date]]:
    """Each tower, with the day that the receiving licensee went on the air there."""
    rng, today = random.Random(1), date.today()  # noqa: DTZ011
    return [
        # Half date from the years of the rule and half from the last two, as do the complaints.
        (
            *place,
            _FIRST_DAY + timedelta(rng.randrange(1000))
            if number % 2
            else today - timedelta(rng.randrange(30, 730)),
        )
        for number, place in enumerate(harness.towers()[: TRANSMITTERS - SHARED_TOWERS])
    ]


def write_transmitters(path: Path) -> None:
    rng, rows = random.Random(2), []
    for number, (latitude, longitude, since) in enumerate(sites()):
        holders = [RECEIVER, *([rng.choice(NEIGHBOURS)] if number < SHARED_TOWERS else [])]
        rows += [
            (holder, f"T{number}", f"Tower {number}", latitude, longitude, since, watts)
            for holder, watts in zip(holders, rng.sample([200, 500, 1000, 2000], 2), strict=False)
        ]
    header = "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w"
    _write(path, header, iter(rows))


def write_complaints(path: Path, count: int) -> None:
    header = (
        "reference,licensee,received_date,complainant,email,phone,latitude,longitude,"
        "installed_date,description,closed_date"
    )
    _write(path, header, _complaints(count))


def _complaints(count: int) -> Iterator[Sequence[object]]:
    """Within 700 m of a tower. A fifth are open, and one in twenty lacks its installation date."""
    rng, places, today = random.Random(3), sites(), date.today()  # noqa: DTZ011
    for number in range(count):
        latitude, longitude, since = rng.choice(places)
        spot = destination(latitude, longitude, rng.uniform(0, 360), rng.uniform(20, 700))
        received = since + timedelta(rng.randrange(min(420, (today - since).days)))
        words = [*rng.choices(_VOCABULARY, k=40), *([NEEDLE] if number % 100 == 0 else [])]
        yield (
            *(f"C{number}", RECEIVER, received, f"Household {number}"),
            *(f"household{number}@example.org", f"816-555-{number % 10_000:04}"),
            *(round(float(degrees), 6) for degrees in spot),
            "" if rng.random() < 0.05 else "1997-05-01",
            " ".join(words),
            "" if rng.random() < 0.2 else min(today - timedelta(1), received + timedelta(14)),
        )


def _write(path: Path, header: str, rows: Iterator[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        file.write(f"{header}\r\n")
        csv.writer(file).writerows(rows)
