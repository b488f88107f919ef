"""Brings the licences on file into line with a ULS zip."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError

from core.tables import BadFile, ImportRun, open_zip
from core.text import name_key
from core.values import BadValue, DateOrder, parse_date
from stations.imports.uls.holders import Party, commonest, party_of
from stations.imports.uls.records import LAYOUTS, Record, Table, members_of, read_table
from stations.imports.uls.shapes import Shape
from stations.models.areas import AreaHolder, AreaService, ContactSource, ServiceArea
from stations.services.area_book import AreaBook

_SERVICES = {"BR": AreaService.BRS, "ED": AreaService.EBS}
_DEAD = {"C": "cancelled", "E": "expired", "P": "cancelled with its parent", "T": "terminated"}
_PROGRESS_STEP = 500


def load_uls(run: ImportRun, path: Path) -> None:
    book = AreaBook(run.actor)
    with open_zip(path) as archive:
        tables = {name: read_table(run, archive, name) for name in LAYOUTS}
        if not members_of(archive, "MF"):
            del tables["MF"]
    if not any(rows[-1].code(7) in _SERVICES for rows in tables["HD"].values()):
        raise BadFile("The zip has no BRS or EBS licence in an HD.dat. It should be l_mdsitfs.zip.")
    _Loader(run, book, tables).load()
    book.close()


class _Loader:
    def __init__(self, run: ImportRun, book: AreaBook, tables: Mapping[str, Table]) -> None:
        self.run, self.book, self.tables = run, book, tables
        self.headers = {uls_id: rows[-1] for uls_id, rows in sorted(tables["HD"].items())}
        self.on_file = {area.uls_id: area for area in book.areas if area.uls_id is not None}

    def load(self) -> None:
        live = [uls_id for uls_id, header in self.headers.items() if self._is_live(uls_id, header)]
        holders = self._holders(live)
        for done, uls_id in enumerate(live):
            if done % _PROGRESS_STEP == 0:
                self.run.progress(done, len(live))
            self._put(uls_id, holders[uls_id])
        self._retire_missing()
        for name, table in self.tables.items():
            for uls_id in sorted(set(table) - set(self.headers)):
                self.run.skip("Records of a licence that HD.dat lacks", f"{name} {uls_id}")

    def _call_sign(self, uls_id: int) -> str:
        return (self.headers.get(uls_id, Record([])).code(5) or f"ULS {uls_id}")[:40].upper()

    def _is_live(self, uls_id: int, header: Record) -> bool:
        call_sign, status = self._call_sign(uls_id), header.code(6)
        if header.code(7) not in _SERVICES:
            self.run.skip("Not a BRS or EBS licence", call_sign)
            return False
        if status not in _DEAD:
            if status != "A":
                self.run.warn(f"{call_sign} has the unsettled status “{status}”, and gets notices.")
            return True
        if uls_id in self.on_file:
            self._retire(self.on_file[uls_id], f"The FCC lists it as {_DEAD[status]}.")
        else:
            self.run.skip("Cancelled, expired or terminated", call_sign)
        return False

    def _retire(self, area: ServiceArea, why: str) -> None:
        if self.book.change_area(area, f"Retired. {why}", retired=True):
            self.run.changed(None, area.call_sign, f"Retired. {why}")
        else:
            self.run.unchanged()

    def _retire_missing(self) -> None:
        active = [area for area in self.on_file.values() if not area.retired]
        missing = [area for area in active if area.uls_id not in self.headers]
        # A daily file lists only what changed, and must not silence everybody else.
        if len(missing) > len(active) / 2:
            self.run.warn(
                f"The file lacks {len(missing):,} of the {len(active):,} active licences on file, "
                "so it is taken as a partial one and they stay active."
            )
            return
        for area in missing:
            self._retire(area, "It is no longer in the FCC's file.")

    def _holders(self, live: list[int]) -> dict[int, AreaHolder]:
        parties = {uls_id: self._party(uls_id) for uls_id in live}
        frns = defaultdict(set)
        for party in parties.values():
            if party.frn:
                frns[name_key(party.name)].add(party.frn)
        groups = defaultdict(list)
        for uls_id, party in parties.items():
            # A record with no FRN joins its namesake, if the name has only one.
            known = frns[name_key(party.name)]
            frn = party.frn or (min(known) if len(known) == 1 else "")
            groups[frn, "" if frn else name_key(party.name)].append(uls_id)
        holders: dict[int, AreaHolder] = {}
        for (frn, _), ids in sorted(groups.items(), reverse=True):
            holders |= dict.fromkeys(ids, self._holder(frn, [parties[uls_id] for uls_id in ids]))
        return holders

    def _party(self, uls_id: int) -> Party:
        party = party_of(self.tables["EN"].get(uls_id, []))
        if party:
            return party
        if uls_id in self.on_file:
            holder = self.on_file[uls_id].holder
            return Party(holder.name, holder.frn)
        self.run.warn(f"{self._call_sign(uls_id)} names no licensee. Look it up, and correct it.")
        return Party(f"Unnamed holder of {self._call_sign(uls_id)}")

    def _holder(self, frn: str, parties: list[Party]) -> AreaHolder:
        name, contact = commonest(parties)
        try:
            holder = self.book.find_holder(name, frn)
        except ValidationError:
            holder = None  # Several FRNs have this name, so it stays a recipient of its own.
        if holder is None:
            return self.book.add_holder(name=name, frn=frn, **contact)
        changed = self.book.change_holder(holder, name=name, frn=frn) if frn else []
        altered, note = self.book.offer_contact(holder, contact, ContactSource.FCC)
        if note:
            self.run.warn(note)
        if changed or altered:
            self.run.changed(None, holder.name, f"Changed: {', '.join(changed + altered)}")
        return holder

    def _put(self, uls_id: int, holder: AreaHolder) -> None:
        header, call_sign = self.headers[uls_id], self._call_sign(uls_id)
        parent = self._parent(uls_id)
        area = self.book.find_area(holder, call_sign, uls_id)
        shape = self._shape(uls_id)
        if area and area.drawn_by_staff and shape["doubt"] and not area.unplaced:
            shape = {}
        else:
            shape["drawn_by_staff"] = False
        fields = shape | {
            "holder": holder,
            "call_sign": call_sign,
            "service": _SERVICES[header.code(7)].value,
            "expires": _date(header[9]),
            "retired": False,
            "uls_id": uls_id,
            "leased_from": "" if parent is None else self._call_sign(parent),
        }
        if area is None:
            area = self.book.add_area(**fields)
            self.run.added(None, call_sign, holder.name, at=_centre(area))
        elif changed := self.book.change_area(area, **fields):
            self.run.changed(None, call_sign, f"Changed: {', '.join(changed)}", at=_centre(area))
        else:
            self.run.unchanged()
        if area.unplaced and area.market and not self.book.markets:
            self.run.warn("Licences for a BTA cannot be placed until you import FCCCNTY2K.txt.")
        elif area.unplaced:
            self.run.warn(f"{call_sign} is listed for a person to decide. {area.unplaced}")

    def _parent(self, uls_id: int) -> int | None:
        parents = (link[7] for link in self.tables["LL"].get(uls_id, []))
        return next((int(p) for p in parents if p.isdecimal() and len(p) < 16), None)

    def _shape(self, uls_id: int) -> dict[str, Any]:
        """A lease takes the area of the licence at the head of its chain."""
        chain = [uls_id]
        while (parent := self._parent(chain[-1])) in self.headers and parent not in chain:
            chain.append(parent)
        markets, locations, partitions, corners = (
            self.tables[name].get(chain[-1], []) for name in ("MK", "LO", "MP", "MC")
        )
        bands = self.tables["MF"].get(chain[-1], []) if "MF" in self.tables else None
        shape = Shape(markets, locations, partitions, corners, bands)
        if parent is not None and not shape.included:
            shape.doubts = [f"It is a lease of licence {parent}, whose area the file lacks."]
        for note in shape.notes:
            self.run.warn(f"{self._call_sign(chain[-1])}: {note}")
        return shape.fields()


def _date(text: str) -> date | None:
    try:
        return parse_date(text, DateOrder.MONTH_FIRST)
    except BadValue:
        return None


def _centre(area: ServiceArea) -> tuple[float, float] | None:
    return (
        None if area.latitude is None or area.longitude is None else (area.latitude, area.longitude)
    )
