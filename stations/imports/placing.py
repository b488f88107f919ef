"""Puts each imported transmitter on its tower, and says so wherever that took a judgement."""

from core.merged import survivor_of
from core.tables import ImportRun
from rulebook.phrases import spell_distance
from stations.duplicates import likenesses
from stations.imports.pending import PendingWrites
from stations.imports.records import Record
from stations.models.sites import SAME_TOWER_M, Tower
from stations.selectors.sites import public_towers
from stations.tower_finder import TowerFinder, metres_from

# Further than records of one tower usually differ, though near enough to be one.
DOUBTFUL_M = 150.0


class Placer:
    def __init__(self, run: ImportRun, pending: PendingWrites) -> None:
        self._run, self._pending = run, pending
        self.finder = TowerFinder(public_towers().order_by("id"))

    def stays_on(self, tower: Tower, record: Record) -> bool:
        is_meant = not record.tower or tower.answers_to(record.tower)
        agrees = record.tower_asr in ("", tower.asr_number)
        return is_meant and agrees and metres_from(tower, record.position) <= SAME_TOWER_M

    def tower_of(self, record: Record) -> Tower:
        if not record.tower:
            return self.finder.at(record.position) or self._add(record, f"{record.name[:190]} site")
        tower = self.finder.find(record.tower, record.position, record.tower_asr)
        if tower is None:
            return self._add(record, record.tower)
        if (metres := metres_from(tower, record.position)) > DOUBTFUL_M:
            self._run.warn(
                f"{record.name} is {spell_distance(metres)} from {tower}, and was put on that "
                "tower. If it stands on another, give that one a name of its own.",
                record.row,
            )
        if record.tower_asr and not tower.asr_number:
            tower.asr_number = record.tower_asr
            tower.clean()
            self.finder.add(tower)
            if tower.pk:
                self._pending.correct(tower, {"asr_number": ""})
        return tower

    def _add(self, record: Record, name: str) -> Tower:
        tower = Tower(
            name=name,
            asr_number=record.tower_asr,
            latitude=record.latitude,
            longitude=record.longitude,
        )
        tower.clean()
        if namesakes := self.finder.named(name):
            away = spell_distance(metres_from(namesakes[-1], record.position))
            self._run.warn(
                f"Another tower named {tower} is {away} away, so this one was added as a "
                "different tower. If they are one, mend the position.",
                record.row,
            )
        nearby = self.finder.around(tower.position, SAME_TOWER_M)
        if like := next(likenesses(tower, nearby), None):
            self._run.warn(
                f"“{tower}” was added as a new tower, but “{survivor_of(like[0])}” is {like[1]}. "
                "If they are one, give them one name, or merge them on the tower's page.",
                record.row,
            )
        self.finder.add(tower)
        self._pending.towers.append(tower)
        return tower
