"""Which tower a name or an ASR number means, at a position."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Self

from django.core.exceptions import ValidationError
from django.db.models import Q

from core.merged import survivor_of
from core.text import name_key
from rulebook.geodesy import distance_m
from rulebook.phrases import spell_distance
from stations.models.sites import SAME_TOWER_M, Tower, asr_number_in
from stations.selectors.sites import public_towers

Position = tuple[float, float]
# A second of arc each way, which is how finely older FCC records give a position.
SAME_POSITION_M = 50.0
_BAND_M = 110


class TowerFinder:
    """An ASR number means one tower anywhere. A name means the nearest of that name, if close.

    The name of a merged tower means its survivor.
    """

    def __init__(self, towers: Iterable[Tower]) -> None:
        self._by_name: dict[str, list[Tower]] = defaultdict(list)
        self._by_number: dict[str, Tower] = {}
        self._by_band: dict[int, list[Tower]] = defaultdict(list)
        listed = list(towers)
        by_id = {tower.pk: tower for tower in listed}
        for tower in listed:
            if tower.merged_into_id in by_id:
                tower.merged_into = by_id[tower.merged_into_id]
            self.add(tower)

    @classmethod
    def for_name(cls, name: str, asr_number: str = "") -> Self:
        wanted = Q(name_key=name_key(name))
        if number := asr_number or asr_number_in(name.strip()):
            wanted |= Q(asr_number=number) & ~Q(asr_number="")
        return cls(public_towers().filter(wanted).order_by("id"))

    def add(self, tower: Tower) -> None:
        self._by_name[tower.name_key].append(tower)
        self._by_band[_band(tower.latitude)].append(tower)
        if tower.asr_number:
            self._by_number[tower.asr_number] = tower

    def named(self, name: str) -> list[Tower]:
        """Every tower that the name or number could mean."""
        if number := asr_number_in(name.strip()):
            return [self._by_number[number]] if number in self._by_number else []
        namesakes = map(survivor_of, self._by_name.get(name_key(name), []))
        # One that an import has yet to save has no id, and cannot be hashed.
        return list({tower.pk or -id(tower): tower for tower in namesakes}.values())

    def find(self, name: str, position: Position, asr_number: str = "") -> Tower | None:
        """None if it is not on file. Refuses a registered tower that stands somewhere else."""
        number = asr_number or asr_number_in(name.strip())
        if registered := self._by_number.get(number):
            check_near(registered, position)
            return registered
        rivals = [tower for tower in self.named(name) if not (number and tower.asr_number)]
        return _nearest(rivals, position, SAME_TOWER_M)

    def at(self, position: Position) -> Tower | None:
        """The tower at a position, for a record that names none."""
        found = _nearest(self.around(position, SAME_POSITION_M), position, SAME_POSITION_M)
        return survivor_of(found) if found else None

    def around(self, position: Position, within_m: float) -> list[Tower]:
        """All within that distance, and some more. Merged towers are among them."""
        band, reach = _band(position[0]), int(within_m // _BAND_M) + 1
        wide = reach / 1000 / math.cos(math.radians(min(abs(position[0]), 89)))
        return [
            tower
            for step in range(-reach, reach + 1)
            for tower in self._by_band.get(band + step, ())
            if not wide < abs(tower.longitude - position[1]) < 360 - wide
        ]


def _band(latitude: float) -> int:
    return round(latitude * 1000)  # about 111 m each


def _nearest(towers: Iterable[Tower], position: Position, within_m: float) -> Tower | None:
    # A tenth of a degree of latitude is 11 km, and far cheaper than a geodesic.
    close = [tower for tower in towers if abs(tower.latitude - position[0]) < 0.1]
    nearest = min(close, key=lambda tower: metres_from(tower, position), default=None)
    return nearest if nearest and metres_from(nearest, position) <= within_m else None


def metres_from(tower: Tower, position: Position) -> float:
    return 0.0 if tower.position == position else distance_m(*tower.position, *position)


def check_near(tower: Tower, position: Position) -> None:
    if (metres := metres_from(tower, position)) > SAME_TOWER_M:
        raise ValidationError(
            {
                "latitude": f"This is {spell_distance(metres)} from the tower {tower}, at "
                f"{tower.latitude:.5f}, {tower.longitude:.5f}. Check the position and the tower."
            }
        )
