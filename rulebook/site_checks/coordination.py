"""27.73: agreements with Goldstone and with aeronautical telemetry receivers."""

import math
from collections.abc import Iterator, Sequence

from rulebook.catalogue import Reading, RuleText
from rulebook.geodesy import distance_m
from rulebook.site_checks.facts import (
    Band,
    Basis,
    Evidence,
    EvidenceKind,
    Site,
    Surroundings,
    TelemetryReceiver,
)
from rulebook.site_checks.rule import Check, Result, SiteRule, km

GOLDSTONE = (35 + 25 / 60 + 33 / 3600, -(116 + 53 / 60 + 23 / 3600))
GOLDSTONE_BAND = Band(2305, 2320)
GOLDSTONE_M = 145_000
TELEMETRY_BAND = Band(2345, 2360)
TELEMETRY_M = 45_000

_RADIO_EARTH_RADIUS_M = 6_371_000 * 4 / 3
_TALL_MAST_M = 610
_SHOWN_BEYOND_M = 100_000

TEXT = RuleText(
    citation="27.73",
    title="Coordination with telemetry and Goldstone",
    summary=(
        "Agreement is needed before operating in 2345–2360 MHz within 45 km, or radio line of "
        "sight if greater, of an aeronautical telemetry receiver; and in 2305–2320 MHz within "
        "145 km of Goldstone."
    ),
    edition="As of 2020",
    services=("WCS",),
    readings=(
        Reading(
            "27.73",
            "Radio line of sight is over a smooth earth of 4/3 its true radius. Where both ground "
            "elevations are known, the antennas' heights are taken above the lower ground. Terrain "
            "between them is ignored.",
        ),
        Reading("27.73", "A site exactly at the distance is within it."),
        Reading(
            "27.73",
            "Only the telemetry receivers that staff have entered are checked. With no antenna "
            "height on the plan, a receiver that a 610 m mast could see is left open.",
        ),
    ),
)


def line_of_sight_m(height_m: float, ground_m: float | None, receiver: TelemetryReceiver) -> float:
    rise = 0.0
    if ground_m is not None and receiver.ground_elevation_m is not None:
        rise = ground_m - receiver.ground_elevation_m
    heights = (height_m + max(rise, 0), receiver.antenna_height_m + max(-rise, 0))
    return sum(math.sqrt(2 * _RADIO_EARTH_RADIUS_M * height) for height in heights)


class Coordination(SiteRule):
    text = TEXT

    def checks(
        self, site: Site, surroundings: Surroundings, evidence: Sequence[Evidence]
    ) -> Iterator[Check]:
        metres = distance_m(site.latitude, site.longitude, *GOLDSTONE)
        result, sentence = _judge(site, GOLDSTONE_BAND, metres, GOLDSTONE_M)
        yield _check("goldstone", "Goldstone", result, sentence, metres, _basis(site))
        receivers = surroundings.telemetry_receivers
        nearby = [check for receiver in receivers if (check := _telemetry(site, receiver))]
        yield from sorted(nearby, key=lambda check: (check.distance_m, check.key))
        if not nearby:
            if site.band and not site.band.overlap(TELEMETRY_BAND):
                sentence = f"The site does not operate in {TELEMETRY_BAND}."
            elif receivers:
                sentence = "No receiver on file is near the site."
            else:
                sentence = "None is on file. Enter any that you know of near the site."
            yield Check("telemetry", "Telemetry receivers", Result.CLEAR, sentence)


def _telemetry(site: Site, receiver: TelemetryReceiver) -> Check | None:
    metres = distance_m(site.latitude, site.longitude, receiver.latitude, receiver.longitude)
    height = _TALL_MAST_M if site.antenna_height_m is None else site.antenna_height_m
    sight = line_of_sight_m(height, site.ground_elevation_m, receiver)
    limit = max(TELEMETRY_M, sight)
    if metres > limit + _SHOWN_BEYOND_M:
        return None
    result, sentence = _judge(site, TELEMETRY_BAND, metres, limit)
    figure = km(sight)
    if site.antenna_height_m is None:
        figure = f"At most {figure}, as the plan has no antenna height"
        if result is Result.FLAGGED and metres > TELEMETRY_M:
            result = Result.NEEDS_STUDY
            sentence = (
                f"The site is {km(metres)} away, which may be within radio line of sight. "
                "Give the plan's antenna height."
            )
    basis = _basis(site) | {"at_latitude": receiver.latitude, "at_longitude": receiver.longitude}
    figures = (("Radio line of sight", figure),)
    return _check(receiver.check_key, receiver.name, result, sentence, metres, basis, figures)


def _judge(site: Site, band: Band, metres: float, limit_m: float) -> tuple[Result, str]:
    away = f"The site is {km(metres)} away"
    if metres > limit_m:
        return Result.CLEAR, f"{away}, beyond {km(limit_m)}."
    if site.band is None:
        return Result.NEEDS_STUDY, (
            f"{away}, within {km(limit_m)}. Give the plan's band: in {band} it needs an agreement."
        )
    if not site.band.overlap(band):
        return Result.CLEAR, f"{away}, but does not operate in {band}."
    return Result.FLAGGED, (
        f"{away}, within {km(limit_m)}, and operates in {band}. It needs an agreement first."
    )


def _basis(site: Site) -> Basis:
    return site.basis("peak_eirp_w", "antenna_height_m")


def _check(
    key: str,
    subject: str,
    result: Result,
    sentence: str,
    metres: float,
    basis: Basis,
    figures: tuple[tuple[str, str], ...] = (),
) -> Check:
    accepts = () if result is Result.CLEAR else (EvidenceKind.AGREEMENT,)
    return Check(key, subject, result, sentence, figures, metres, accepts, basis)


RULE = Coordination()
