from datetime import date
from decimal import Decimal

from accounts.models import Licensee
from complaints.models.costs import SplitMethod
from complaints.services.agreements import add_agreement
from core.access import PRODUCT
from dashboard.demo.people import Cast
from stations.models.sites import Tower
from stations.services.power import record_power_change
from stations.services.transmitters import add_transmitter

TOWERS = {
    "Mill Hill": (39.1142, -94.6271),
    "Water Tank": (39.0389, -94.5412),
    "Quarry Road": (39.1903, -94.5168),
    "Ridge Line": (38.9627, -94.6849),
    "Grain Elevator": (39.0874, -94.4156),
    "Signal Knob": (39.0106, -94.4733),
}


def add_stations(cast: Cast) -> None:
    ago = cast.days_ago
    _wcs(cast.alpine, "MILL-A", "Mill Hill", {date(1999, 3, 15): 1000, ago(95): 2000})
    _wcs(cast.bayside, "MILL-B", "Mill Hill", {date(1998, 2, 2): 400})
    _wcs(cast.alpine, "TANK-A", "Water Tank", {date(2001, 6, 1): 1500, ago(160): 2000})
    _wcs(cast.bayside, "TANK-B", "Water Tank", {date(1998, 2, 2): 250})
    _wcs(cast.cedar, "TANK-C", "Water Tank", {date(2001, 10, 1): 500})
    _wcs(cast.alpine, "QUARRY-A", "Quarry Road", {date(1998, 1, 12): 500, ago(347): 1200})
    _wcs(cast.bayside, "RIDGE-B", "Ridge Line", {date(1997, 10, 1): 500, date(1999, 6, 1): 800})
    _wcs(cast.alpine, "GRAIN-A", "Grain Elevator", {ago(40): 1600})
    _fm(cast.dogwood, "Dogwood 91.3", "Signal Knob", 91.3, 50, ago(120))
    _fm(cast.elm, "Elm 104.9", "Signal Knob", 104.9, 25, ago(105))
    _fm(cast.dogwood, "Dogwood 97.7", "Ridge Line", 97.7, 100, date(2009, 5, 4))
    add_agreement(
        actor=cast.manager,
        tower=Tower.objects.get(name="Mill Hill"),
        effective_from=date(1999, 3, 15),
        method=SplitMethod.PERCENTAGES,
        percentages={cast.alpine: Decimal(70), cast.bayside: Decimal(30)},
        note="Site lease, schedule B.",
    )


def _wcs(licensee: Licensee, name: str, tower: str, power: dict[date, float]) -> None:
    latitude, longitude = TOWERS[tower]
    transmitter = add_transmitter(
        actor=PRODUCT,
        licensee=licensee,
        name=name,
        tower=tower,
        latitude=latitude,
        longitude=longitude,
        station_class="land",
    )
    for day, watts in power.items():
        record_power_change(
            actor=PRODUCT, transmitter=transmitter, effective_date=day, watts=watts, historic=True
        )


def _fm(licensee: Licensee, name: str, tower: str, mhz: float, kw: float, since: date) -> None:
    latitude, longitude = TOWERS[tower]
    add_transmitter(
        actor=PRODUCT,
        licensee=licensee,
        name=name,
        tower=tower,
        latitude=latitude,
        longitude=longitude,
        service="FM",
        frequency_mhz=mhz,
        effective_date=since,
        watts=kw * 1000,
        event="program_tests",
    )
