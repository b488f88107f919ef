from datetime import date

import pytest

from rulebook.site_checks.coordination import GOLDSTONE
from rulebook.site_checks.facts import EvidenceKind, Surroundings, TelemetryReceiver
from rulebook.site_checks.registry import assess
from tests.support.site_checks import away, evidence_for, make_site, section_of

BLOCK_A, BLOCK_C, BLOCK_D = (2305, 2310), (2315, 2320), (2345, 2350)


@pytest.mark.parametrize(
    ("band", "peak_w", "average_w", "results"),
    [
        (BLOCK_C, 2000, None, {"Block C": "clear"}),
        (BLOCK_C, 2000.1, 100, {"Block C": "flagged"}),
        (BLOCK_D, 2000.1, None, {"Block D": "flagged"}),
        (BLOCK_A, 20_000, 2000, {"Block A": "clear"}),
        ((2350, 2355), 20_000, 2000.1, {"Block A": "flagged"}),
        ((2355, 2360), 1995, 100, {"Block B": "clear"}),  # 12.999 dB
        ((2355, 2360), 1996, 100, {"Block B": "flagged"}),  # 13.002 dB
        ((2305.1, 2307.6), 5000, 1000, {"Block A": "clear"}),
        ((2305.1, 2307.6), 5000, 1001, {"Block A": "flagged"}),
        ((2305, 2305.5), 800, 400, {"Block A": "clear"}),
        ((2305, 2305.5), 800, 401, {"Block A": "flagged"}),
        ((2305, 2315), 9000, 4000, {"Block A": "clear", "Block B": "clear"}),
        ((2310, 2320), 9000, 4000, {"Block B": "clear", "Block C": "flagged"}),
        (BLOCK_A, 2000, None, {"Block A": "clear"}),
        (BLOCK_A, 2001, None, {"Block A": "needs_study"}),
        (BLOCK_A, 39_900, None, {"Block A": "needs_study"}),
        (BLOCK_A, 39_910, None, {"Block A": "flagged"}),
        ((2315, 2320.1), 100, None, {"Band": "flagged", "Block C": "clear"}),
        ((2500, 2505), 100, None, {"Band": "flagged"}),
        (None, 100, None, {"Power limit": "needs_study"}),
        (BLOCK_A, None, None, {"Power limit": "needs_study"}),
    ],
)
def test_power_limits_tell_peak_from_average(band, peak_w, average_w, results):
    site = make_site("WCS", band, peak_eirp_w=peak_w, average_eirp_w=average_w)
    checks = section_of("27.50(a)", site).checks
    assert {check.subject: check.result for check in checks} == results


def test_a_mobile_is_not_measured_against_the_limits_of_a_base():
    site = make_site("WCS", BLOCK_A, peak_eirp_w=100, station_class="mobile")
    assert section_of("27.50(a)", site).checks[0].result == "needs_study"


def test_no_study_excuses_a_power_above_the_limit():
    site = make_site("WCS", BLOCK_C, peak_eirp_w=2500)
    study = evidence_for(section_of("27.50(a)", site).checks[0], EvidenceKind.STUDY)
    assert section_of("27.50(a)", site, [study]).blockers == [
        "Block C (27.50(a)): The peak EIRP of 2,500 W is above this block's limit of 2,000 W peak."
    ]


@pytest.mark.parametrize(
    ("band", "kilometres", "result"),
    [
        (BLOCK_A, 144.99, "flagged"),
        (BLOCK_A, 145.01, "clear"),
        (BLOCK_C, 10, "flagged"),
        (BLOCK_D, 10, "clear"),
        (None, 144.99, "needs_study"),
        (None, 145.01, "clear"),
    ],
)
def test_goldstone(band, kilometres, result):
    check = section_of("27.73", make_site("WCS", band, away(kilometres, GOLDSTONE))).checks[0]
    assert (check.subject, check.result) == ("Goldstone", result)
    assert check.distance_m == pytest.approx(kilometres * 1000)


@pytest.mark.parametrize(
    ("band", "height_m", "ground_m", "kilometres", "result"),
    [
        (BLOCK_D, 9, None, 44.99, "flagged"),
        (BLOCK_D, 9, None, 45.01, "clear"),
        (BLOCK_C, 9, None, 5, "clear"),
        # 4.122 × (√100 + √25) is 61.83 km.
        (BLOCK_D, 100, None, 61.8, "flagged"),
        (BLOCK_D, 100, None, 61.9, "clear"),
        # On ground 300 m higher, 4.122 × (√400 + √25) is 103.04 km.
        (BLOCK_D, 100, 700, 103.0, "flagged"),
        (BLOCK_D, 100, 700, 103.1, "clear"),
        # On ground 200 m lower, 4.122 × (√100 + √225) is the same.
        (BLOCK_D, 100, 200, 103.0, "flagged"),
        (BLOCK_D, None, None, 44, "flagged"),
        (BLOCK_D, None, None, 122, "needs_study"),
        (BLOCK_D, None, None, 123, "clear"),
    ],
)
def test_telemetry_receivers(band, height_m, ground_m, kilometres, result):
    site = make_site("WCS", band, antenna_height_m=height_m, ground_elevation_m=ground_m)
    receiver = TelemetryReceiver(3, "Range North", *away(kilometres), 25, 400)
    check = section_of("27.73", site, telemetry_receivers=[receiver]).checks[1]
    assert (check.subject, check.result) == ("Range North", result)


def test_an_agreement_clears_only_the_receiver_it_is_with():
    site = make_site("WCS", BLOCK_D, antenna_height_m=30)
    receivers = [TelemetryReceiver(n, f"Range {n}", *away(10 * n), 25) for n in (1, 2)]
    before = section_of("27.73", site, telemetry_receivers=receivers)
    agreement = evidence_for(before.checks[1], EvidenceKind.AGREEMENT)
    after = section_of("27.73", site, [agreement], telemetry_receivers=receivers)
    assert [check.result for check in after.checks] == ["clear", "clear", "flagged"]


@pytest.mark.parametrize(("ended_on", "blocks"), [(date(2010, 6, 2), 1), (date(2010, 6, 1), 0)])
def test_a_rule_that_an_administrator_has_ended_blocks_no_later_start(ended_on, blocks):
    site = make_site("WCS", BLOCK_A, GOLDSTONE)
    assert len(section_of("27.73", site, end_dates={"27.73": ended_on}).blockers) == blocks


@pytest.mark.parametrize(
    ("kilometres", "setting", "result"),
    [(118, 120, "flagged"), (122, 120, "clear"), (122, 125, "flagged")],
)
def test_a_site_near_a_border_is_flagged_and_not_blocked(kilometres, setting, result):
    site = make_site("WCS", BLOCK_A, away(kilometres, (49, -108), bearing=180))
    section = section_of("27.57", site, border_km=setting)
    assert {c.subject: c.result for c in section.checks} == {"Canada": result, "Mexico": "clear"}
    assert section.blockers == []


@pytest.mark.parametrize(
    ("service", "citations"),
    [("WCS", ["27.50(a)", "27.73", "27.57"]), ("700MHz", ["27.60", "27.57"])],
)
def test_each_service_gets_only_its_own_rules(service, citations):
    sections = assess(make_site(service, None), Surroundings())
    assert [section.text.citation for section in sections] == citations
