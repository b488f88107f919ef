"""The pipe-delimited output of the FCC's FM Query and TV Query, which share one layout."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from core import values
from core.tables import BadFile, Column, ImportRun, cells, limits, text_lines
from rulebook.geodesy import nad27_to_nad83

DATUM = Column(
    "datum",
    cells.Choice([("nad83", "NAD83"), ("nad27", "NAD27")]),
    default="nad83",
    help="The datum of the file's positions. Older files are in NAD27, tens of metres off NAD83.",
)
_LAST_ITEM = 35
_TAG = re.compile(r"<[^<>]*>")
_STATUSES = {"CP": "Construction permit", "CP MOD": "Construction permit", "APP": "Application"}


def _item(index: int) -> property:
    return property(lambda row: row.items[index])


@dataclass(frozen=True)
class QueryRow:
    """Figures are read on demand, so a fault in a row that is skipped stops nothing.

    They raise BadValue, which `run.checking(row.number)` reports.
    """

    number: int
    items: tuple[str, ...]

    call_sign = _item(1)
    service = _item(3)
    channel = _item(4)
    status = _item(9)
    city = _item(10)
    state = _item(11)
    facility_id = _item(18)
    licensee = _item(27)

    @property
    def file_number(self) -> str:
        return self.items[13].replace(" ", "")

    @property
    def filed(self) -> str:
        """Sorts by date: a file number is a prefix, a dash, then the day of filing."""
        return self.file_number.rpartition("-")[2]

    @property
    def site(self) -> str:
        """Equal for rows at one place."""
        return " ".join((*self.items[19:27], self.asr_number))

    @property
    def why_unlicensed(self) -> str:
        if self.status == "LIC":
            return ""
        return f"{_STATUSES.get(self.status, f'Status {self.status or None}')}, not a licence"

    @property
    def is_directional(self) -> bool:
        return self.items[5] == "DA"

    @property
    def asr_number(self) -> str:
        number = self.items[_LAST_ITEM]
        return number if re.fullmatch("[0-9]{7}", number) and int(number) else ""

    @property
    def frequency_mhz(self) -> float | None:
        return self._figure(2, "frequency", "MHz")

    @property
    def erp_kw(self) -> float | None:
        """The greater of the horizontal and the vertical."""
        return self._greater(14, "ERP", "kW")

    @property
    def haat_m(self) -> float | None:
        return self._greater(16, "height", "m")

    def position(self, datum: str) -> tuple[float, float]:
        """In NAD83. Seven places are a centimetre."""
        north_south, east_west = self.items[19:23], self.items[23:27]
        try:
            latitude = values.parse_latitude(" ".join((*north_south[1:], north_south[0])))
            longitude = values.parse_longitude(" ".join((*east_west[1:], east_west[0])))
            values.check_position(latitude, longitude)
            if datum == "nad27":
                latitude, longitude = nad27_to_nad83(latitude, longitude)
        except (values.BadValue, ValueError) as refusal:
            written = " ".join(self.items[19:27])
            raise values.BadValue(f"{self.call_sign} is at “{written}”. {refusal}") from None
        return round(latitude, 7), round(longitude, 7)

    def _greater(self, index: int, name: str, unit: str) -> float | None:
        pair = (self._figure(index + offset, name, unit) for offset in (0, 1))
        return max((figure for figure in pair if figure is not None), default=None)

    def _figure(self, index: int, name: str, unit: str) -> float | None:
        text = self.items[index].removesuffix(unit).strip()
        if values.is_blank(text):
            return None
        if not re.fullmatch(r"-?(?:[0-9]{1,9}\.?[0-9]*|\.[0-9]+)", text):
            raise values.BadValue(
                f"The {name} of {self.call_sign}, “{text[:30]}”, is not a number of {unit}."
            )
        return float(text)


def read_rows(run: ImportRun, path: Path, query: str) -> Iterator[QueryRow]:
    """`query` names the FCC's page in messages, such as "FM Query"."""
    found = 0
    for number, line in enumerate(text_lines(path), 1):
        limits.check_rows(number)
        line = _TAG.sub("", line).strip() if "<" in line else line.strip()
        if not line.startswith("|"):
            if line:
                run.skip("Not a row of data", f"line {number}")
            continue
        found += 1
        # A page saved from a browser has its ampersands escaped.
        items = [values.squeeze(html.unescape(i) if ";" in i else i) for i in line.split("|")]
        if len(items) <= _LAST_ITEM + 1:
            run.refuse(number, "", f"This has too few items for a row of {query}. Is it cut off?")
        else:
            yield QueryRow(number, tuple("" if item == "-" else item for item in items))
    if not found:
        raise BadFile(
            f"This is not the output of the FCC's {query}. Choose the pipe-delimited text output "
            "there, and save it as it is."
        )
