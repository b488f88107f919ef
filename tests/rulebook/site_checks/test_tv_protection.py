from dataclasses import replace
from datetime import date

import pytest

from rulebook.site_checks import tv_tables
from rulebook.site_checks.facts import EvidenceKind, TvStation
from rulebook.site_checks.tv_exposure import channels_to_protect, exposures
from tests.support.site_checks import away, evidence_for, make_site, section_of

CHANNEL_54, CHANNEL_62 = (710, 716), (758, 763)
MOBILES_IN_67 = {"mobile_lower_mhz": 788, "mobile_upper_mhz": 793}
ANALOG, DTV = False, True


def site(band=CHANNEL_62, erp_w=1000, haat_m=30, **facts):
    return make_site("700MHz", band, erp_w=erp_w, haat_m=haat_m, **facts)


def station(channel, digital, kilometres):
    return TvStation(7, "KXMP", channel, digital, *away(kilometres))


def check(the_site, the_station, evidence=()):
    (found,) = section_of("27.60", the_site, evidence, tv_stations=[the_station]).checks
    return found


def test_the_rules_own_example_protects_six_channels():
    assert channels_to_protect(site(**MOBILES_IN_67)) == [61, 62, 63, 66, 67, 68]


@pytest.mark.parametrize(
    ("band", "channels"),
    [
        ((698, 704), [51, 52, 53]),
        ((698, 704.1), [51, 52, 53, 54]),
        ((692, 698), []),
        ((763, 775), []),
        ((762.9, 775), [61, 62, 63]),
        ((763, 775.1), [63, 64, 65]),
        ((793, 805), []),
        ((805, 806), [68]),
    ],
)
def test_the_channels_to_protect_follow_the_band(band, channels):
    assert channels_to_protect(site(band)) == channels


@pytest.mark.parametrize(
    ("band", "channel", "digital", "required_db"),
    [
        ((740, 746), 59, ANALOG, 40),
        ((740, 746), 59, DTV, 23),
        ((746, 752), 60, ANALOG, 40),
        ((746, 752), 60, DTV, 17),
        ((746, 752), 59, ANALOG, 0),
        ((746, 752), 61, DTV, -23),
    ],
)
def test_the_required_ratio(band, channel, digital, required_db):
    (exposure,) = exposures(site(band), station(channel, digital, 150), 150)
    assert exposure.required_db == required_db


@pytest.mark.parametrize(
    ("table", "kilometres", "haat_m", "erp_w"),
    [
        ("B", 144.99, 15, 0),
        ("B", 145, 15, 175),
        ("B", 145, -40, 175),
        ("B", 145, 76, 50),
        ("B", 145, 76.1, 0),
        ("B", 176.99, 61, 325),
        ("B", 177, 61, 500),
        ("B", 177, 61.01, 425),
        ("B", 185, 15, 1000),
        ("B", 208.99, 152.5, 725),
        ("B", 280, 152.5, 1000),
        ("B", 280, 152.6, 0),
        ("E", 95.99, 15, 0),
        ("E", 96, 122, 50),
        ("E", 96, 122.1, 0),
        ("E", 107.99, 152.5, 750),
        ("E", 108, 152.5, 1000),
    ],
)
def test_the_tables_round_distance_down_and_height_up(table, kilometres, haat_m, erp_w):
    assert tv_tables.base_erp_w(getattr(tv_tables, f"TABLE_{table}"), kilometres, haat_m) == erp_w


@pytest.mark.parametrize("table", [tv_tables.TABLE_B, tv_tables.TABLE_E])
def test_no_table_allows_more_for_being_nearer_or_higher(table):
    rows = [table[kilometres] for kilometres in sorted(table, reverse=True)]
    for line in [*rows, *zip(*rows, strict=True)]:
        assert list(line) == sorted(line, reverse=True)


@pytest.mark.parametrize(
    ("facts", "channel", "digital", "kilometres", "result"),
    [
        ({"erp_w": 700}, 62, ANALOG, 177.01, "clear"),
        ({"erp_w": 701}, 62, ANALOG, 177.01, "needs_study"),
        ({"erp_w": 700}, 62, ANALOG, 176.99, "needs_study"),
        ({}, 62, DTV, 210, "clear"),
        ({"band": CHANNEL_54}, 54, ANALOG, 210, "clear"),
        ({"band": CHANNEL_54}, 54, DTV, 210, "needs_study"),
        ({"band": CHANNEL_54}, 55, DTV, 96.01, "clear"),
        ({"haat_m": 152.5}, 62, ANALOG, 210, "clear"),
        ({"haat_m": 152.6}, 62, ANALOG, 210, "needs_study"),
        ({"haat_m": None}, 62, ANALOG, 210, "needs_study"),
        ({"erp_w": None}, 62, ANALOG, 210, "needs_study"),
        ({}, 63, ANALOG, 96.01, "clear"),
        ({}, 63, ANALOG, 95.99, "needs_study"),
        ({"station_class": "land"}, 63, ANALOG, 145.01, "clear"),
        ({"station_class": "land"}, 63, ANALOG, 144.99, "needs_study"),
        (MOBILES_IN_67, 63, ANALOG, 144.99, "needs_study"),
        (MOBILES_IN_67, 68, ANALOG, 145.01, "clear"),
        (MOBILES_IN_67, 68, ANALOG, 144.99, "needs_study"),
        ({**MOBILES_IN_67, "mobile_erp_w": 25}, 67, ANALOG, 177.01, "clear"),
        ({**MOBILES_IN_67, "mobile_erp_w": 25}, 67, ANALOG, 176.99, "needs_study"),
        (MOBILES_IN_67, 67, ANALOG, 250, "needs_study"),
        ({"station_class": "control", "erp_w": 200}, 62, ANALOG, 209.01, "clear"),
        ({"station_class": "control", "erp_w": 200}, 62, ANALOG, 208.99, "needs_study"),
        ({"station_class": "control", "erp_w": 201}, 62, ANALOG, 250, "needs_study"),
        ({"station_class": "mobile", "erp_w": 5}, 62, ANALOG, 161.01, "clear"),
        ({"station_class": "mobile", "erp_w": 5}, 62, ANALOG, 160.99, "needs_study"),
        ({"station_class": "mobile", "erp_w": 30}, 61, ANALOG, 96.51, "clear"),
        ({"station_class": "mobile", "erp_w": 30}, 61, ANALOG, 96.49, "needs_study"),
        # Too high for the tables: 1 kW falls to 64 dBµV/m 139.96 km outside the contour.
        ({"haat_m": 300}, 63, ANALOG, 228.5, "clear"),
        ({"haat_m": 300}, 63, ANALOG, 228.4, "needs_study"),
    ],
)
def test_cases_on_both_sides_of_every_edge(facts, channel, digital, kilometres, result):
    assert check(site(**facts), station(channel, digital, kilometres)).result == result


def test_the_figures_show_the_ratio_the_table_and_the_free_space_margin():
    figures = dict(check(site(), station(62, ANALOG, 188.5)).figures)
    assert figures == {
        "Required D/U": "40 dB, co-channel",
        "By the tables": "Table B allows 1,000 W ERP, and the plan has 1,000 W",
        "At the 88.5 km contour": "64 dBµV/m desired; 66.9 dBµV/m in free space",
        "D/U margin": "-42.9 dB",
    }


@pytest.mark.parametrize(("field_dbu", "result"), [(18, "clear"), (18.1, "needs_study")])
def test_an_engineers_field_strength_replaces_the_free_space_bound(field_dbu, result):
    plan, tv = site(CHANNEL_54), station(54, DTV, 150)
    entered = evidence_for(check(plan, tv), EvidenceKind.FIELD_STRENGTH, field_dbu)
    assert check(plan, tv, [entered]).result == result


def test_no_field_strength_clears_a_site_inside_the_contour():
    plan, tv = site(), station(63, DTV, 88)
    before = check(plan, tv)
    assert EvidenceKind.FIELD_STRENGTH not in before.accepts
    after = check(plan, tv, [evidence_for(before, EvidenceKind.FIELD_STRENGTH, -50)])
    assert after.result == "needs_study"
    assert "the site is inside the 88.5 km contour" in after.sentence


@pytest.mark.parametrize(
    "kind", [EvidenceKind.STUDY, EvidenceKind.CONSENT, EvidenceKind.FIELD_STRENGTH]
)
def test_evidence_clears_only_the_facts_that_it_was_given_for(kind):
    plan, tv = site(), station(62, ANALOG, 100)
    given = [evidence_for(check(plan, tv), kind, 0 if kind == "field_strength" else None)]
    assert check(plan, tv, given).result == "clear"
    assert check(replace(plan, start_on=date(2011, 1, 1)), tv, given).result == "clear"
    assert check(replace(plan, erp_w=1001), tv, given).result == "needs_study"
    assert check(plan, station(62, ANALOG, 99), given).result == "needs_study"


@pytest.mark.parametrize(
    ("start_on", "blocks"), [(date(2024, 3, 3), True), (date(2024, 3, 4), False)]
)
def test_the_check_is_advisory_from_the_day_the_section_was_removed(start_on, blocks):
    section = section_of("27.60", site(start_on=start_on), tv_stations=[station(62, ANALOG, 50)])
    assert section.checks[0].result == "needs_study"
    assert (bool(section.blockers), section.advisory) == (blocks, not blocks)


@pytest.mark.parametrize(
    ("band", "stations", "result", "words"),
    [
        (None, [station(62, ANALOG, 50)], "needs_study", "Give the plan's band"),
        (CHANNEL_62, [], "needs_study", "None is on file"),
        ((764, 770), [], "clear", "outside this section's bands"),
        (CHANNEL_62, [station(60, ANALOG, 50)], "clear", "No station on file"),
        (CHANNEL_62, [station(62, ANALOG, 300.1)], "clear", "within 300 km"),
        (CHANNEL_62, [station(62, ANALOG, 299.9)], "clear", "299.9 km away"),
    ],
)
def test_having_nothing_to_check_is_explained(band, stations, result, words):
    (found,) = section_of("27.60", site(band), tv_stations=stations).checks
    assert found.result == result
    assert words in found.sentence
