"""27.50(a): the power limits of the WCS blocks, some on the average and some on the peak."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rulebook.catalogue import Reading, RuleText
from rulebook.site_checks.facts import Band, Evidence, EvidenceKind, Site, Surroundings
from rulebook.site_checks.rule import Check, Result, SiteRule, watts

AVERAGE_W_PER_5_MHZ = 2_000
AVERAGE_W_PER_MHZ = 400
PEAK_RATIO_DB = 13
PEAK_W = 2_000

# Band edges and powers typed in dB are not exact in binary; a site at a limit meets it.
_ROUNDING = 1e-6


@dataclass(frozen=True, slots=True)
class Block:
    name: str
    bands: tuple[Band, ...]
    limits_average: bool

    def overlap(self, band: Band) -> float:
        return sum(band.overlap(own) for own in self.bands)


BLOCKS = (
    Block("A", (Band(2305, 2310), Band(2350, 2355)), limits_average=True),
    Block("B", (Band(2310, 2315), Band(2355, 2360)), limits_average=True),
    Block("C", (Band(2315, 2320),), limits_average=False),
    Block("D", (Band(2345, 2350),), limits_average=False),
)

TEXT = RuleText(
    citation="27.50(a)",
    title="WCS power limits",
    summary=(
        "Blocks A and B are capped at 2,000 W average EIRP per 5 MHz and 400 W per MHz, with a "
        "peak no more than 13 dB above the average. Blocks C and D are capped at 2,000 W peak."
    ),
    edition="As of 2020",
    services=("WCS",),
    readings=(
        Reading(
            "27.50(a)",
            "The average EIRP is taken as spread evenly over the plan's band. In blocks C and D "
            "the whole peak EIRP is tested, even where the band runs into another block.",
        ),
        Reading(
            "27.50(a)",
            "With no average on the plan, a peak that meets the average limits is clear, since "
            "the average cannot be higher. The 13 dB ratio is then not checked, and the check "
            "says so.",
        ),
        Reading("27.50(a)", "The product holds no limits for mobile stations; they need a study."),
    ),
)

Verdict = tuple[Result, str, list[tuple[str, str]]]


class PowerLimits(SiteRule):
    text = TEXT

    def checks(
        self, site: Site, surroundings: Surroundings, evidence: Sequence[Evidence]
    ) -> Iterator[Check]:
        if site.station_class == "mobile":
            yield Check(
                "power-mobile",
                "Power limit",
                Result.NEEDS_STUDY,
                "The product holds no limits for mobile stations.",
                accepts=(EvidenceKind.STUDY,),
                basis=site.basis("peak_eirp_w", "average_eirp_w"),
            )
            return
        if site.band is None or site.peak_eirp_w is None:
            sentence = "Give the plan's band and peak EIRP."
            yield Check("power", "Power limit", Result.NEEDS_STUDY, sentence)
            return
        width = sum(block.overlap(site.band) for block in BLOCKS)
        if width < site.band.upper - site.band.lower - _ROUNDING:
            sentence = f"{site.band} is not wholly in the WCS bands, 2305–2320 and 2345–2360 MHz."
            yield Check("power-band", "Band", Result.FLAGGED, sentence)
        for block in BLOCKS:
            if block.overlap(site.band):
                result, sentence, figures = (
                    _on_average(site.peak_eirp_w, site.average_eirp_w, width)
                    if block.limits_average
                    else _on_peak(site.peak_eirp_w)
                )
                key = f"power-{block.name.lower()}"
                yield Check(key, f"Block {block.name}", result, sentence, tuple(figures))


def _on_peak(peak_w: float) -> Verdict:
    over = peak_w > PEAK_W + _ROUNDING
    sentence = (
        f"The peak EIRP of {watts(peak_w)} is {'above' if over else 'within'} this block's limit "
        f"of {watts(PEAK_W)} peak."
    )
    return Result.FLAGGED if over else Result.CLEAR, sentence, []


def _on_average(peak_w: float, average_w: float | None, width_mhz: float) -> Verdict:
    # Spread evenly, power that meets the limit for 1 MHz meets the one for 5 MHz too.
    most_w = AVERAGE_W_PER_MHZ * max(width_mhz, 1)
    limit = f"{watts(most_w)} average over {width_mhz:g} MHz"
    if not average_w:
        return _without_average(peak_w, most_w, limit)
    per_mhz = average_w / max(width_mhz, 1)
    per_5_mhz = average_w / max(width_mhz / 5, 1)
    ratio_db = 10 * math.log10(max(peak_w, average_w) / average_w)
    figures = [
        ("Average in 5 MHz", f"{watts(per_5_mhz)}; the limit is {watts(AVERAGE_W_PER_5_MHZ)}"),
        ("Average in 1 MHz", f"{watts(per_mhz)}; the limit is {watts(AVERAGE_W_PER_MHZ)}"),
        ("Peak above average", f"{ratio_db:.2f} dB; the limit is {PEAK_RATIO_DB} dB"),
    ]
    faults = []
    if average_w > most_w + _ROUNDING:
        faults.append(f"The average EIRP of {watts(average_w)} is above the limit of {limit}.")
    if ratio_db > PEAK_RATIO_DB + _ROUNDING:
        faults.append(f"The peak is {ratio_db:.2f} dB above the average; the limit is 13 dB.")
    if faults:
        return Result.FLAGGED, " ".join(faults), figures
    sentence = f"The average EIRP of {watts(average_w)} is within the limit of {limit}."
    return Result.CLEAR, sentence, figures


def _without_average(peak_w: float, most_w: float, limit: str) -> Verdict:
    peak = f"peak EIRP of {watts(peak_w)}"
    if peak_w <= most_w + _ROUNDING:
        unchecked = "With no average on the plan, the 13 dB peak ratio is not checked."
        return Result.CLEAR, f"Even the {peak} is within the limit of {limit}. {unchecked}", []
    if 10 * math.log10(peak_w / most_w) > PEAK_RATIO_DB + _ROUNDING:
        return Result.FLAGGED, f"The {peak} is more than 13 dB above the limit of {limit}.", []
    sentence = f"The limit is {limit}, and the plan has only a {peak}. Give its average EIRP."
    return Result.NEEDS_STUDY, sentence, []


RULE = PowerLimits()
