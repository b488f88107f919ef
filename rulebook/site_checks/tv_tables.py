"""Tables B, D and E of 90.309. Each look-up rounds the distance down and the height up."""

from bisect import bisect_left
from collections.abc import Mapping

HEIGHTS_M = (15, 30.5, 45, 61, 76, 91.5, 106, 122, 137, 152.5)

# The highest ERP in W, by km and by height above average terrain. 0 is the tables' dash.
Table = Mapping[int, tuple[int, ...]]
TABLE_B: Table = {
    209: (1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000),
    201: (1000, 1000, 1000, 1000, 1000, 1000, 1000, 850, 750, 725),
    193: (1000, 1000, 1000, 1000, 900, 750, 675, 600, 550, 500),
    185: (1000, 1000, 800, 725, 600, 525, 475, 425, 375, 350),
    177: (850, 700, 600, 500, 425, 375, 325, 300, 275, 225),
    169: (600, 475, 400, 325, 275, 250, 225, 200, 175, 150),
    161: (400, 325, 275, 225, 175, 150, 140, 125, 110, 100),
    153: (275, 225, 175, 125, 110, 95, 80, 70, 60, 50),
    145: (175, 125, 100, 75, 50, 0, 0, 0, 0, 0),
}
TABLE_E: Table = {
    108: (1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000),
    106: (1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000, 1000, 750),
    104: (1000, 1000, 1000, 1000, 1000, 1000, 1000, 825, 650, 600),
    103: (1000, 1000, 1000, 1000, 1000, 1000, 775, 625, 500, 400),
    101: (1000, 1000, 1000, 1000, 1000, 650, 450, 325, 325, 225),
    99: (1000, 1000, 1000, 1000, 525, 375, 250, 200, 150, 125),
    98: (1000, 1000, 700, 450, 250, 200, 125, 100, 75, 50),
    96: (1000, 1000, 425, 225, 125, 100, 75, 50, 0, 0),
}
# The highest ERP in W of a mobile or control station, by its least distance in km.
TABLE_D = {209: 200, 201: 150, 193: 100, 185: 50, 177: 25, 169: 10, 161: 5}


def base_erp_w(table: Table, distance_km: float, haat_m: float) -> int:
    """What Table B or E allows, which is 0 where it allows nothing."""
    row = max((least for least in table if least <= distance_km), default=None)
    column = bisect_left(HEIGHTS_M, haat_m)
    return 0 if row is None or column == len(HEIGHTS_M) else table[row][column]


def mobile_erp_w(distance_km: float) -> int:
    return max((erp for least, erp in TABLE_D.items() if least <= distance_km), default=0)
