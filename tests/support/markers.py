"""A complainant whose details are easy to find in any text."""

import re

WHO = {
    "complainant": "Pat Zqname",
    "email": "zqmail@example.org",
    "phone": "555-014-7788",
    "address": "12 Zqstreet Road",
    "description": "Snow at the zqwords house.",
    "latitude": 39.102717,
    "longitude": -94.601313,
}
# The position, its distance from Mill Hill, a phone number and a reading.
FIGURES = {"39.1027": r"39\.1027(17|2)?\b", "94.6013": r"94\.6013(13|1)?\b"}
FIGURES |= {"322 m": r"(?<![$\d])(?<!\d,)\b322(\.\d+)?( m|,)"}
FIGURES |= {"phone": "014-7788", "reading": r"47\.31"}


def found_in(text):
    figures = {name for name, pattern in FIGURES.items() if re.search(pattern, text)}
    return set(re.findall(r"zq[a-z]+", text.lower())) | figures
