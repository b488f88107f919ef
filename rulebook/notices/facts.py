"""What the notice rules are asked about, and what they answer."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from rulebook.geodesy import distance_m

# Positions this close are one place written with different rounding.
SAME_PLACE_M = 1.0


@dataclass(frozen=True, slots=True)
class Site:
    """A transmitter's technical parameters, as they are, were notified or are planned."""

    latitude: float
    longitude: float
    peak_eirp_w: float | None = None
    average_eirp_w: float | None = None
    lower_mhz: float | None = None
    upper_mhz: float | None = None
    emissions: str = ""
    antenna_height_m: float | None = None
    ground_elevation_m: float | None = None
    azimuth_pattern: str = ""
    elevation_pattern: str = ""
    downtilt_deg: float | None = None
    coverage_km: float | None = None
    far_end_latitude: float | None = None
    far_end_longitude: float | None = None
    # An engineer's prediction of the rise in ground-level flux since the last advance notice.
    flux_increase_db: float | None = None

    @property
    def far_end(self) -> tuple[float, float] | None:
        if self.far_end_latitude is None or self.far_end_longitude is None:
            return None
        return self.far_end_latitude, self.far_end_longitude

    def is_elsewhere_than(self, other: "Site") -> bool:
        here, there = (self.latitude, self.longitude), (other.latitude, other.longitude)
        return here != there and distance_m(*here, *there) > SAME_PLACE_M

    def is_stronger_than(self, other: "Site") -> bool:
        """An unknown power counts as a rise: when in doubt, notify."""
        if self.peak_eirp_w is None or other.peak_eirp_w is None:
            return True
        return self.peak_eirp_w > other.peak_eirp_w


class Kind(StrEnum):
    NEW = "new"
    MOVE = "move"
    RISE = "rise"
    CUT = "cut"
    OTHER = "other"

    @property
    def label(self) -> str:
        return _KIND_LABELS[self]


_KIND_LABELS = {
    Kind.NEW: "New site",
    Kind.MOVE: "Move",
    Kind.RISE: "Rise in power",
    Kind.CUT: "Cut in power",
    Kind.OTHER: "Change at the same power",
}


@dataclass(frozen=True, slots=True)
class Change:
    """A planned site beside what it replaces."""

    site: Site
    start_on: date
    station_class: str = "fixed"
    # The transmitter as it last operated; None if it never has.
    before: Site | None = None
    changes_tower: bool = False
    # Its on-air powers so far, oldest first.
    earlier_powers_w: tuple[float, ...] = ()
    # What the last advance notice under the rule being asked said, if one is on record.
    last_notified: Site | None = None

    @property
    def kind(self) -> Kind:
        if self.before is None:
            return Kind.NEW
        if self.changes_tower or self.site.is_elsewhere_than(self.before):
            return Kind.MOVE
        if self.site.is_stronger_than(self.before):
            return Kind.RISE
        return Kind.CUT if self.before.is_stronger_than(self.site) else Kind.OTHER


class Timing(StrEnum):
    ADVANCE = "advance"
    AFTERWARDS = "afterwards"
    NONE = "none"


@dataclass(frozen=True, slots=True)
class Duty:
    """Whether a notice is due, how long before the start, and a sentence saying why."""

    timing: Timing
    reason: str
    days: int = 0

    @property
    def is_due(self) -> bool:
        return self.timing is not Timing.NONE

    @property
    def holds_start(self) -> bool:
        return self.timing is Timing.ADVANCE

    @property
    def weight(self) -> tuple[bool, int]:
        """Orders the duties of one rule by how long they hold a start."""
        return self.holds_start, self.days


@dataclass(frozen=True, slots=True)
class Delivery:
    """How far one recipient's notice has got, in calendar days at the tower."""

    given_on: date | None = None
    received_on: date | None = None
