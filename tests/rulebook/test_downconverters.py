"""27.58, on both sides of every edge. The expected values are model-labelled."""

from datetime import date

import pytest

from rulebook.downconverters import RULE
from rulebook.facts import ComplaintFacts, InvalidFacts, Options
from rulebook.findings import Missing
from rulebook.network import Network
from tests.support.rulebook import ALPINE, BAYSIDE, CEDAR, away, complaint, names, station

MILL = station(("1999-03-15", 1000))
TODAY = station(("2026-06-01", 1000))
MATE = station(("1998-02-01", 20), id=2, licensee=BAYSIDE)


def assess(facts, *stations, **options):
    return RULE.assess(facts, Network(stations), Options(**options))


def states(finding):
    return {c.citation.removeprefix("27.58"): c.state for c in finding.checklist}


@pytest.mark.parametrize(("watts", "metres"), [(50, 99.97), (1000, 447.09), (2000, 632.28)])
def test_the_contour_is_where_free_space_flux_falls_to_minus_34_dbw(watts, metres):
    assert RULE.reach_m(watts) == pytest.approx(metres, abs=0.005)
    finding = assess(complaint("1999-07-01", metres), station(("1999-03-15", watts)))
    assert finding.candidates[0].flux_dbw_m2 == pytest.approx(-34, abs=0.001)


# fmt: off
EDGES = [
    # condition, received,    installed,    class,    W,    metres, ± m,  state,     outcome
    ("(a)(1)", "2002-02-19", "1997-05-01", "fixed",  1000, 100,    0,    "met",     "owed"),
    ("(a)(1)", "2002-02-20", "1997-05-01", "fixed",  1000, 100,    0,    "not_met", "not_owed"),
    ("(a)(2)", "2001-07-01", "1998-08-19", "fixed",  1000, 100,    0,    "met",     "owed"),
    ("(a)(2)", "2001-07-01", "1998-08-20", "fixed",  1000, 100,    0,    "not_met", "not_owed"),
    ("(a)(2)", "2001-07-01", None,         "fixed",  1000, 100,    0,    "unknown", "needs_facts"),
    ("(a)(2)", "2001-07-01", None,         "fixed",  1000, 900,    0,    "unknown", "not_owed"),
    ("(a)(3)", "2001-07-01", "1997-05-01", "fixed",  50,   50,     0,    "met",     "owed"),
    ("(a)(3)", "2001-07-01", "1997-05-01", "fixed",  49.9, 50,     0,    "not_met", "not_owed"),
    ("(a)(3)", "2001-07-01", "1997-05-01", "land",   1000, 100,    0,    "met",     "owed"),
    ("(a)(3)", "2001-07-01", "1997-05-01", "mobile", 1000, 100,    0,    "not_met", "not_owed"),
    ("(a)(4)", "2001-07-01", "1997-05-01", "fixed",  1000, 0,      0,    "met",     "owed"),
    ("(a)(4)", "2001-07-01", "1997-05-01", "fixed",  1000, 447.08, 0,    "met",     "owed"),
    ("(a)(4)", "2001-07-01", "1997-05-01", "fixed",  1000, 447.1,  0,    "not_met", "not_owed"),
    ("(a)(4)", "2001-07-01", "1997-05-01", "fixed",  1000, None,   0,    "unknown", "needs_facts"),
    ("(a)(4)", "2001-07-01", "1997-05-01", "fixed",  1000, 400,    47,   "met",     "owed"),
    ("(a)(4)", "2001-07-01", "1997-05-01", "fixed",  1000, 400,    48,   "unknown", "needs_facts"),
    ("(a)(4)", "2001-07-01", "1997-05-01", "fixed",  1000, 500,    53,   "unknown", "needs_facts"),
    ("(a)(4)", "2001-07-01", "1997-05-01", "fixed",  1000, 500,    52,   "not_met", "not_owed"),
    ("(a)(4)", "2001-07-01", "1997-05-01", "fixed",  1000, 9000,   9000, "unknown", "needs_facts"),
]

RIDGE = [("1997-10-01", 1000), ("1999-01-01", 500), ("1999-06-01", 800), ("2000-08-01", 0)]
WINDOWS = [
    # power history,                         received,     outcome
    ([("1999-03-15", 1000)],                 "1999-03-14", "not_owed"),     # not yet on the air
    ([("1999-03-15", 1000)],                 "1999-03-15", "owed"),
    ([("1999-03-15", 1000)],                 "2000-03-15", "owed"),         # the anniversary
    ([("1999-03-15", 1000)],                 "2000-03-16", "not_owed"),
    ([("2000-02-29", 1000)],                 "2001-02-28", "owed"),
    ([("2000-02-29", 1000)],                 "2001-03-01", "not_owed"),
    ([("1999-02-28", 1000)],                 "2000-02-29", "not_owed"),
    (RIDGE,                                  "1999-05-31", "not_owed"),     # a cut opens none
    (RIDGE,                                  "1999-06-01", "owed"),         # 500 to 800 W does
    ([*RIDGE, ("2000-10-01", 800)],          "2000-11-01", "not_owed"),     # back at the old power
    ([*RIDGE, ("2000-10-01", 801)],          "2000-11-01", "owed"),         # back above it
    ([("1998-01-01", 90), ("2000-01-01", 90)], "2000-06-01", "not_owed"),   # a repeated row
    ([("1998-01-01", 0), ("2000-01-01", 90)],  "2000-06-01", "owed"),       # built, then started
    ([("2000-01-01", 90), ("2000-03-01", 0)],  "2000-03-01", "not_owed"),   # silent that day
    ([("2000-01-01", 90), ("2000-03-01", 0), ("2000-04-01", 90)], "2000-05-01", "owed"),
    ([("2000-01-01", 90), ("2000-03-01", 40)], "2000-06-01", "not_owed"),   # now under 50 W
    ([("2000-01-01", 90), ("1998-01-01", 60)], "2000-06-01", "owed"),       # given out of order
    ([(None, 90)],                           "2000-06-01", "needs_facts"),
    ([(None, 90), ("1999-01-01", 80)],       "1999-12-31", "needs_facts"),
    ([(None, 90), ("1999-01-01", 80)],       "2000-01-01", "not_owed"),     # it has surely closed
    ([(None, 90), ("1999-01-01", 99)],       "1999-06-01", "owed"),
    ([],                                     "2000-06-01", "not_owed"),
]
# fmt: on


@pytest.mark.parametrize("row", EDGES, ids=str)
def test_each_condition_turns_at_its_edge(row):
    condition, received, installed, kind, watts, metres, doubt, state, outcome = row
    finding = assess(
        complaint(received, metres, installed=installed, uncertainty_m=doubt),
        station(("2001-06-01", watts), station_class=kind),
    )
    assert (states(finding)[condition], finding.outcome) == (state, outcome)


@pytest.mark.parametrize(("history", "received", "outcome"), WINDOWS, ids=str)
def test_a_window_runs_a_year_from_first_operation_or_a_rise(history, received, outcome):
    assert assess(complaint(received, 50), station(*history)).outcome == outcome


@pytest.mark.parametrize("bearing", range(0, 360, 45))
def test_a_point_on_the_contour_is_inside(bearing):
    assert assess(complaint("1999-07-01", RULE.reach_m(1000), bearing), MILL).outcome == "owed"


def test_a_pattern_on_file_does_not_shrink_a_wcs_contour():
    beam = station(("1999-03-15", 1000), directional=True, pattern=((0, 1), (90, 0.1)))
    assert assess(complaint("1999-07-01", 440), beam).outcome == "owed"


def test_a_contour_reaches_across_the_date_line():
    attu = station(("1999-03-15", 1000), at=(52.0, 179.999))
    facts = ComplaintFacts(date(1999, 7, 1), ALPINE, 52.0, -179.999, installed_on=date(1997, 1, 1))
    [candidate] = assess(facts, attu).candidates
    assert (round(candidate.distance_m), candidate.state) == (137, "met")


def test_the_sentences_give_the_real_figures():
    finding = assess(complaint("1999-07-01", 412), MILL)
    assert finding.headline == "Alpine Wireless must pay for the remedy."
    assert [condition.sentence for condition in finding.checklist] == [
        "Received on Jul 1, 1999.",
        "Installed on May 1, 1997.",
        "TX-1 is a fixed station and was at 1,000 W peak EIRP that day.",
        "The downconverter is 412 m from TX-1; the contour reaches 447 m at 1,000 W.",
        "Received inside the window that opened on Mar 15, 1999 with first operation and runs "
        "through Mar 15, 2000.",
    ]


def test_a_near_miss_shows_enough_decimals_to_be_believed():
    headline = assess(complaint("1999-07-01", 447.3), MILL).headline
    assert "447.30 m from TX-1, whose contour reaches only 447.09 m" in headline


def test_an_uncovered_complaint_is_explained_against_the_three_nearest():
    stations = [
        station(("1999-03-15", 1000), id=n, tower=n, at=away(metres, 270))
        for n, metres in enumerate([40_000, 900, 20_000, 5_000, 45_000], start=1)
    ]
    finding = assess(complaint("1999-07-01", 0), *stations)
    assert [c.station_id for c in finding.candidates] == [2, 4, 3]


def test_with_nothing_near_it_says_so_and_still_shows_the_dates():
    finding = assess(complaint("1999-07-01", 50_100), MILL)
    assert "no WCS transmitter is on file within 50 km" in finding.headline
    assert states(finding) == {"(a)(1)": "met", "(a)(2)": "met"}


class TestWithNoPosition:
    def test_only_the_receiving_licensees_transmitters_are_candidates(self):
        finding = assess(complaint("1999-07-01", None, licensee=BAYSIDE), MILL, MATE)
        assert ([c.name for c in finding.candidates], finding.outcome) == (["TX-2"], "not_owed")
        assert "A position may bring in others" in finding.notes[0]

    def test_a_few_are_listed_and_the_one_that_might_qualify_leads(self):
        old = [station(("1997-01-01", 1000), id=n, tower=n) for n in range(2, 200)]
        finding = assess(complaint("1999-07-01", None), *old, station(("1999-03-15", 90), id=900))
        assert (len(finding.candidates), finding.candidates[0].station_id) == (5, 900)

    def test_every_missing_fact_is_named(self):
        finding = assess(complaint("1999-07-01", None, installed=None), MILL)
        assert finding.missing == (Missing.POSITION, Missing.INSTALLED_ON)
        assert finding.parties == ()


class TestSharing:
    @pytest.mark.parametrize(
        ("mate", "responsible"),
        [
            (MATE, ["Alpine", "Bayside"]),
            (station(("1998-02-01", 900), id=2, licensee=BAYSIDE, station_class="mobile"), []),
            (station(("1999-07-02", 900), id=2, licensee=BAYSIDE), []),
            (station(("1999-03-15", 900), id=2, licensee=BAYSIDE, service="FM"), []),
            (station(("1998-02-01", 900), id=2, licensee=BAYSIDE, tower=2), []),
            (station(("1999-03-15", 900), id=2, licensee=BAYSIDE, tower=2), ["Alpine", "Bayside"]),
        ],
        ids=["weak and old", "mobile", "not yet on", "FM", "old next door", "new next door"],
    )
    def test_who_shares_with_a_qualifying_transmitter(self, mate, responsible):
        finding = assess(complaint("1999-07-01", 300), MILL, mate)
        assert names(finding.responsible) == (responsible or ["Alpine"])

    def test_a_crowded_tower_lists_everyone_who_pays(self):
        crowd = [station(("1998-02-01", 20), id=n, licensee=CEDAR) for n in range(2, 30)]
        assert len(assess(complaint("1999-07-01"), MILL, *crowd).sharing) == 29

    def test_an_offender_on_a_qualifying_tower_pays_all_whatever_its_own_power(self):
        finding = assess(complaint("1999-07-01", 300, offender_id=2), MILL, MATE)
        assert names(finding.responsible) == ["Bayside"]
        assert finding.shutdown_binds

    @pytest.mark.parametrize(("on", "outcome"), [("1997-01-01", "not_owed"), (None, "needs_facts")])
    def test_an_offender_elsewhere_is_judged_on_its_tower_alone(self, on, outcome):
        other = station((on, 900), id=2, licensee=BAYSIDE, tower=2)
        finding = assess(complaint("1999-07-01", offender_id=2), MILL, other)
        assert (finding.outcome, finding.shutdown_binds) == (outcome, False)
        assert [c.station_id for c in finding.candidates] == [2]

    def test_an_offender_narrows_the_question_even_with_no_position(self):
        facts = complaint("1999-07-01", None, licensee=CEDAR, offender_id=2)
        assert assess(facts, MILL, MATE).outcome == "needs_facts"

    @pytest.mark.parametrize(
        ("offender", "message"),
        [(1, "TX-1 was off the air on Mar 14, 1999"), (3, "TX-3 is in the FM"), (9, "not among")],
    )
    def test_an_impossible_offender_is_an_input_error(self, offender, message):
        broadcaster = station(("1990-01-01", 900), id=3, service="FM")
        with pytest.raises(InvalidFacts, match=message) as refusal:
            assess(complaint("1999-03-14", offender_id=offender), MILL, MATE, broadcaster)
        assert refusal.value.field == "offender_id"

    def test_in_a_batch_that_error_belongs_to_its_row(self):
        rows = [complaint("1999-03-14", offender_id=1), complaint("1999-03-15", offender_id=1)]
        bad, good = RULE.assess_many(rows, Network([MILL]))
        assert (type(bad), good.outcome) == (InvalidFacts, "owed")


class TestAfterParagraphARanOut:
    facts = complaint("2026-09-01", 300, installed="2019-04-01")

    def test_one_sentence_says_so_and_the_rest_is_still_shown(self):
        finding = assess(self.facts, TODAY)
        assert finding.headline == (
            "Nobody owes a remedy, because 27.58(a) has run out: it applies only to complaints "
            "received before Feb 20, 2002."
        )
        assert list(states(finding).values()) == ["not_met", "not_met", "met", "met", "met"]
        assert "can adopt a voluntary policy" in finding.notes[0]
        assert (finding.parties, names(finding.invitable)) == ((), ["Alpine"])

    def test_a_policy_covers_the_case_and_binds_nobody_else(self):
        finding = assess(self.facts, TODAY, MATE, policy_licensee_ids={ALPINE, CEDAR})
        assert (finding.outcome, finding.responsible) == ("not_owed", ())
        assert (names(finding.payers), names(finding.invitable)) == (["Alpine"], ["Bayside"])
        assert finding.headline.endswith("; Alpine Wireless covers the case voluntarily.")
        assert finding.notes == (
            "Bayside Broadband is not bound by a voluntary policy, and can be invited to join.",
        )
        assert not finding.shutdown_binds

    def test_a_licensee_that_joins_one_case_covers_it(self):
        facts = complaint("2026-09-01", joined_ids={BAYSIDE})
        finding = assess(facts, TODAY, MATE, policy_licensee_ids={ALPINE})
        assert names(finding.covering) == ["Alpine", "Bayside"]

    @pytest.mark.parametrize(("received", "metres"), [("2026-09-01", 448), ("2027-06-02", 100)])
    def test_a_policy_waives_the_two_dates_and_nothing_else(self, received, metres):
        finding = assess(complaint(received, metres), TODAY, policy_licensee_ids={ALPINE})
        assert (finding.covering, finding.invitable) == ((), ())

    def test_a_policy_that_might_cover_asks_for_the_position(self):
        finding = assess(complaint("2026-09-01", None), TODAY, policy_licensee_ids={ALPINE})
        assert (finding.outcome, finding.missing) == ("not_owed", (Missing.POSITION,))
        assert assess(complaint("2026-09-01", None), TODAY).missing == ()


class TestAnEndDate:
    def test_it_bars_complaints_from_that_day(self):
        finding = assess(complaint("1999-07-01"), MILL, ended_on=date(1999, 7, 1))
        assert finding.headline.endswith("27.58 is recorded as ended from Jul 1, 1999.")
        assert states(finding)[""] == "not_met"

    def test_it_leaves_an_earlier_finding_exactly_as_it_was(self):
        facts = complaint("1999-07-01")
        assert assess(facts, MILL, ended_on=date(1999, 7, 2)) == assess(facts, MILL)

    def test_it_does_not_end_a_voluntary_policy(self):
        options = {"ended_on": date(2026, 2, 10), "policy_licensee_ids": {ALPINE}}
        assert names(assess(complaint("2026-09-01"), TODAY, **options).covering) == ["Alpine"]


@pytest.mark.parametrize(
    ("opened", "received", "metres", "noted"),
    [
        ("1999-03-18", "2000-03-20", 100, True),  # closed on Saturday, received on Monday
        ("1999-03-18", "2000-03-21", 100, False),  # Tuesday
        ("1999-03-17", "2000-03-20", 100, False),  # closed on Friday
        ("1999-07-04", "2000-07-05", 100, True),  # closed on Independence Day
        ("1999-09-02", "2000-09-05", 100, True),  # a weekend, then Labor Day
        ("1999-03-18", "2000-03-20", 900, False),  # outside the contour anyway
        ("2025-03-14", "2026-03-16", 100, False),  # the rule has run out anyway
    ],
)
def test_a_day_off_extends_nothing_but_is_noted_where_it_matters(opened, received, metres, noted):
    finding = assess(complaint(received, metres), station((opened, 1000)))
    assert finding.outcome == "not_owed"
    assert any("weekend day or federal holiday" in note for note in finding.notes) == noted
