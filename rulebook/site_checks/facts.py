"""What the site checks are told."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rulebook.geodesy import Floats
from rulebook.geography.borders import Border

# The facts that a piece of evidence rests on, by name.
Basis = dict[str, float | str | None]


class Band(NamedTuple):
    lower: float
    upper: float

    def __str__(self) -> str:
        return f"{self.lower:g}–{self.upper:g} MHz"

    def overlap(self, other: "Band") -> float:
        """The MHz in common. Bands that only meet at an edge have none."""
        return max(0.0, min(self.upper, other.upper) - max(self.lower, other.lower))


@dataclass(frozen=True, slots=True)
class Site:
    service: str
    latitude: float
    longitude: float
    start_on: date
    station_class: str = "fixed"
    lower_mhz: float | None = None
    upper_mhz: float | None = None
    mobile_lower_mhz: float | None = None
    mobile_upper_mhz: float | None = None
    peak_eirp_w: float | None = None
    average_eirp_w: float | None = None
    erp_w: float | None = None
    mobile_erp_w: float | None = None
    haat_m: float | None = None
    antenna_height_m: float | None = None
    ground_elevation_m: float | None = None

    @property
    def band(self) -> Band | None:
        return _band(self.lower_mhz, self.upper_mhz)

    @property
    def mobile_band(self) -> Band | None:
        return _band(self.mobile_lower_mhz, self.mobile_upper_mhz)

    def basis(self, *names: str) -> Basis:
        """Its position and band, and the other facts named."""
        always = ("latitude", "longitude", "lower_mhz", "upper_mhz")
        return {name: getattr(self, name) for name in (*always, *names)}


def _band(lower: float | None, upper: float | None) -> Band | None:
    return None if lower is None or upper is None else Band(lower, upper)


@dataclass(frozen=True, slots=True)
class TvStation:
    id: int
    call_sign: str
    channel: int
    digital: bool
    latitude: float
    longitude: float

    @property
    def check_key(self) -> str:
        return f"tv-{self.id}"


@dataclass(frozen=True, slots=True)
class TelemetryReceiver:
    id: int
    name: str
    latitude: float
    longitude: float
    antenna_height_m: float
    ground_elevation_m: float | None = None

    @property
    def check_key(self) -> str:
        return f"telemetry-{self.id}"


@dataclass(frozen=True)
class Surroundings:
    """Built once for many sites."""

    tv_stations: Sequence[TvStation] = ()
    telemetry_receivers: Sequence[TelemetryReceiver] = ()
    border_km: float = 120
    borders: Mapping[str, Border] = field(default_factory=dict)  # the FCC's lines, by country

    @cached_property
    def tv_positions(self) -> Floats:
        """A row of latitudes and a row of longitudes."""
        return np.array([(s.latitude, s.longitude) for s in self.tv_stations]).reshape(-1, 2).T


class EvidenceKind(StrEnum):
    FIELD_STRENGTH = "field_strength"
    STUDY = "study"
    CONSENT = "consent"
    AGREEMENT = "agreement"
    ACCEPTANCE = "acceptance"  # of another licensee's edit to a protected place

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    EvidenceKind.FIELD_STRENGTH: "Field strength",
    EvidenceKind.STUDY: "Engineering study",
    EvidenceKind.CONSENT: "Written consent",
    EvidenceKind.AGREEMENT: "Agreement",
    EvidenceKind.ACCEPTANCE: "Acceptance",
}


@dataclass(frozen=True, slots=True)
class Evidence:
    """What people add to one check. It counts only while the facts it rests on are unchanged."""

    id: int
    check_key: str
    kind: EvidenceKind
    basis: Basis
    field_strength_dbu: float | None = None

    def holds_for(self, basis: Basis) -> bool:
        return all(basis.get(name) == value for name, value in self.basis.items())
