"""Whether a latitude and a longitude make sense together."""

from core.values.errors import BadValue
from core.values.numbers import format_number

# South, north, west and east edges of where the FCC licenses, with room for the borders.
_REGIONS = (
    (22, 53, -130, -62),  # the contiguous states and the Gulf
    (50, 73, -180, -128),  # Alaska
    (50, 56, 170, 180),  # the western Aleutians
    (16, 30, -180, -153),  # Hawaii to Midway
    (16, 20, -76, -63),  # Puerto Rico and the Virgin Islands
    (12, 21, 143, 147),  # Guam and the Northern Marianas
    (18, 21, 165, 168),  # Wake Island
    (-15, -10, -172, -167),  # American Samoa
    (-1, 7, -177, -159),  # the equatorial atolls
)


class BadPosition(BadValue):
    """A pair that is no place for a station. `part` is "latitude" or "longitude"."""

    def __init__(self, part: str, message: str) -> None:
        super().__init__(message)
        self.part = part


def check_position(latitude: float | None, longitude: float | None) -> None:
    """Refuse half a pair, or a place outside the United States, naming the likely slip."""
    if latitude is None and longitude is None:
        return
    if latitude is None:
        raise BadPosition("latitude", "A longitude needs its latitude.")
    if longitude is None:
        raise BadPosition("longitude", "A latitude needs its longitude.")
    if not _is_licensed_place(latitude, longitude):
        raise _likely_slip(latitude, longitude)


def _is_licensed_place(latitude: float, longitude: float) -> bool:
    return any(
        south <= latitude <= north and west <= longitude <= east
        for south, north, west, east in _REGIONS
    )


def _likely_slip(latitude: float, longitude: float) -> BadPosition:
    if _is_licensed_place(latitude, -longitude):
        cause = (
            "The minus sign is probably missing: this longitude is west"
            if longitude > 0
            else "Guam, the Northern Marianas and Wake Island are east, with no minus sign"
        )
        return BadPosition("longitude", f"{cause}. Did you mean {format_number(-longitude)}?")
    if _is_licensed_place(longitude, latitude) or _is_licensed_place(longitude, -latitude):
        return BadPosition("latitude", "Latitude and longitude are probably swapped.")
    if _is_licensed_place(-latitude, longitude):
        return BadPosition(
            "latitude",
            f"The latitude probably has the wrong sign. Did you mean {format_number(-latitude)}?",
        )
    if latitude == longitude == 0:
        return BadPosition("latitude", "0, 0 is in the ocean. Leave an unknown position empty.")
    return BadPosition(
        "longitude",
        f"{format_number(latitude)}, {format_number(longitude)} is outside the United States "
        "and its territories.",
    )
