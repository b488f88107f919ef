"""Which outline and which bands belong to each partition of one license."""

import re
from collections import defaultdict
from collections.abc import Sequence

from stations.imports.uls.records import Record

Band = tuple[float, float]
# A license numbers its defined and its undefined partitions apart, so it takes both to name one.
Key = tuple[str, str]

_MHZ = re.compile(r"[0-9]{1,6}(\.[0-9]*)?")


def _number(text: str) -> str:
    return text.lstrip("0")


def _key(partition: Record) -> Key:
    return _number(partition[10]), partition.code(13)


def is_exclusion(partition: Record) -> bool:
    return partition.code(9) == "E"


class Outlines:
    """Corners (MC) give a partition's number but not its mark. Only undefined ones have them."""

    def __init__(self, partitions: Sequence[Record], corners: Sequence[Record]) -> None:
        self._corners: dict[str, list[Record]] = defaultdict(list)
        for corner in corners:
            self._corners[_number(corner[6])].append(corner)
        drawn = [row for row in partitions if row.code(13) != "D"]
        self._claimed = {_number(row[10]) for row in drawn}
        self._included = {_number(row[10]) for row in drawn if not is_exclusion(row)}

    def of(self, partition: Record) -> Sequence[Record]:
        """An outline that may as well be an inclusion's is not given to an exclusion."""
        number, mark = _key(partition)
        if mark == "D" or (is_exclusion(partition) and number in self._included):
            return ()
        return self._corners.get(number, ())

    def unclaimed(self) -> list[Sequence[Record]]:
        return [self._corners[number] for number in sorted(self._corners.keys() - self._claimed)]


def excludes_every_band(
    exclusion: Record, partitions: Sequence[Record], frequencies: Sequence[Record]
) -> bool:
    """Whether the bands (MF) show that the holder keeps nothing there. In doubt, they do not."""
    included = {_key(row) for row in partitions if not is_exclusion(row)}
    only_excluded = {_key(row) for row in partitions} - included
    listed, held, given_up = set(), [], []
    for row in frequencies:
        key, band = (_number(row[6]), row.code(9)), _band(row)
        listed.add(key)
        if key not in only_excluded:
            held.append(band)
        if key == _key(exclusion) and band:
            given_up.append(band)
    if not held or included - listed:
        return False
    return all(band and _is_covered(band, given_up) for band in held)


def _band(row: Record) -> Band | None:
    if _MHZ.fullmatch(row[7]) and _MHZ.fullmatch(row[8]) and float(row[7]) < float(row[8]):
        return float(row[7]), float(row[8])
    return None


def _is_covered(band: Band, others: Sequence[Band]) -> bool:
    reached, top = band
    for lower, upper in sorted(others):
        if lower <= reached:
            reached = max(reached, upper)
    return reached >= top
