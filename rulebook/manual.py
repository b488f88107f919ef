"""Writes the manual's page on the rules: `python -m rulebook.manual > docs/rules.md`."""

import sys
import textwrap

from rulebook.catalogue import NO_LEGAL_ADVICE, RuleText, currency_of
from rulebook.registry import all_texts

_OPENING = """\
<!-- Written by `python -m rulebook.manual > docs/rules.md`. Change the rule's module instead. -->

# The rules

All sections are in title 47 of the CFR. A **reading** is a point that the text leaves open and that
RF Docket settles. The product shows the same list under **Rules** and at `/api/v1/rules/`.
"""
_END_DATES = """\
## End dates

An administrator records the first day on which a rule no longer applies, with the order that ended
it, under **Rules** or by `PUT /api/v1/rules/{slug}/end/`. Open cases received from that day are
determined again, and closed ones are flagged for review. Earlier findings keep their edition.
Each entry below ends separately: ending 27.58 leaves 27.58(e) as it was.

## Positions

Distances are geodesics on WGS84, and NAD83 positions are taken as WGS84. NAD27 positions are
converted offline by EPSG's three-parameter shifts, which EPSG rates at 10 m in the contiguous
states and 12 to 18 m in Alaska. The conversion is refused elsewhere, as in Hawaii and Puerto Rico.
"""


def _wrap(text: str, bullet: bool = False) -> str:
    first, rest = ("- ", "  ") if bullet else ("", "")
    return textwrap.fill(
        text, 100, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def _section(text: RuleText) -> str:
    facts = (
        f"**Services:** {', '.join(text.services)}",
        f"**Edition:** {text.edition}",
        f"**In force:** {text.dates_in_force()}",
    )
    readings = (f"{text.prefix_of(reading)}{reading.text}" for reading in text.readings)
    blocks = [
        f"## {text.citation}: {text.title}",
        _wrap(text.summary),
        "\n".join(_wrap(fact, bullet=True) for fact in facts),
    ]
    if text.readings:
        blocks += ["Readings:", "\n".join(_wrap(reading, bullet=True) for reading in readings)]
    return "\n\n".join(blocks) + "\n"


def markdown() -> str:
    caution = _wrap(f"{NO_LEGAL_ADVICE} {currency_of(all_texts())}") + "\n"
    return "\n".join([_OPENING, caution, *map(_section, all_texts()), _END_DATES])


if __name__ == "__main__":
    sys.stdout.buffer.write(markdown().encode())
