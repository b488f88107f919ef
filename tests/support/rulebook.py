"""Stations and complaints for the rulebook's tests, with no database."""

import csv
from datetime import date
from itertools import groupby
from pathlib import Path

from rulebook.facts import ComplaintFacts, PowerStep, Station
from rulebook.geodesy import destination

CASES = Path(__file__).parent.parent / "cases"
ALPINE, BAYSIDE, CEDAR = 1, 2, 3
NAMES = {ALPINE: "Alpine Wireless", BAYSIDE: "Bayside Broadband", CEDAR: "Cedar Spectrum"}
IDS = {name: number for number, name in NAMES.items()}
SITE = (39.1, -94.6)


def day(text):
    return date.fromisoformat(text) if text else None


def away(metres, bearing=90, origin=SITE):
    return tuple(map(float, destination(*origin, bearing, metres)))


def station(*history, id=1, licensee=ALPINE, tower=1, at=SITE, **fields):
    """`history` is (date or None, watts[, event]) for each step."""
    fields = {"name": f"TX-{id}", "service": "WCS", "station_class": "fixed"} | fields
    return Station(
        id=id,
        licensee_id=licensee,
        licensee_name=NAMES[licensee],
        tower_id=tower,
        tower_name=f"Tower {tower}",
        latitude=at[0],
        longitude=at[1],
        history=tuple(PowerStep(day(on), *rest) for on, *rest in history),
        **fields,
    )


def complaint(received, metres=100, bearing=90, installed="1997-05-01", licensee=ALPINE, **fields):
    position = (None, None) if metres is None else away(metres, bearing)
    return ComplaintFacts(day(received), licensee, *position, installed_on=day(installed), **fields)


def names(parties):
    return [party.name.split()[0] for party in parties]


def read_cases(name):
    with (CASES / name).open(newline="") as file:
        return list(csv.DictReader(file))


def worked_stations():
    rows = read_cases("transmitters.csv")
    towers = [row["tower"] for row in rows]
    stations = []
    for name, group in groupby(rows, key=lambda row: row["transmitter"]):
        steps = list(group)
        first = steps[0]
        stations.append(
            station(
                *((step["effective_date"], float(step["peak_eirp_w"])) for step in steps),
                id=len(stations) + 1,
                name=name,
                licensee=IDS[first["licensee"]],
                tower=towers.index(first["tower"]),
                at=(float(first["latitude"]), float(first["longitude"])),
                station_class=first["station_class"],
            )
        )
    return stations


def worked_complaints():
    ids = {s.name: s.id for s in worked_stations()}
    return {
        row["reference"]: ComplaintFacts(
            day(row["received_date"]),
            IDS[row["licensee"]],
            *(float(row[axis]) if row[axis] else None for axis in ("latitude", "longitude")),
            installed_on=day(row["installed_date"]),
            offender_id=ids.get(row["offending_transmitter"]),
        )
        for row in read_cases("complaints.csv")
    }
