"""Invented ULS zips, built from the FCC's field positions."""

import zipfile
from collections import defaultdict

WIDTHS = {"HD": 59, "EN": 30, "LO": 51, "MK": 23, "MP": 15, "MC": 16, "MF": 9, "LL": 7}


def dms(degrees, sides):
    whole, rest = divmod(round(abs(degrees) * 3600, 1), 3600)
    return [int(whole), int(rest // 60), round(rest % 60, 1), sides[degrees < 0]]


def position(first, latitude, longitude):
    return dict(enumerate([*dms(latitude, "NS"), *dms(longitude, "EW")], start=first))


class UlsFile:
    def __init__(self):
        self.lines = defaultdict(list)

    def add(self, table, uls_id, fields):
        fields = {1: table, 2: uls_id, **fields}
        self.lines[table].append(
            "|".join(str(fields.get(number, "")) for number in range(1, WIDTHS[table] + 1))
        )
        return self

    def licence(
        self, uls_id, call_sign, name="Prairie Schools", frn="0001234567", status="A", entity=None
    ):
        self.add("HD", uls_id, {5: call_sign, 6: status, 7: "ED", 9: "05/01/2016"})
        details = {
            6: "L",
            8: name,
            13: "3035550100",
            15: "fcc@prairie.example",
            16: "1 Main St",
            17: "Denver",
            18: "CO",
            19: "802021234",
            22: "000",
            23: frn,
            24: "C",
        }
        return self.add("EN", uls_id, details | (entity or {}))

    def circle(self, uls_id, latitude, longitude, fields=None):
        self.add("MK", uls_id, {6: "P00123", 9: "P35 GSA"})
        return self.add(
            "LO", uls_id, {7: "P", **position(20, latitude, longitude), **(fields or {})}
        )

    def market(self, uls_id, code, name=""):
        return self.add("MK", uls_id, {6: code, 9: name})

    def polygon(self, uls_id, indicator, corners):
        self.add("MP", uls_id, {9: indicator, 10: 77, 13: "U"})
        for number, corner in reversed(list(enumerate(corners, start=8))):
            self.add("MC", uls_id, {6: 77, 7: number, **position(8, *corner)})
        return self

    def bands(self, uls_id, number, mark, *bands):
        for lower, upper in bands:
            self.add("MF", uls_id, {6: number, 7: lower, 8: upper, 9: mark})
        return self

    def save(self, path, encoding="utf-8", line_end="\r\n"):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("counts", "File Creation Date: Sun Jan  4 2026")
            for table, lines in self.lines.items():
                name = "ll.dat" if table == "LL" else f"{table}.dat"
                archive.writestr(name, "".join(line + line_end for line in lines).encode(encoding))
        return path
