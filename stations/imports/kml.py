"""The lines in a KML file, or in a KMZ, which is a zip of them."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from core.tables import BadFile, limits, open_zip
from core.tables.report import quotable
from rulebook.geodesy import Floats

LARGEST_KML_BYTES = 20 * limits.MB


def read_lines(path: Path) -> list[Floats]:
    """Each LineString's points, as (longitude, latitude)."""
    return [
        _points(coordinates.text or "")
        for content in _documents(path)
        for coordinates in _parse(content).iterfind(".//{*}LineString/{*}coordinates")
    ]


def _documents(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        is_zip = file.read(2) == b"PK"
    if not is_zip:
        _check_size(path.stat().st_size)
        yield path.read_bytes()
        return
    with open_zip(path) as archive:
        members = [
            member
            for member in archive.infolist()
            if member.filename.lower().endswith(".kml")
            and not member.filename.startswith("__MACOSX/")
        ]
        if not members:
            raise BadFile("The zip holds no .kml file, so it is not a KMZ.")
        _check_size(sum(member.file_size for member in members))
        try:
            yield from [archive.read(member) for member in members]
        except (NotImplementedError, EOFError, OSError, ValueError):
            raise BadFile("The zip archive is damaged. Download or save it again.") from None


def _check_size(size: int) -> None:
    if size > LARGEST_KML_BYTES:
        raise BadFile(
            f"The file holds {limits.size_in_words(size)}; the limit for KML is "
            f"{limits.size_in_words(LARGEST_KML_BYTES)}."
        )


def _parse(content: bytes) -> ElementTree.Element:
    # Expat fetches no outside entity, and limits how far the file's own may expand.
    try:
        return ElementTree.fromstring(content.lstrip(b" \t\r\n"))
    except (ElementTree.ParseError, LookupError, ValueError) as fault:
        raise BadFile(
            f"The file is not KMZ or KML, or is damaged ({fault}). Download it again."
        ) from None


def _points(text: str) -> Floats:
    # KML forbids spaces inside a point, but Google Earth reads them and so files have them.
    written = re.sub(" ?, ?", ",", " ".join(text.split())).split()
    return np.array([_point(each) for each in written]).reshape(-1, 2)


def _point(written: str) -> tuple[float, float]:
    try:
        longitude, latitude, *altitude = map(float, written.split(","))
        if abs(longitude) <= 180 and abs(latitude) <= 90 and len(altitude) <= 1:
            return longitude, latitude
    except ValueError:
        pass
    raise BadFile(
        f"“{quotable(written)}” in the file is not a longitude and a latitude. Download it again."
    )
