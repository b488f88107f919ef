"""73.318, on both sides of every edge. The expected values are model-labelled."""

from datetime import date

import pytest

from rulebook.facts import InvalidFacts, Options
from rulebook.findings import Missing
from rulebook.fm_blanketing import RULE
from rulebook.geodesy import distance_m
from rulebook.network import Network
from tests.support.rulebook import ALPINE, BAYSIDE, CEDAR, SITE, complaint, names, station

KW = 1000
NEW = ("2026-03-01", 100 * KW, "program_tests")
OLD = ("1990-01-01", 100 * KW, "program_tests")
BEAM = ((0, 1.0), (90, 0.5), (180, 0.25), (270, 0.5))


def fm(*history, **fields):
    return station(*history, service="FM", **fields)


def assess(facts, *stations, **options):
    return RULE.assess(facts, Network(stations), Options(**options))


@pytest.mark.parametrize(("kilowatts", "metres"), [(0.1, 124.59), (1, 394), (100, 3940)])
def test_the_radius_is_394_m_times_the_root_of_the_kilowatts(kilowatts, metres):
    assert RULE.reach_m(kilowatts * KW) == pytest.approx(metres, abs=0.005)


# fmt: off
CASES = [
    # history,                                      received,     metres, outcome
    ([NEW],                                         "2026-06-01", 3940,   "owed"),
    ([NEW],                                         "2026-06-01", 3941,   "not_owed"),
    ([NEW],                                         "2026-02-28", 100,    "not_owed"),
    ([NEW],                                         "2026-03-01", 100,    "owed"),
    ([NEW],                                         "2027-03-01", 100,    "owed"),
    ([NEW],                                         "2027-03-02", 100,    "assistance_only"),
    ([NEW],                                         "2060-01-01", 100,    "assistance_only"),
    ([NEW],                                         "2027-03-02", 3941,   "not_owed"),
    ([NEW],                                         "2026-06-01", None,   "needs_facts"),
    ([OLD],                                         "2026-06-01", None,   "needs_facts"),
    ([("2026-03-01", KW)],                          "2026-06-01", 100,    "owed"),
    ([OLD, ("2026-03-01", 100 * KW, "new_antenna")], "2026-06-01", 100,   "owed"),
    ([OLD, ("2026-03-01", KW, "program_tests")],    "2026-06-01", 100,    "owed"),
    ([OLD, ("2026-03-01", 101 * KW)],               "2026-06-01", 100,    "assistance_only"),
    ([OLD, ("2026-03-01", 0)],                      "2026-06-01", 100,    "not_owed"),
    ([("1985-01-01", KW, "program_tests")],         "1985-06-01", 100,    "owed"),
    ([("1984-12-31", KW, "program_tests")],         "1985-06-01", 100,    "assistance_only"),
    ([("1984-06-01", KW, "program_tests")],         "1984-12-31", 100,    "not_owed"),
    ([(None, KW)],                                  "2026-06-01", 394,    "needs_facts"),
    ([(None, KW)],                                  "2026-06-01", 395,    "not_owed"),
    ([(None, KW), ("2026-03-01", KW, "new_antenna")], "2026-06-01", 100,  "owed"),
    ([(None, KW), ("2020-03-01", KW, "new_antenna")], "2026-06-01", 100,  "assistance_only"),
]

NEWCOMERS = [
    # windows opened for Alpine, Bayside and Cedar, all on one tower;  who pays on 2026-09-01
    (("1990-01-01", "1995-01-01", "2026-08-01"), ["Cedar"]),
    (("1990-01-01", "2026-07-02", "2026-08-01"), ["Bayside", "Cedar"]),   # 30 days apart
    (("1990-01-01", "2026-07-01", "2026-08-01"), ["Cedar"]),              # 31 days apart
    (("2026-06-10", "2026-07-05", "2026-08-01"), ["Bayside", "Cedar"]),   # it does not chain
    (("2026-08-01", "2026-08-01", "2026-08-01"), ["Alpine", "Bayside", "Cedar"]),
    (("2026-01-01", "1995-01-01", "2026-09-02"), ["Alpine"]),             # Cedar is yet to come
    (("2025-08-31", "2025-09-01", "1995-01-01"), ["Bayside"]),            # Alpine's year is over
]
# fmt: on


@pytest.mark.parametrize(("history", "received", "metres", "outcome"), CASES, ids=str)
def test_the_contour_and_the_window_decide(history, received, metres, outcome):
    assert assess(complaint(received, metres, installed=None), fm(*history)).outcome == outcome


def tower_of(*opened):
    return [fm((on, 10 * KW), id=n, licensee=n) for n, on in enumerate(opened, start=1)]


@pytest.mark.parametrize(("opened", "payers"), NEWCOMERS, ids=str)
def test_the_newcomer_pays_and_those_that_came_with_it_share(opened, payers):
    assert names(assess(complaint("2026-09-01"), *tower_of(*opened)).responsible) == payers


def test_how_close_counts_as_together_is_a_setting():
    tower = tower_of("2026-07-01", "2026-08-01")
    assert len(assess(complaint("2026-09-01"), *tower, newcomer_days=31).responsible) == 2


def test_a_newcomer_whose_contour_falls_short_relieves_nobody():
    weak = fm(("2026-08-01", 100), id=2, licensee=BAYSIDE)
    assert names(assess(complaint("2026-09-01", 500), fm(NEW), weak).responsible) == ["Alpine"]


def test_each_tower_has_its_own_newcomer():
    other = fm(("2026-08-01", KW), id=2, licensee=BAYSIDE, tower=2)
    assert len(assess(complaint("2026-09-01"), fm(NEW), other).responsible) == 2


@pytest.mark.parametrize(("offender", "payer"), [(3, "Cedar"), (2, "Bayside"), (1, "Cedar")])
def test_an_offender_pays_all_if_it_qualifies_and_else_the_newcomer_does(offender, payer):
    tower = tower_of("1990-01-01", "2026-01-01", "2026-08-01")
    finding = assess(complaint("2026-09-01", offender_id=offender), *tower)
    assert (names(finding.responsible), finding.shutdown_binds) == ([payer], False)


@pytest.mark.parametrize("history", [NEW, OLD, (None, KW)])
@pytest.mark.parametrize("exclusion", RULE.exclusions)
def test_nothing_is_owed_on_an_excluded_complaint(exclusion, history):
    facts = complaint("2026-06-01", exclusion=exclusion)
    finding = assess(facts, fm(history), policy_licensee_ids={ALPINE})
    assert (finding.outcome, finding.parties) == ("not_owed", ())
    assert RULE.exclusions[exclusion].lower() in finding.headline.lower()


def test_an_unknown_exclusion_is_an_input_error():
    with pytest.raises(InvalidFacts, match="'rain' is not an exclusion"):
        assess(complaint("2026-06-01", exclusion="rain"), fm(NEW))


@pytest.mark.parametrize(
    ("bearing", "reach"), [(0, 3940), (90, 1970), (180, 985), (45, 2955), (315, 2955)]
)
def test_a_directional_antenna_reaches_as_far_as_its_field_on_that_bearing(bearing, reach):
    beam = fm(NEW, directional=True, pattern=BEAM)
    assert assess(complaint("2026-06-01", reach - 1, bearing), beam).outcome == "owed"
    assert assess(complaint("2026-06-01", reach + 1, bearing), beam).outcome == "not_owed"


def test_the_drawn_contour_follows_the_pattern():
    ring = RULE.contour(fm(NEW, pattern=BEAM), date(2026, 6, 1)).outline()
    assert [round(distance_m(*SITE, *ring[n])) for n in (0, 30, 60)] == [3940, 1970, 985]


@pytest.mark.parametrize(("doubt", "outcome"), [(20, "not_owed"), (300, "needs_facts")])
def test_an_uncertain_position_in_a_null_may_lie_in_the_lobe_beside_it(doubt, outcome):
    notched = fm(NEW, pattern=((80, 1.0), (85, 0.1), (95, 0.1), (100, 1.0)))
    assert assess(complaint("2026-06-01", 1500, uncertainty_m=doubt), notched).outcome == outcome


def test_with_no_pattern_on_file_the_maximum_is_used_and_it_says_so():
    finding = assess(complaint("2026-06-01", 3900, 180), fm(NEW, directional=True))
    assert finding.outcome == "owed"
    assert "maximum ERP was used" in finding.notes[0]


def test_an_unknown_on_air_date_is_named_as_the_missing_fact():
    finding = assess(complaint("2026-06-01"), fm(OLD), fm((None, KW), id=2))
    assert (finding.outcome, finding.missing) == ("needs_facts", (Missing.ON_AIR_DATE,))


def test_an_undated_neighbour_is_noted_beside_a_station_that_owes():
    finding = assess(complaint("2026-06-01"), fm(NEW), fm((None, KW), id=2, licensee=CEDAR))
    assert names(finding.responsible) == ["Alpine"]
    assert finding.notes == ("Facts are missing for TX-2, which could change who pays.",)


def test_help_is_owed_by_each_station_that_covers_the_receiver_and_costs_are_not_shared():
    stations = (fm(OLD), fm(OLD, id=2, licensee=BAYSIDE), fm((NEW[0], 100), id=3, licensee=CEDAR))
    finding = assess(complaint("2026-06-01", 1000), *stations)
    assert (names(finding.parties), finding.payers) == (["Alpine", "Bayside"], ())
    named = assess(complaint("2026-06-01", 1000, offender_id=2), *stations)
    assert names(named.assisting) == ["Bayside"]


def test_the_letter_of_advice_says_where_the_station_is_and_what_to_try():
    opening, *rest = RULE.advice_letter(assess(complaint("2026-06-01", 1200, 45), fm(OLD)))
    assert "about 1,200 m to the southwest of you" in opening
    assert "technical help" in opening
    assert any("FM trap" in paragraph for paragraph in rest)


def test_the_letter_tells_someone_who_is_owed_a_remedy_to_buy_nothing():
    assert "cost you nothing" in RULE.advice_letter(assess(complaint("2026-06-01"), fm(NEW)))[0]


def test_an_fm_finding_speaks_of_nothing_from_the_wcs_rule():
    finding = assess(complaint("2026-06-01"), fm(NEW))
    words = " ".join(f"{c.label} {c.sentence}" for c in finding.checklist)
    assert "100 kW" in words
    assert not any(word in words for word in ("EIRP", "downconverter", "27.58"))
