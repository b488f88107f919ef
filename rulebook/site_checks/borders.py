"""27.57: operation near Canada and Mexico."""

from collections.abc import Iterator, Sequence

from rulebook.catalogue import Reading, RuleText
from rulebook.geography.border_margins import margin_m
from rulebook.geography.borders import outlines
from rulebook.site_checks.facts import Evidence, Site, Surroundings
from rulebook.site_checks.rule import Check, Result, SiteRule, km

TEXT = RuleText(
    citation="27.57",
    title="Canada and Mexico",
    summary=(
        "WCS and 700 MHz operation near the borders is subject to agreements with both countries."
    ),
    edition="As amended to 2007-08-24",
    services=("WCS", "700MHz"),
    readings=(
        Reading(
            "27.57",
            "The section names no distance. A site within 120 km, which is a setting, is flagged. "
            "The flag blocks nothing, since the product does not hold the agreements' terms.",
        ),
        Reading(
            "27.57",
            "The distance is to the FCC's border line, which runs through the sea in Puget Sound, "
            "southeast Alaska, Maine and southern California. An administrator imports it.",
        ),
        Reading(
            "27.57",
            "Until then the distance is approximate: it is to the neighbor's land or shore. A "
            "site is also flagged if the FCC's line could be near enough to flag it.",
        ),
    ),
)
_APPROXIMATE = (
    "The figure is approximate until an administrator loads the FCC's border line, on the Import "
    "page or with “rfdocket import borders”."
)


class Borders(SiteRule):
    text = TEXT
    binding = False

    def checks(
        self, site: Site, surroundings: Surroundings, evidence: Sequence[Evidence]
    ) -> Iterator[Check]:
        for country in outlines():
            yield _check(country, site, surroundings)


def _check(country: str, site: Site, surroundings: Surroundings) -> Check:
    place, flag_km = (site.latitude, site.longitude), surroundings.border_km
    line = surroundings.borders.get(country)
    meters = (line or outlines()[country]).distance_m(*place)
    beyond_m, limit = meters - flag_km * 1000, f"{flag_km:,g} km"
    advice = f"Check the agreement with {country} before operating."
    if beyond_m <= 0:
        result, verdict = Result.FLAGGED, f"within {limit}. {advice}"
    elif line is None and beyond_m <= margin_m(country, *place, flag_km):
        result, verdict = Result.FLAGGED, f"and the border itself may be within {limit}. {advice}"
    else:
        result, verdict = Result.CLEAR, f"beyond {limit}."
    if line is None:
        sentence = f"The site is about {km(meters)} from {country}, {verdict} {_APPROXIMATE}"
    else:
        sentence = f"The site is {km(meters)} from the border with {country}, {verdict}"
    return Check(f"border-{country.lower()}", country, result, sentence, distance_m=meters)


RULE = Borders()
