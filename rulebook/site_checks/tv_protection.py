"""27.60: protecting TV channels 51 to 68 from 700 MHz transmitters."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from rulebook.catalogue import Reading, RuleText
from rulebook.geodesy import distance_m
from rulebook.site_checks.facts import Basis, Evidence, EvidenceKind, Site, Surroundings, TvStation
from rulebook.site_checks.rule import Check, Result, SiteRule, km
from rulebook.site_checks.tv_exposure import Exposure, channels_to_protect, exposures

NEARBY_M = 300_000

TEXT = RuleText(
    citation="27.60",
    title="TV protection from 700 MHz transmitters",
    summary=(
        "Transmitters in 698–763, 775–793 and 805–806 MHz must keep a least desired-to-undesired "
        "ratio at the 88.5 km contour of TV stations on and beside their channels. They comply by "
        "the tables of 90.309, by calculation, by an engineering study or with the station's "
        "written consent."
    ),
    edition="The 2007 text, with the ways of complying from the 2014 text",
    services=("700MHz",),
    removed_on=date(2024, 3, 4),
    readings=tuple(
        Reading("27.60", text)
        for text in (
            "For a start on or after 2024-03-04 the check is advisory and blocks nothing.",
            "The bands of 2007 are used for every date. From 2014 they were narrower: 698–758, "
            "775–788 and 805–806 MHz.",
            "Every station on file within 300 km is checked, low-power stations and translators "
            "included. The tables' last row, 209 km, stands for all greater distances.",
            "The tables' one source prints 1100 W in Table B at 185 km and 15 m; we read 1000 W.",
            "The calculation takes the strongest field at the contour, as an engineer enters it "
            "or else in free space at full ERP. It clears nothing that transmits from inside the "
            "contour.",
            "A base has mobiles if it is a land station or its plan gives their band. Table D is "
            "read at the base's distance, and the calculation puts the mobiles 48.5 km nearer: "
            "the 145 km that a base keeps, less the 96.5 km that a mobile keeps.",
        )
    ),
)

Figures = list[tuple[str, str]]


class TvProtection(SiteRule):
    text = TEXT

    def overview(self, site: Site) -> str:
        channels = channels_to_protect(site)
        return f"TV channels to protect: {', '.join(map(str, channels))}." if channels else ""

    def checks(
        self, site: Site, surroundings: Surroundings, evidence: Sequence[Evidence]
    ) -> Iterator[Check]:
        channels = channels_to_protect(site)
        if site.band is None:
            yield _of_all(site, Result.NEEDS_STUDY, "Give the plan's band, to find its channels.")
        elif not channels:
            yield _of_all(site, Result.CLEAR, f"{site.band} is outside this section's bands.")
        elif not surroundings.tv_stations:
            yield _of_all(site, Result.NEEDS_STUDY, "None is on file. Import the FCC's TV Query.")
        elif nearby := _nearby(site, surroundings, channels):
            yield from (_of_station(site, station, metres, evidence) for station, metres in nearby)
        else:
            sentence = f"No station on file is on these channels within {NEARBY_M // 1000} km."
            yield _of_all(site, Result.CLEAR, sentence)


def _nearby(
    site: Site, surroundings: Surroundings, channels: Sequence[int]
) -> list[tuple[TvStation, float]]:
    latitudes, longitudes = surroundings.tv_positions
    distances = distance_m(site.latitude, site.longitude, latitudes, longitudes)
    nearest_first = np.argsort(distances, kind="stable")[: np.count_nonzero(distances <= NEARBY_M)]
    found = [(surroundings.tv_stations[index], float(distances[index])) for index in nearest_first]
    return [(station, metres) for station, metres in found if station.channel in channels]


def _basis(site: Site) -> Basis:
    mobiles = ("mobile_lower_mhz", "mobile_upper_mhz", "mobile_erp_w")
    return site.basis("station_class", "erp_w", "haat_m", *mobiles)


def _of_all(site: Site, result: Result, sentence: str) -> Check:
    accepts = () if result is Result.CLEAR else (EvidenceKind.STUDY,)
    return Check("tv", "TV stations", result, sentence, accepts=accepts, basis=_basis(site))


def _of_station(
    site: Site, station: TvStation, metres: float, evidence: Sequence[Evidence]
) -> Check:
    key = station.check_key
    basis = _basis(site) | {
        "at_latitude": station.latitude,
        "at_longitude": station.longitude,
        "channel": station.channel,
        "signal": "DTV" if station.digital else "analog",
    }
    entered = [
        item.field_strength_dbu
        for item in evidence
        if item.check_key == key and item.field_strength_dbu is not None and item.holds_for(basis)
    ]
    found = exposures(site, station, metres / 1000)
    verdicts = [_judge(exposure, entered[-1] if entered else None) for exposure in found]
    clear = all(passed for passed, _, _ in verdicts)
    told = dict.fromkeys(sentence for passed, sentence, _ in verdicts if passed == clear)
    accepts = [EvidenceKind.FIELD_STRENGTH] if any(e.km_to_contour > 0 for e in found) else []
    if not clear:
        accepts += [EvidenceKind.STUDY, EvidenceKind.CONSENT]
    return Check(
        key,
        station.call_sign,
        Result.CLEAR if clear else Result.NEEDS_STUDY,
        f"Channel {station.channel}, {basis['signal']}, {km(metres)} away. {' '.join(told)}",
        tuple(figure for _, _, figures in verdicts for figure in figures),
        metres,
        tuple(accepts),
        basis,
    )


def _judge(exposure: Exposure, engineers_dbu: float | None) -> tuple[bool, str, Figures]:
    in_table, table_says = exposure.by_table()
    margin_db = exposure.margin_db(engineers_dbu)
    how = "in free space" if engineers_dbu is None else "by the engineer's field strength"
    relation = "co-channel" if exposure.co_channel else "adjacent channel"
    figures = [
        ("Required D/U", f"{exposure.required_db} dB, {relation}"),
        ("By the tables", table_says),
    ]
    if margin_db is not None:
        undesired = f"{exposure.undesired_dbu(engineers_dbu):.1f} dBµV/m {how}"
        figures += [
            ("At the 88.5 km contour", f"{exposure.desired_dbu} dBµV/m desired; {undesired}"),
            ("D/U margin", f"{margin_db:+.1f} dB"),
        ]
        side = "above" if margin_db >= 0 else "short of"
        calculation = f"D/U {how} is {abs(margin_db):.1f} dB {side} the ratio"
    elif exposure.km_to_contour > 0:
        calculation = "D/U cannot be calculated without the ERP"
    else:
        who = "they can go" if exposure.from_mobiles else "the site is"
        calculation = f"{who} inside the 88.5 km contour"

    calculated = margin_db is not None and margin_db >= 0
    if in_table or calculated:
        sentence = f"{table_says if in_table else calculation}."
    else:
        sentence = f"{table_says}; {calculation}."
    if exposure.from_mobiles:
        sentence = f"For the mobiles: {sentence}"
        figures = [(f"{label} (mobiles)", value) for label, value in figures]
    return in_table or calculated, sentence, figures


RULE = TvProtection()
