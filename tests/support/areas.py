"""Service areas for tests, made through their services."""

from datetime import date

from core.access import COMMAND_LINE
from rulebook.geography.reach import Reach
from stations.selectors.areas import touched_holders
from stations.services.areas import add_area, holder_named

DENVER = (39.74, -104.99)
BOULDER = (40.05, -105.35)
DAY = date(2026, 6, 1)
MARKET_TABLE = "FIPS,COUNTY,BTA\n08013,Boulder,110\n08031,Denver,110\n08123,Weld,172\n"


def make_area(call_sign="WXA100", holder="Prairie Schools", service="EBS", **fields):
    holder = holder_named(actor=COMMAND_LINE, name=holder)
    return add_area(
        actor=COMMAND_LINE, holder=holder, call_sign=call_sign, service=service, **fields
    )


def call_signs_at(place, on=DAY):
    (matches,) = touched_holders([Reach(*place, 100)], on=on)
    return sorted(call_sign for match in matches for call_sign in match.call_signs)
