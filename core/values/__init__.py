"""Values as people type them. Forms, the API and imports all read through these parsers.

Each parser takes text and returns a value, or raises `BadValue` with a sentence that names the
cause. None of them touches Django or the clock.
"""

from core.values.codes import parse_counties, parse_fips, parse_frn, parse_zip
from core.values.coordinates import parse_latitude, parse_longitude
from core.values.dates import DateOrder, parse_date
from core.values.errors import BadValue
from core.values.numbers import DecimalMark, format_number, parse_integer, parse_money
from core.values.positions import BadPosition, check_position
from core.values.quantities import parse_number, parse_power
from core.values.text import is_blank, parse_yes_no, squeeze

__all__ = [
    "BadPosition",
    "BadValue",
    "DateOrder",
    "DecimalMark",
    "check_position",
    "format_number",
    "is_blank",
    "parse_counties",
    "parse_date",
    "parse_fips",
    "parse_frn",
    "parse_integer",
    "parse_latitude",
    "parse_longitude",
    "parse_money",
    "parse_number",
    "parse_power",
    "parse_yes_no",
    "parse_zip",
    "squeeze",
]
