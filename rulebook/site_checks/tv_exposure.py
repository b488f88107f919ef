"""27.60 for one transmission and one TV station: the ratio, the tables and the calculation."""

import math
from dataclasses import dataclass

from rulebook.site_checks import tv_tables
from rulebook.site_checks.facts import Band, Site, TvStation
from rulebook.site_checks.rule import watts

BANDS = (Band(698, 763), Band(775, 793), Band(805, 806))
PROTECTED_CHANNELS = range(51, 69)
LAST_LOWER_BAND_CHANNEL = 59  # it ends at 746 MHz
CONTOUR_KM = 88.5
MOBILE_ADJACENT_KM = 96.5
BASE_WITH_MOBILES_KM = 145
ROAMING_KM = BASE_WITH_MOBILES_KM - MOBILE_ADJACENT_KM

# Free space: 1 kW ERP gives this field, in dBµV/m, at 1 km.
_FIELD_OF_1_KW_AT_1_KM = 106.92


def channel_band(channel: int) -> Band:
    lower = 692 + 6 * (channel - 51)
    return Band(lower, lower + 6)


def channels_used(band: Band | None) -> frozenset[int]:
    """The TV channels that hold the parts of a band which the rule covers."""
    if band is None:
        return frozenset()
    parts = [Band(max(band.lower, own.lower), min(band.upper, own.upper)) for own in BANDS]
    return frozenset(n for n in range(51, 70) for part in parts if channel_band(n).overlap(part))


def channels_to_protect(site: Site) -> list[int]:
    used = channels_used(site.band) | channels_used(site.mobile_band)
    return [n for n in PROTECTED_CHANNELS if used & {n - 1, n, n + 1}]


@dataclass(frozen=True, slots=True)
class Exposure:
    """What a site itself, or else its mobiles, does to a station on or beside its channels."""

    site: Site
    station: TvStation
    distance_km: float
    co_channel: bool
    from_mobiles: bool

    @property
    def erp_w(self) -> float | None:
        return self.site.mobile_erp_w if self.from_mobiles else self.site.erp_w

    @property
    def desired_dbu(self) -> int:
        return 41 if self.station.digital else 64

    @property
    def required_db(self) -> int:
        if not self.co_channel:
            return -23 if self.station.digital else 0
        if not self.station.digital:
            return 40
        return 23 if self.station.channel <= LAST_LOWER_BAND_CHANNEL else 17

    def by_table(self) -> tuple[bool, str]:
        """Whether the tables clear it, and what they say."""
        station = self.station
        if self.co_channel and station.digital and station.channel <= LAST_LOWER_BAND_CHANNEL:
            return False, "The tables do not cover co-channel DTV in 698–746 MHz"
        if self.from_mobiles or self.site.station_class in ("mobile", "control"):
            if self.co_channel:
                return self._against("Table D", tv_tables.mobile_erp_w(self.distance_km))
            if self.from_mobiles:
                return self._keeps("A base with mobiles", BASE_WITH_MOBILES_KM)
            return self._keeps("A mobile or control station", MOBILE_ADJACENT_KM)
        return self._by_base_table()

    def _by_base_table(self) -> tuple[bool, str]:
        site = self.site
        if site.haat_m is None:
            return False, "The tables need the plan's height above average terrain"
        if site.haat_m > tv_tables.HEIGHTS_M[-1]:
            return False, "The tables do not cover heights above 152.5 m"
        has_mobiles = site.station_class == "land" or site.mobile_band is not None
        if not self.co_channel and has_mobiles and self.distance_km < BASE_WITH_MOBILES_KM:
            return self._keeps("A base with mobiles", BASE_WITH_MOBILES_KM)
        name, table = (
            ("Table B", tv_tables.TABLE_B) if self.co_channel else ("Table E", tv_tables.TABLE_E)
        )
        return self._against(name, tv_tables.base_erp_w(table, self.distance_km, site.haat_m))

    def _against(self, table: str, most_w: int) -> tuple[bool, str]:
        if not most_w:
            return False, f"{table} allows no operation here"
        allows = f"{table} allows {watts(most_w)} ERP"
        if self.erp_w is None:
            return False, f"{allows}, and the plan gives no ERP"
        return self.erp_w <= most_w, f"{allows}, and the plan has {watts(self.erp_w)}"

    def _keeps(self, who: str, least_km: float) -> tuple[bool, str]:
        return self.distance_km >= least_km, f"{who} must be at least {least_km:g} km away"

    @property
    def km_to_contour(self) -> float:
        """From the nearest place where it transmits. Not above 0 means inside the contour."""
        return self.distance_km - CONTOUR_KM - (ROAMING_KM if self.from_mobiles else 0)

    def undesired_dbu(self, engineers_dbu: float | None) -> float | None:
        """The strongest field at the contour: the engineer's, or else the free-space bound."""
        if self.km_to_contour <= 0:
            return None
        if engineers_dbu is not None or not self.erp_w:
            return engineers_dbu
        power_db = 10 * math.log10(self.erp_w) - 30
        return _FIELD_OF_1_KW_AT_1_KM + power_db - 20 * math.log10(self.km_to_contour)

    def margin_db(self, engineers_dbu: float | None) -> float | None:
        undesired = self.undesired_dbu(engineers_dbu)
        return None if undesired is None else self.desired_dbu - undesired - self.required_db


def exposures(site: Site, station: TvStation, distance_km: float) -> list[Exposure]:
    found = []
    for band, from_mobiles in ((site.band, False), (site.mobile_band, True)):
        used = channels_used(band)
        if used & {station.channel - 1, station.channel, station.channel + 1}:
            found.append(
                Exposure(site, station, distance_km, station.channel in used, from_mobiles)
            )
    return found
