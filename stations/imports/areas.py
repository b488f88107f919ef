"""The imports of service areas: a table or GeoJSON, and the FCC's own two files."""

from collections import defaultdict
from typing import Any

from accounts.near_misses import NearMisses
from core import values
from core.access import Role
from core.tables import Batches, Column, ImportKind, ImportRun, Row, cells
from rulebook.geography.areas import INCUMBENT_RADIUS_KM
from rulebook.notices import brs_ebs
from stations.area_codes import parse_county_list, parse_markets
from stations.imports import markets
from stations.imports.offers import offered_to
from stations.imports.uls.load import load_uls
from stations.models.areas import (
    CONTACT_FIELDS,
    SHAPE_FIELDS,
    AreaHolder,
    AreaService,
    ContactSource,
    ServiceArea,
)
from stations.services.area_book import AreaBook

_COUNTIES = cells.Parsed(parse_county_list, "FIPS codes, or names like “Weld, CO; Adams, CO”", "")
_MARKETS = cells.Parsed(parse_markets, "A Basic Trading Area, like BTA166", "")
_SERVICES = {"BR": "BRS", "MDS": "BRS", "MMDS": "BRS", "ED": "EBS", "ITFS": "EBS"}
# Marks an exported GeoJSON geometry that only pictures the row's circle, counties or market.
ONLY_A_DRAWING = "only_a_drawing"
_FROM_THE_FCC = "From the FCC's file. Leave it empty in your own rows."

COLUMNS = (
    Column("licensee", cells.Text(200), required=True, example="Prairie Schools"),
    Column("call_sign", cells.Text(40), required=True, example="WXA100"),
    Column("service", cells.Choice(AreaService.choices, _SERVICES), required=True, example="EBS"),
    Column("email", cells.Email(), example="spectrum@prairie.example"),
    Column("postal_address", cells.Text(1000, multiline=True)),
    Column("expires", cells.Date(), help="After this day it gets no notices."),
    Column("latitude", cells.Latitude(), help="The centre of a circle.", example="39.74"),
    Column("longitude", cells.Longitude(), example="-104.99"),
    Column("radius_km", cells.Number("km"), help=f"{INCUMBENT_RADIUS_KM} km (35 miles) if empty."),
    Column("counties", _COUNTIES, help="Instead of a circle."),
    Column("market", _MARKETS, help="Instead of a circle."),
    Column("geometry", cells.Geometry(), help="A Polygon or MultiPolygon, instead of a circle."),
    Column("excluded_counties", _COUNTIES),
    Column("excluded_market", _MARKETS),
    Column("excluded_geometry", cells.Geometry()),
    Column("frn", cells.Parsed(values.parse_frn, "An FCC Registration Number", "")),
    Column("attention", cells.Text(200), aliases=("contact", "contact name", "attn")),
    Column("phone", cells.Text(40)),
    Column("retired", cells.YesNo(), default=False),
    Column("leased_from", cells.Text(40), help="For a lease, the licence's call sign."),
    Column("uls_id", cells.Integer(minimum=0, maximum=10**15), help=_FROM_THE_FCC),
    Column("doubt", cells.Text(), help=_FROM_THE_FCC),
)
_OPTIONAL = ("expires", "retired", "leased_from", "doubt")


class _Loader:
    def __init__(self, run: ImportRun) -> None:
        self.run = run
        self.book = AreaBook(run.actor)
        self.near_misses = NearMisses(self.book.holder_names())
        self.rows: dict[object, Row] = {}
        self.contacts: dict[int, dict[str, str]] = defaultdict(dict)

    def load(self, row: Row) -> None:
        holder, changed = self._holder(row)
        call_sign = row["call_sign"].upper()
        first = self.rows.setdefault(row["uls_id"] or (holder.pk, call_sign), row)
        if first is not row:
            if _licence(first) == _licence(row):
                self.run.unchanged()
            else:
                self.run.refuse(row, "call_sign", f"Row {first.number} has this licence too.")
            return
        fields = {"holder": holder, "call_sign": call_sign, "service": row["service"]}
        fields |= {name: row[name] for name in _OPTIONAL if self.run.has(name)}
        if row["uls_id"] is not None:
            fields["uls_id"] = row["uls_id"]
        area = self.book.find_area(holder, call_sign, row["uls_id"])
        fields = self._shape(row, area) | fields
        if area is None:
            self._note_other_holders(row, call_sign)
            area = self.book.add_area(**fields)
            self.run.added(row, call_sign, holder.name)
        elif area.pk is None:
            self.run.refuse(row, "call_sign", "An earlier row has this licence too.")
        elif changed := changed + self.book.change_area(area, **fields):
            self.run.changed(row, call_sign, f"Changed: {', '.join(changed)}")
        else:
            self.run.unchanged()
        if area.unplaced and not area.retired:
            self.run.warn(f"{call_sign} is listed for a person to decide. {area.unplaced}", row)

    def _holder(self, row: Row) -> tuple[AreaHolder, list[str]]:
        holder = self.book.find_holder(row["licensee"], row["frn"])
        contact = {name: row[name] for name in CONTACT_FIELDS if row[name]}
        if holder is None:
            if not row["frn"] and (similar := self.near_misses.find(row["licensee"])):
                self.run.warn(
                    f"“{row['licensee']}” is a new holder. Did you mean “{similar}”?", row
                )
            self.near_misses.add(row["licensee"])
            own = contact and row["uls_id"] is None
            source = ContactSource.TABLE if own else ContactSource.FCC
            holder = self.book.add_holder(
                name=row["licensee"], frn=row["frn"], contact_source=source, **contact
            )
        changed = self.book.change_holder(holder, frn=holder.frn or row["frn"])
        earlier = self.contacts[holder.pk]
        for name, text in contact.items():
            if earlier.setdefault(name, text) != text:
                self.run.warn(
                    f"{holder.name} has one contact for all its licences, so “{earlier[name]}” "
                    f"is used and “{text}” is not.",
                    row,
                )
        altered, note = self.book.offer_contact(holder, earlier, ContactSource.TABLE)
        if note:
            self.run.warn(note)
        return holder, changed + altered

    def _shape(self, row: Row, area: ServiceArea | None) -> dict[str, Any]:
        """A row replaces the whole area, unless it gives none or only repeats what is on file."""
        shape = {name: row[name] for name in SHAPE_FIELDS}
        if shape["geometry"] and shape["geometry"].get(ONLY_A_DRAWING):
            shape["geometry"] = None
        if area is None:
            return shape | {"drawn_by_staff": row["uls_id"] is None}
        stated = ServiceArea(**shape)
        stated.clean()
        given = any(value not in (None, "") for value in shape.values())
        compared = [n for n in SHAPE_FIELDS if self.run.has(n) or not n.startswith("excluded")]
        if not given or all(getattr(stated, name) == getattr(area, name) for name in compared):
            return {}
        return shape | {"drawn_by_staff": True, "doubt": ""}

    def _note_other_holders(self, row: Row, call_sign: str) -> None:
        others = [
            area.holder.name for area in self.book.with_call_sign(call_sign) if not area.retired
        ]
        if others and row["uls_id"] is None:
            self.run.warn(
                f"{call_sign} is also on file for {others[0]}. Both get notices until one is "
                "retired.",
                row,
            )


def _licence(row: Row) -> list[object]:
    return [row[name] for name in ("service", *_OPTIONAL, *SHAPE_FIELDS)]


def load_areas(run: ImportRun, batches: Batches) -> None:
    loader = _Loader(run)
    for batch in batches:
        for row in batch:
            with run.checking(row, {"name": "licensee"}):
                loader.load(row)
    loader.book.close()


_OFFERED = offered_to(Role.MANAGER, brs_ebs.TEXT.services)
SERVICE_AREAS = ImportKind(
    "service-areas",
    "Service areas",
    "BRS, EBS and SDARS licences, as a table or GeoJSON: one row for each licence.",
    COLUMNS,
    load=load_areas,
    allowed=_OFFERED,
    list_url="area-list",
)
ULS = ImportKind(
    "uls",
    "FCC licence file",
    "The ULS zip of BRS and EBS licences, l_mdsitfs.zip, as the FCC serves it.",
    load_file=load_uls,
    allowed=_OFFERED,
    list_url="area-list",
)
MARKETS = ImportKind(
    "markets",
    "FCC county-to-market table",
    "FCCCNTY2K.txt, which says what counties are in each Basic Trading Area.",
    markets.COLUMNS,
    load=markets.load_markets,
    ignored=markets.OTHER_COLUMNS.split(),
    allowed=_OFFERED,
    list_url="area-list",
)
KINDS = [SERVICE_AREAS, ULS, MARKETS]
