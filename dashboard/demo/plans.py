"""Invented licence holders round Kansas City, and plans at each step of giving them notice."""

from typing import Any

from core.access import PRODUCT, Agent
from dashboard.demo.network import TOWERS
from dashboard.demo.people import Cast
from plans.models.notices import NoticeMethod
from plans.models.plans import Plan, PlanClass, PlanService
from plans.services.attestations import decide_unknown_areas
from plans.services.evidence import (
    raise_concern,
    record_earlier_notice,
    record_posting,
    record_receipt,
)
from plans.services.plans import add_plan
from plans.services.sending import send_notices
from plans.services.starts import start_plan
from stations.models.areas import ServiceArea
from stations.models.protected import TelemetryReceiver, TvStation
from stations.services.areas import add_area, add_holder
from stations.services.protected import add_place

# Holder, the domain of its e-mail address, call sign, service and area.
_LICENCES: tuple[tuple[str, str, str, str, dict[str, Any]], ...] = (
    ("Heartland Schools", "heartland", "DEMO101", "EBS", {"latitude": 39.05, "longitude": -94.5}),
    ("Two Rivers Broadband", "tworivers", "DEMO102", "BRS", {"counties": "29095 29047 29037"}),
    ("Sunflower College", "", "DEMO103", "EBS", {"latitude": 38.96, "longitude": -94.99}),
    ("Wyandot Link", "wyandot", "DEMO104", "BRS", {"counties": "20209 20103"}),
    ("Northland Learning", "northland", "DEMO105", "EBS", {"latitude": 39.7, "longitude": -94.7}),
    ("Osage Plains Cooperative", "osage", "DEMO106", "BRS", {}),
    ("Orbit Radio", "orbit", "DEMO107", "SDARS", {}),
)
_PLACES = TOWERS | {
    "Stockyards": (39.0981, -94.5934),
    "Airport Road": (39.3062, -94.6803),
    "Lake Road": (38.9402, -94.3271),
    "College Hill": (39.1688, -94.7402),
    "Fairgrounds": (38.8655, -94.3902),
}
_ANTENNA = {
    "station_class": PlanClass.LAND,
    "lower_mhz": 2315,
    "upper_mhz": 2320,
    "emissions": "5M00W7D",
    "antenna_height_m": 46,
    "ground_elevation_m": 281,
    "azimuth_pattern": "Three 65° sectors at 0°, 120° and 240°, 17 dBi",
    "elevation_pattern": "7° beamwidth",
    "downtilt_deg": 2,
}


def add_plans(cast: Cast) -> None:
    _add_neighbours()

    def plan(name: str, transmitter: str, tower: str, days: int, **details: Any) -> Plan:
        actor = details.pop("actor", cast.staff)
        return add_plan(
            actor=actor,
            licensee=actor.licensee,
            name=name,
            transmitter_name=transmitter,
            tower_name=tower,
            latitude=_PLACES[tower][0],
            longitude=_PLACES[tower][1],
            start_date=cast.days_ago(-days),
            **details,
        )

    done = plan("College Hill site", "COLLEGE-A", "College Hill", -10, peak_eirp_w=1200, **_ANTENNA)
    _rule_out_osage(cast, [done])
    _start_after_notice(cast, done)
    running = [
        plan(
            "Grain Elevator to 2 kW", "GRAIN-A", "Grain Elevator", 45, peak_eirp_w=2000, **_ANTENNA
        ),
        plan(
            "Lake Road site", "LAKE-A", "Lake Road", 60, peak_eirp_w=1600, coverage_km=6, **_ANTENNA
        ),
    ]
    _rule_out_osage(cast, running)
    early = plan("Fairgrounds cell", "FAIR-A", "Fairgrounds", 0, peak_eirp_w=40, **_ANTENNA)
    reason = "The contractor left it on after acceptance tests."
    start_plan(actor=cast.staff, plan=early, started_on=cast.days_ago(2), reason=reason)
    _give_notice(cast, [*running, early])
    plan("Stockyards site", "STOCK-A", "Stockyards", 35, peak_eirp_w=1800, **_ANTENNA)
    plan("Airport Road site", "AIR-A", "Airport Road", 90, peak_eirp_w=2000, coverage_km=10)
    band = {"service": PlanService.MHZ_700, "lower_mhz": 740, "upper_mhz": 746}
    plan("Mill Hill 700 MHz", "MILL-700", "Mill Hill", 75, erp_w=1000, haat_m=76, **band)
    rise = {"actor": cast.neighbour, "peak_eirp_w": 1500, **_ANTENNA}
    plan("Ridge Line to 1.5 kW", "RIDGE-B", "Ridge Line", 50, **rise)


def _add_neighbours() -> None:
    for number, (name, domain, call_sign, service, area) in enumerate(_LICENCES, 1):
        holder = add_holder(
            actor=PRODUCT,
            name=name,
            email=f"spectrum@{domain}.example" if domain else "",
            postal_address=f"{number}1 Sample Street\nKansas City, KS 66101",
        )
        add_area(actor=PRODUCT, holder=holder, call_sign=call_sign, service=service, **area)
    station = {"call_sign": "DEMO-TV", "channel": 59, "latitude": 39.02, "longitude": -96.6}
    add_place(actor=PRODUCT, model=TvStation, community="Flint Hills, KS", **station)
    receiver = {"latitude": 38.73, "longitude": -93.55, "antenna_height_m": 20}
    add_place(actor=PRODUCT, model=TelemetryReceiver, name="Example Test Range", **receiver)


def _rule_out_osage(cast: Cast, plans: list[Plan]) -> None:
    decide_unknown_areas(
        actor=cast.manager,
        plans=plans,
        area_ids=[ServiceArea.objects.get(call_sign="DEMO106").pk],
        notify=False,
        reason="Its paper license covers only counties more than 150 km to the south.",
    )


def _start_after_notice(cast: Cast, plan: Plan) -> None:
    """Its letters went by post in good time, before the licensee kept its notices here."""
    for recipient in list(plan.recipients.all()):
        notice = record_earlier_notice(
            actor=cast.manager,
            recipient=recipient,
            posted_on=cast.days_ago(55),
            particulars="Our standard letter with the site's parameters, by certified mail.",
        )
        record_receipt(
            actor=cast.staff,
            notice=notice,
            receipt_on=cast.days_ago(51),
            receipt_evidence="The return receipt, in the site's folder.",
        )
    send_notices(actor=cast.manager, plans=[plan])
    start_plan(actor=cast.staff, plan=plan, started_on=plan.start_date)


def _give_notice(cast: Cast, plans: list[Plan]) -> None:
    """The e-mails go with the first sweep. The one letter was handed over, and drew a concern."""
    notices = send_notices(actor=cast.manager, plans=plans).notices
    for letter in (notice for notice in notices if notice.is_on_paper):
        today = cast.days_ago(0)
        record_posting(actor=cast.staff, notice=letter, posted_on=today, method=NoticeMethod.HAND)
        raise_concern(
            actor=Agent(letter.addressee),
            notice=letter,
            by="Robin Sample (through the link)",
            text="Our receive site is 400 m from the Grain Elevator. Can we test before you start?",
        )
