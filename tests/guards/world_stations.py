"""The world's towers, transmitters and licences."""

from datetime import date

from core.access import COMMAND_LINE
from stations.models.areas import ServiceArea
from stations.models.protected import TelemetryReceiver, TvStation
from stations.services.areas import add_area, add_holder
from stations.services.power import record_power_change
from stations.services.protected import add_place
from stations.services.towers import add_tower
from stations.services.transmitters import add_transmitter
from tests.guards.texts import line, paragraph

PLACE = {"latitude": 39.1, "longitude": -94.6}
# Eleven kilometres apart, so that each has cases of its own.
TOWERS = ("tower", "quarry", "own_tower", "stopped_tower", "tank", "radio_hill", "cedar_hill")


def add(world):
    for number, name in enumerate((*TOWERS, "empty_tower")):
        place = {**PLACE, "latitude": round(39.1 + number / 10, 1)}
        setattr(world, name, add_tower(actor=COMMAND_LINE, name=line(name), **place))
    world.transmitter = put_on_air(world.alpine, world.tower)
    world.power = world.transmitter.power_changes.get()
    world.partner_transmitter = put_on_air(world.bayside, world.tower)
    world.unkept_transmitter = put_on_air(world.dogwood, world.tower)
    for tower in (world.quarry, world.own_tower, world.stopped_tower):
        put_on_air(world.alpine, tower)
    put_on_air(world.bayside, world.quarry)
    put_on_air(world.cedar, world.cedar_hill)
    for licensee in (world.alpine, world.fir):
        put_on_air(licensee, world.tank, since=date(2026, 3, 2))
    broadcast = {"service": "FM", "event": "program_tests", "frequency_mhz": 91.3}
    world.fm = put_on_air(world.alpine, world.radio_hill, since=date(2020, 1, 15), **broadcast)
    world.flagged_power = record_power_change(
        actor=world.staff,
        transmitter=world.transmitter,
        effective_date=date(2026, 6, 1),
        watts=1500,
        reason=paragraph("zqflag"),
    )
    world.silent = add_silent(world, world.tower, "zqsilent")
    place = {"latitude": world.own_tower.latitude, "longitude": world.own_tower.longitude}
    world.twin_tower = add_tower(actor=COMMAND_LINE, name=line("Twin"), **place)
    put_on_air(
        world.alpine, world.twin_tower, since=date(2024, 5, 1), service="FM", event="program_tests"
    )
    world.silent_power = world.silent.power_changes.get()
    _add_licences(world)


def put_on_air(licensee, tower, since=date(1999, 3, 15), **details):
    return add_transmitter(
        actor=COMMAND_LINE,
        licensee=licensee,
        name=line(f"TX {licensee.pk}-{tower.pk}"),
        tower=tower,
        effective_date=since,
        watts=1000,
        historic=True,
        **details,
    )


def add_silent(world, tower, words):
    """Entered ahead of its start, and so still private."""
    return add_transmitter(
        actor=world.staff,
        licensee=world.alpine,
        name=line(words),
        tower=tower,
        service="FM",
        effective_date=date(2026, 10, 20),
        watts=900,
        event="program_tests",
    )


def _add_licences(world):
    def holder(name, email="", **area):
        made = add_holder(
            actor=COMMAND_LINE,
            name=line(name),
            email=email,
            phone=line("555"),
            attention=line("Clerk"),
            postal_address=paragraph("Campus"),
        )
        area = {"service": "EBS", **PLACE, **area}
        return made, add_area(actor=COMMAND_LINE, holder=made, call_sign=f"W{name}", **area)

    world.holder, world.area = holder("Prairie", "fcc@prairie.example")
    holder("Paper")
    world.far_holder, _ = holder("Far", "fcc@far.example", latitude=45.0)
    ServiceArea.objects.filter(pk=world.area.pk).update(doubt=line("Two radii"))
    world.tv_station = add_place(
        actor=COMMAND_LINE,
        model=TvStation,
        call_sign="=1+1<i x='1'>",
        channel=59,
        latitude=39.02,
        longitude=-95.6,
        community=line("Town"),
        licensee=line("Telly"),
    )
    world.telemetry = add_place(
        actor=COMMAND_LINE,
        model=TelemetryReceiver,
        name=line("Range"),
        antenna_height_m=20,
        contact=paragraph("Tower"),
        **PLACE,
    )
