"""A licence's area, from its market, centre and partitions. In doubt, the larger area is taken."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from shapely.geometry import mapping

from core.values import BadPosition, check_position
from rulebook.geography import counties, geojson
from rulebook.geography.areas import INCUMBENT_RADIUS_KM, Circle
from stations.imports.uls.partitions import Outlines, excludes_every_band, is_exclusion
from stations.imports.uls.records import Record

Position = tuple[float, float]
Ring = list[list[float]]

_BTA = re.compile(r"BTA(?!000)[0-9]{3}")
_COUNTY_MARKET = re.compile(r"[A-Z]{0,3}([0-9]{5})")
_COUNTY_PART = re.compile(r"([0-9]{5})\b")


@dataclass
class Parts:
    centres: list[Position] = field(default_factory=list)
    counties: set[str] = field(default_factory=set)
    markets: set[str] = field(default_factory=set)
    rings: list[Ring] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.centres or self.counties or self.markets or self.rings)

    def __or__(self, other: "Parts") -> "Parts":
        return Parts(
            list(dict.fromkeys(self.centres + other.centres)),
            self.counties | other.counties,
            self.markets | other.markets,
            self.rings + other.rings,
        )

    def fields(self, prefix: str = "") -> dict[str, Any]:
        # A service area stores one circle, so any further ones join its outline.
        circles = [Circle(*centre, INCUMBENT_RADIUS_KM * 1000) for centre in self.centres[1:]]
        members = [mapping(circle.polygon()) for circle in circles]
        members += [{"type": "Polygon", "coordinates": [ring]} for ring in self.rings]
        collection = {"type": "GeometryCollection", "geometries": members}
        return {
            f"{prefix}counties": " ".join(sorted(self.counties)),
            f"{prefix}market": " ".join(sorted(self.markets)),
            f"{prefix}geometry": geojson.plain(collection) if members else None,
        }


class Shape:
    """`doubts` are for a person to settle; `notes` only say where a larger area was taken."""

    def __init__(
        self,
        markets: Sequence[Record],
        locations: Sequence[Record],
        partitions: Sequence[Record],
        corners: Sequence[Record],
        frequencies: Sequence[Record] | None = None,
    ) -> None:
        """`frequencies` is None if the file has no table of bands at all."""
        self.doubts: list[str] = []
        self.notes: list[str] = []
        self.included, self.excluded = Parts(), Parts()
        outlines = Outlines(partitions, corners)
        market_names = {market.code(6): market.code(9) for market in markets}
        inclusions = [row for row in partitions if not is_exclusion(row)]
        unread = [row for row in inclusions if not self._include(row, outlines, market_names)]
        named_counties = set(self.included.counties)
        if unread or not self.included:
            self.included |= self._whole(markets, locations)
        for outline in outlines.unclaimed():
            self.included |= self._outline(outline)
        for row in filter(is_exclusion, partitions):
            part, is_read = self._part(row, outlines)
            if not is_read:
                outcome = "could not be read, and is not cut out"
            elif part.counties & named_counties:
                outcome = "is included too, and is not cut out"
            elif frequencies is None:
                self.excluded |= part
                outcome = "is cut out whole, since the file has no MF.dat to give its bands"
            elif excludes_every_band(row, partitions, frequencies):
                self.excluded |= part
                continue
            else:
                outcome = "may leave the holder some bands there, and is not cut out"
            self.notes.append(f"The exclusion {_name(row)} {outcome}.")

    def fields(self) -> dict[str, Any]:
        latitude, longitude = self.included.centres[0] if self.included.centres else (None, None)
        return {
            "latitude": latitude,
            "longitude": longitude,
            "radius_km": INCUMBENT_RADIUS_KM if self.included.centres else None,
            **self.included.fields(),
            **self.excluded.fields("excluded_"),
            "doubt": " ".join(dict.fromkeys(self.doubts)),
        }

    def _whole(self, markets: Sequence[Record], locations: Sequence[Record]) -> Parts:
        whole = Parts()
        centres = [location for location in locations if location.code(7) == "P"]
        is_circle = not markets
        for market in markets:
            code = market.code(6)
            if market.code(9).startswith("P35"):
                is_circle = True
            elif _BTA.fullmatch(code):
                whole.markets.add(code)
            elif fips := _county_of_market(market):
                whole.counties.add(fips)
            elif code.startswith("TL"):
                self.doubts.append(f"The FCC's file has no outline for Tribal land {code}.")
            else:
                is_circle = is_circle or bool(centres)
                self.doubts.append(f"Market {code} ({market[9]}) is of a kind not known.")
        if is_circle:
            whole.centres = [at for row in centres if (at := self._position(row, 20, "centre"))]
            if not centres:
                self.doubts.append("The FCC's file gives no market and no centre for its circle.")
        return whole

    def _include(self, row: Record, outlines: Outlines, market_names: Mapping[str, str]) -> bool:
        """Take in one partition row. False if the whole area must stand in for it."""
        part, is_read = self._part(row, outlines)
        self.included |= part
        code = row.code(6)
        is_whole = _names_market(row) or (
            row.code(13) != "U" and row.code(7) == market_names.get(code)
        )
        if is_whole and code in market_names and not part.markets:
            return False
        if not is_read:
            # It may lie in another market than the license's own.
            self.included.markets.update(_BTA.findall(code))
            note = f"The partition {_name(row)} could not be read, so the whole area is used."
            self.notes.append(note)
        return is_read and row.code(9) == "I"

    def _part(self, row: Record, outlines: Outlines) -> tuple[Parts, bool]:
        """A partition's land, and whether all of it could be read.

        Given both a name and an outline, an inclusion takes both and an exclusion the outline.
        """
        named, county = Parts(), _COUNTY_PART.match(row[7])
        if county and counties.is_known(county[1]):
            named.counties.add(county[1])
        elif _names_market(row) and _BTA.fullmatch(row.code(6)):
            named.markets.add(row.code(6))
        if not (corners := outlines.of(row)):
            # An undefined partition that names a county may be only a part of it.
            return named, bool(named) and not (is_exclusion(row) and row.code(13) == "U")
        doubts = len(self.doubts)
        drawn = self._outline(corners)
        is_read = len(self.doubts) == doubts
        del self.doubts[doubts:]
        return drawn if is_exclusion(row) else drawn | named, is_read

    def _outline(self, corners: Sequence[Record]) -> Parts:
        ordered = sorted(corners, key=lambda corner: _number(corner[7]) or 0)
        positions = [self._position(corner, 8, "corner") for corner in ordered]
        ring = [[at[1], at[0]] for at in positions if at]
        try:
            geojson.land_of({"type": "Polygon", "coordinates": [ring]})
        except geojson.BadOutline:
            self.doubts.append("A partition's corners enclose no land.")
            return Parts()
        return Parts(rings=[ring])

    def _position(self, row: Record, first: int, what: str) -> Position | None:
        written = " ".join(row[number] or "?" for number in range(first, first + 8))
        latitude, sure_latitude = _degrees(row, first, "N", "S")
        longitude, sure_longitude = _degrees(row, first + 4, "E", "W")
        try:
            check_position(latitude, longitude)
        except BadPosition:
            latitude = None
        if latitude is None or longitude is None:
            self.doubts.append(f"The {what} “{written}” cannot be placed.")
            return None
        if not (sure_latitude and sure_longitude):
            self.doubts.append(
                f"The {what} “{written}” is faulty, and placed as well as it can be."
            )
        return latitude, longitude


def _names_market(partition: Record) -> bool:
    code = partition.code(6)
    return bool(code) and partition.code(13) != "U" and partition.code(7)[: len(code)] in ("", code)


def _name(partition: Record) -> str:
    return f"“{partition[7] or partition.code(6) or partition[10]}”"


def _county_of_market(market: Record) -> str | None:
    """The form of these codes is not documented, so the county's name must agree with its code."""
    found = _COUNTY_MARKET.fullmatch(market.code(6))
    same = counties.covered_by([found[1]]) if found else ()
    for fips in same:
        if _letters(counties.all_counties()[fips].name) in _letters(market[9]):
            return fips
    return None


def _letters(name: str) -> str:
    return re.sub("[^A-Z]", "", name.upper())


def _number(text: str) -> float | None:
    return float(text) if re.fullmatch(r"[0-9]{1,9}(\.[0-9]*)?", text) else None


def _degrees(row: Record, first: int, plus: str, minus: str) -> tuple[float | None, bool]:
    """Decimal degrees, and whether the four fields were whole and in range."""
    degrees, minutes, seconds = (_number(row[first + step]) for step in range(3))
    if degrees is None or minutes is None:
        return None, False
    side = row.code(first + 3)
    sure = seconds is not None and max(minutes, seconds) < 60 and side in (plus, minus)
    is_negative = side == minus or (side != plus and minus == "W")
    size = round(degrees + minutes / 60 + (seconds or 0) / 3600, 7)
    return -size if is_negative else size, sure
