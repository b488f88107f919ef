"""The recipients of 1,000 plans among 19,000 licences.

Licences lie on seeded towers. Six in ten are 35-mile circles, in the groups of five channels in
which they were granted, held by three holders a place; the rest are counties. The time is that of
asking the rules, finding the recipients, storing them with their reasons and setting the dates.
A sample of plans is checked against the geodesic distance to every circle.
"""

import random
import sys
from datetime import date
from typing import Any

from benchmarks import harness
from rulebook.geodesy import distance_m
from rulebook.geography.areas import INCUMBENT_RADIUS_KM
from rulebook.geography.counties import counties_in

COVERAGE_KM = 8.0
CHANNEL_GROUPS = 5


def main(plan_count: int = 1000, licence_count: int = 19_000) -> None:
    harness.start_django()
    from plans.models.notices import Recipient
    from plans.services.refresh import refresh_plans

    chance, towers = random.Random(58), harness.towers()
    circles = _add_licences(chance, towers, licence_count)
    plans = _add_plans(chance.sample(towers, plan_count))
    ids = [plan.pk for plan in plans]
    seconds = harness.seconds(lambda: refresh_plans(ids))
    again_seconds = harness.seconds(lambda: refresh_plans(ids))

    centres = [area.latitude for area in circles], [area.longitude for area in circles]
    for plan in plans[::10]:
        metres = distance_m([plan.latitude], [plan.longitude], *centres)
        touched = metres <= (INCUMBENT_RADIUS_KM + COVERAGE_KM) * 1000
        expected = {area.call_sign for area, hit in zip(circles, touched, strict=True) if hit}
        found = {sign for each in plan.recipients.all() for sign in each.call_signs}
        if expected != {sign for sign in found if sign.startswith("CIRCLE")}:
            raise SystemExit(f"The recipients of {plan} are wrong.")
    harness.report(
        seconds=seconds, again_seconds=again_seconds, recipients=Recipient.objects.count()
    )


def _add_licences(
    chance: random.Random, towers: list[tuple[float, float]], count: int
) -> list[Any]:
    from stations.models.areas import AreaHolder, ServiceArea

    holders = AreaHolder.objects.bulk_create(
        AreaHolder(name=f"Holder {n}", name_key=f"holder{n}", email=f"{n}@holders.example")
        for n in range(max(3, count // 6))
    )
    circles = []
    for latitude, longitude in chance.sample(towers, count * 6 // 10 // CHANNEL_GROUPS):
        local = chance.sample(holders, 3)
        place = {"latitude": latitude, "longitude": longitude, "radius_km": INCUMBENT_RADIUS_KM}
        for group in range(CHANNEL_GROUPS):
            call_sign = f"CIRCLE{len(circles)}"
            circles.append(ServiceArea(holder=local[group % 3], call_sign=call_sign, **place))
    codes = [county.fips for county in counties_in(17, -180, 72, -64)]
    areas = circles + [
        ServiceArea(holder=chance.choice(holders), call_sign=f"C{n}", counties=chance.choice(codes))
        for n in range(count - len(circles))
    ]
    for area in areas:
        area.service = "EBS"
        area.place({})
    satellite = ServiceArea(holder=holders[0], call_sign="S1", service="SDARS")
    ServiceArea.objects.bulk_create([*areas, satellite])
    return circles


def _add_plans(places: list[tuple[float, float]]) -> list[Any]:
    from accounts.services.licensees import add_licensee
    from core.access import COMMAND_LINE
    from plans.services.plans import new_plan, store_new_plans

    licensee = add_licensee(actor=COMMAND_LINE, name="Alpine Wireless")
    plans = [
        new_plan(
            actor=COMMAND_LINE,
            licensee=licensee,
            **dict.fromkeys(("name", "transmitter_name", "tower_name"), f"Site {number}"),
            latitude=latitude,
            longitude=longitude,
            start_date=date(2030, 6, 3),
            peak_eirp_w=2000,
            coverage_km=COVERAGE_KM,
        )
        for number, (latitude, longitude) in enumerate(places)
    ]
    store_new_plans(actor=COMMAND_LINE, plans=plans)
    return plans


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
