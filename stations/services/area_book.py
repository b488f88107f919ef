"""The service areas on file, opened for one import."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from core import audit
from core.access import Actor, Role, require_role
from core.text import name_key
from stations.models.areas import (
    PLACEMENT_FIELDS,
    AreaHolder,
    ContactSource,
    Market,
    ServiceArea,
)
from stations.selectors import areas as selectors
from stations.services.areas import CHANGED, check_area, choose_holder
from stations.services.bulk import BulkWrites


class AreaBook:
    """Call `close` at the end. The rows stay locked, so that no correction is overwritten."""

    def __init__(self, actor: Actor) -> None:
        require_role(actor, Role.MANAGER)
        self._writes = BulkWrites(actor, "areas.imported")
        self.markets = selectors.markets()
        self._by_frn: dict[str, AreaHolder] = {}
        self._by_name: dict[str, list[AreaHolder]] = defaultdict(list)
        holders = AreaHolder.objects.select_for_update(no_key=True).order_by("id").in_bulk()
        for holder in holders.values():
            self._index(holder)
        self.areas = list(ServiceArea.objects.select_for_update(no_key=True).order_by("id"))
        self._by_uls_id = {area.uls_id: area for area in self.areas if area.uls_id is not None}
        self._by_call_sign: dict[str, list[ServiceArea]] = defaultdict(list)
        for area in self.areas:
            area.holder = holders[area.holder_id]
            self._by_call_sign[area.call_sign].append(area)

    def _index(self, holder: AreaHolder) -> None:
        if holder.frn:
            self._by_frn[holder.frn] = holder
        if holder not in self._by_name[holder.name_key]:
            self._by_name[holder.name_key].append(holder)

    def holder_names(self) -> list[str]:
        return [holder.name for holders in self._by_name.values() for holder in holders]

    def find_holder(self, name: str, frn: str) -> AreaHolder | None:
        return self._by_frn.get(frn) or choose_holder(self._by_name[name_key(name)], frn)

    def add_holder(self, **fields: Any) -> AreaHolder:
        holder = AreaHolder(**fields)
        self._writes.add(holder)
        self._writes.flush()
        self._index(holder)
        return holder

    def change_holder(self, holder: AreaHolder, **changes: Any) -> list[str]:
        old_key = holder.name_key
        changed = self._writes.change(holder, changes)
        self._by_name[old_key].remove(holder)
        self._index(holder)
        return changed

    def offer_contact(
        self, holder: AreaHolder, contact: Mapping[str, str], source: ContactSource
    ) -> tuple[list[str], str]:
        """The fields changed, and a note if a better contact was kept. Blanks erase nothing."""
        new = {
            name: text for name, text in contact.items() if text and text != getattr(holder, name)
        }
        if not new:
            return [], ""
        if holder.contact_source <= source:
            return self.change_holder(holder, **new, contact_source=source), ""
        offered = "; ".join(text.replace("\n", ", ") for text in new.values())
        return [], f"Kept the corrected contact of {holder.name}. The file has: {offered}"

    def with_call_sign(self, call_sign: str) -> list[ServiceArea]:
        return self._by_call_sign[call_sign.upper()]

    def find_area(
        self, holder: AreaHolder | None, call_sign: str, uls_id: int | None
    ) -> ServiceArea | None:
        """By the FCC's identifier; failing that, by holder and call sign, active ones first."""
        if uls_id in self._by_uls_id:
            return self._by_uls_id[uls_id]
        same = [
            area
            for area in self.with_call_sign(call_sign)
            if area.holder == holder and None in (uls_id, area.uls_id)
        ]
        return min(same, key=lambda area: (area.uls_id is not None, area.retired), default=None)

    def add_area(self, **fields: Any) -> ServiceArea:
        area = ServiceArea(**fields)
        check_area(area, {})
        self._writes.add(area)
        area.place(self.markets)
        self._by_call_sign[area.call_sign].append(area)
        if area.uls_id is not None:
            self._by_uls_id[area.uls_id] = area
        return area

    def change_area(self, area: ServiceArea, summary: str = "", **changes: Any) -> list[str]:
        check_area(area, changes)
        changed = self._writes.change(area, changes, summary)
        if changed:
            self._place(area)
        return changed

    def set_market(self, market: Market | None, code: str, counties: list[str]) -> bool:
        """Whether that changed anything. Follow with `place_markets`."""
        self.markets = {**self.markets, code: counties}
        if market is None:
            self._writes.add(Market(code=code, counties=" ".join(counties)))
            return True
        return bool(self._writes.change(market, {"counties": " ".join(counties)}))

    def place_markets(self) -> None:
        for area in self.areas:
            if area.market or area.excluded_market:
                self._place(area)

    def _place(self, area: ServiceArea) -> None:
        before = [getattr(area, field) for field in PLACEMENT_FIELDS]
        area.place(self.markets)
        if before != [getattr(area, field) for field in PLACEMENT_FIELDS]:
            area.save(update_fields=PLACEMENT_FIELDS)

    def close(self) -> None:
        """Save what is waiting, and announce the whole import with one event."""
        self._writes.flush()
        if last := self._writes.last:
            actor, summary = self._writes.actor, "Imported service areas."
            audit.record(audit.draft(actor, CHANGED, last, summary, topic="areas:0", imported=True))
