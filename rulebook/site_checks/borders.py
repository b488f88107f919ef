"""27.57: operation near Canada and Mexico."""

from collections.abc import Iterator, Sequence

from rulebook.catalogue import Reading, RuleText
from rulebook.geography.borders import distances_m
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
            "The distance is to the neighbour's nearest land border or shore, from outlines good "
            "to about 3 km. A boundary that runs through the sea can be nearer.",
        ),
    ),
)


class Borders(SiteRule):
    text = TEXT
    binding = False

    def checks(
        self, site: Site, surroundings: Surroundings, evidence: Sequence[Evidence]
    ) -> Iterator[Check]:
        limit = f"{surroundings.border_km:,g} km"
        for country, metres in distances_m(site.latitude, site.longitude).items():
            if metres <= surroundings.border_km * 1000:
                result = Result.FLAGGED
                verdict = f"within {limit}. Check the agreement with {country} before operating."
            else:
                result, verdict = Result.CLEAR, f"beyond {limit}."
            sentence = f"The site is {km(metres)} from {country}, {verdict}"
            yield Check(f"border-{country.lower()}", country, result, sentence, distance_m=metres)


RULE = Borders()
