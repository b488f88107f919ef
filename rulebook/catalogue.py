"""What the product knows about each rule as a text: its edition, dates and readings."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from rulebook.phrases import spell_date

NO_LEGAL_ADVICE = "RF Docket gives no legal advice."
_CURRENCY = (
    "It applies each rule in the edition named here, and does not know whether that is still the "
    "law."
)
_PART_27_DOUBT = (
    "FCC 25-77 removed obsolete rules from Parts 22, 27, 74 and 90 from Feb 10, 2026; we have "
    "not seen its list, so we do not know whether 27.58 survives."
)


@dataclass(frozen=True, slots=True)
class Reading:
    """A point that the text leaves open and that this product settles."""

    citation: str
    text: str


@dataclass(frozen=True, slots=True)
class RuleText:
    citation: str
    title: str
    summary: str
    edition: str
    services: tuple[str, ...]
    readings: tuple[Reading, ...] = ()
    in_force_from: date | None = None
    # The first day on which the rule no longer applies, where we know of one.
    removed_on: date | None = None

    @property
    def slug(self) -> str:
        """The citation as it appears in a URL: 27-58-e."""
        return "-".join(re.findall(r"\w+", self.citation))

    def prefix_of(self, reading: Reading) -> str:
        """The paragraph that a reading concerns, unless that is the whole rule."""
        return "" if reading.citation == self.citation else f"{reading.citation}: "

    def dates_in_force(self, ended_on: date | None = None) -> str:
        """In words. `ended_on` is an administrator's date, which overrides the edition's own."""
        end = ended_on or self.removed_on
        ending = f"no longer applies from {spell_date(end)}" if end else "no end date is recorded"
        if self.in_force_from:
            return f"From {spell_date(self.in_force_from)}; {ending}."
        return f"{ending[0].upper()}{ending[1:]}."


def currency_of(texts: Iterable[RuleText]) -> str:
    """What the product cannot vouch for about these rules."""
    is_in_doubt = any(text.citation.startswith("27.") for text in texts)
    return f"{_CURRENCY} {_PART_27_DOUBT}" if is_in_doubt else _CURRENCY
