"""Many complaints as columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rulebook.facts import ComplaintFacts
from rulebook.geodesy import Floats

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Levels = NDArray[np.int8]

NO_DAY = 0
NO_STATION = -1
_EPOCH = date(1970, 1, 1).toordinal()


def _ordinals(days: ArrayLike) -> Ints:
    values = np.asarray(days, dtype="datetime64[D]")
    return np.where(np.isnat(values), NO_DAY, values.astype(np.int64) + _EPOCH)


@dataclass(frozen=True, slots=True)
class ComplaintBatch:
    """Days are `date.toordinal()`. What is not known is NO_DAY, NaN or NO_STATION."""

    received: Ints
    licensee_id: Ints
    latitude: Floats
    longitude: Floats
    uncertainty_m: Floats
    installed: Ints
    excluded: Bools
    offender_id: Ints

    def __len__(self) -> int:
        return len(self.received)

    @property
    def placed(self) -> Bools:
        return np.isfinite(self.latitude) & np.isfinite(self.longitude)

    @classmethod
    def of(cls, complaints: Sequence[ComplaintFacts]) -> "ComplaintBatch":
        def ints(values: list[int]) -> Ints:
            return np.array(values, dtype=np.int64)

        return cls(
            ints([c.received_on.toordinal() for c in complaints]),
            ints([c.licensee_id for c in complaints]),
            np.array([c.latitude for c in complaints], dtype=np.float64),
            np.array([c.longitude for c in complaints], dtype=np.float64),
            np.array([max(c.uncertainty_m or 0.0, 0.0) for c in complaints], dtype=np.float64),
            ints([c.installed_on.toordinal() if c.installed_on else NO_DAY for c in complaints]),
            np.array([bool(c.exclusion) for c in complaints], dtype=np.bool_),
            ints([NO_STATION if c.offender_id is None else c.offender_id for c in complaints]),
        )

    @classmethod
    def from_arrays(
        cls,
        *,
        received_on: ArrayLike,
        licensee_id: ArrayLike,
        latitude: ArrayLike,
        longitude: ArrayLike,
        uncertainty_m: ArrayLike = 0.0,
        installed_on: ArrayLike = "NaT",
        excluded: ArrayLike = False,
        offender_id: ArrayLike = NO_STATION,
    ) -> "ComplaintBatch":
        """Dates are `datetime64`, NaT where unknown. A single value stands for a whole column."""
        return cls(
            *np.broadcast_arrays(
                _ordinals(received_on),
                np.asarray(licensee_id, dtype=np.int64),
                np.atleast_1d(np.asarray(latitude, dtype=np.float64)),
                np.asarray(longitude, dtype=np.float64),
                np.fmax(np.asarray(uncertainty_m, dtype=np.float64), 0.0),
                _ordinals(installed_on),
                np.asarray(excluded, dtype=np.bool_),
                np.asarray(offender_id, dtype=np.int64),
            )
        )
