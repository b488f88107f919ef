"""What must hold for any network, under either rule."""

import json
import random
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from rulebook.batch import ComplaintBatch
from rulebook.engine import INVALID, OUTCOMES
from rulebook.facts import ComplaintFacts, InvalidFacts, Options
from rulebook.findings import Finding
from rulebook.geodesy import distance_m
from rulebook.network import NEAREST, NEAREST_WITHIN_M, Network
from rulebook.registry import COMPLAINT_RULES
from tests.support.rulebook import ALPINE, away, complaint, station

OPTIONS = Options(policy_licensee_ids={ALPINE})
ORIGINS = [(39.1, -94.6), (52.0, 179.995)]


def some_day(rng):
    return date(1999, 1, 1) + timedelta(days=rng.randrange(1400))


def some_stations(rng, rule, origin):
    towers = [away(rng.choice([800, 3000, 60_000]) * rng.random(), rng.random() * 360, origin)
              for _ in range(12)]  # fmt: skip
    for number in range(1, 31):
        tower = rng.randrange(len(towers))
        days = [str(some_day(rng)) for _ in range(rng.randint(1, 4))]
        if rng.random() < 0.1:
            days[0] = None
        yield station(
            *(
                (on, rng.choice([0, 20, 50, 800, 2000]), rng.choice(["", *rule.window_events]))
                for on in days
            ),
            id=number,
            licensee=rng.randint(1, 3),
            tower=tower,
            at=away(rng.choice([0, 30]), rng.random() * 360, towers[tower]),
            service=rule.service,
            station_class=rng.choice(["fixed", "fixed", "land", "mobile"]),
            pattern=rng.choice([(), (), ((0, 1.0), (120, 0.3), (240, 0.8))]),
        )


def some_complaint(rng, stations):
    near = rng.choice(stations)
    metres = rng.choice([300, 700, 30_000]) * rng.random()
    position = away(metres, rng.random() * 360, (near.latitude, near.longitude))
    return ComplaintFacts(
        some_day(rng),
        rng.randint(1, 3),
        *(position if rng.random() < 0.9 else (None, None)),
        uncertainty_m=rng.choice([None, None, None, 40, 400]),
        installed_on=rng.choice([None, date(1999, 1, 1), *[date(1997, 1, 1)] * 4]),
        exclusion=rng.choice(["booster", *[""] * 9]),
        offender_id=near.id if rng.random() < 0.15 else None,
    )


@pytest.fixture(
    scope="module",
    params=[(citation, seed) for citation in COMPLAINT_RULES for seed in range(2)],
    ids=str,
)
def world(request):
    citation, seed = request.param
    rule, rng = COMPLAINT_RULES[citation], random.Random(seed)
    stations = list(some_stations(rng, rule, ORIGINS[seed]))
    complaints = [some_complaint(rng, stations) for _ in range(300)]
    network = Network(stations)
    answers = rule.assess_many(complaints, network, OPTIONS)
    found = [(c, f) for c, f in zip(complaints, answers, strict=True) if isinstance(f, Finding)]
    assert {"owed", "not_owed", "needs_facts"} <= {finding.outcome for _, finding in found}
    return rule, network, found


def test_one_complaint_gets_the_finding_that_it_gets_in_a_batch(world):
    rule, network, found = world
    for facts, finding in found:
        assert rule.assess(facts, network, OPTIONS) == finding


def test_the_arrays_give_the_outcomes_of_the_findings(world):
    rule, network, found = world
    complaints = [facts for facts, _ in found] + [complaint("1999-01-01", offender_id=999)]
    *codes, last = rule.outcomes(ComplaintBatch.of(complaints), network, OPTIONS)
    assert [OUTCOMES[code] for code in codes] == [finding.outcome for _, finding in found]
    assert last == INVALID


def needed_for(facts, rule, stations):
    """The stations that the docstring of Network asks a caller for."""
    if facts.offender_id:
        tower = next(s.tower_id for s in stations if s.id == facts.offender_id)
        return [s for s in stations if s.tower_id == tower]
    if facts.latitude is None:
        return [s for s in stations if s.licensee_id == facts.licensee_id]
    far = {
        s: distance_m(s.latitude, s.longitude, facts.latitude, facts.longitude) for s in stations
    }
    towers = {
        s.tower_id
        for s in stations
        if far[s]
        <= rule.reach_m(max(step.watts for step in s.history)) + (facts.uncertainty_m or 0)
    }
    nearest = sorted((s for s in stations if far[s] <= NEAREST_WITHIN_M), key=far.get)[:NEAREST]
    return [s for s in stations if s.tower_id in towers or s in nearest]


def test_the_stations_that_a_caller_must_supply_are_enough_in_any_order(world):
    rule, network, found = world
    for facts, finding in found[:150]:
        few = needed_for(facts, rule, list(network.stations.values()))
        assert rule.assess(facts, Network(reversed(few)), OPTIONS) == finding


def test_a_stored_finding_reads_back_whole(world):
    for _, finding in world[2]:
        stored = json.loads(json.dumps(finding.as_dict(), allow_nan=False))
        assert stored == finding.as_dict()
        restored = Finding.from_dict(stored)
        assert restored == finding
        assert all(c.sentence.endswith(".") for c in restored.checklist)


def test_owed_agrees_with_a_plain_reading_of_each_station(world):
    rule, network, found = world
    for facts, finding in found:
        if facts.latitude is None or facts.uncertainty_m or facts.offender_id:
            continue
        round_ones = [s for s in network.stations.values() if not rule.pattern(s)]
        qualifying = {
            s.id
            for s in round_ones
            if (watts := s.watts_on(facts.received_on))
            and rule.is_eligible(s, watts)
            and any(facts.received_on in window for window in rule.windows(s))
            and distance_m(s.latitude, s.longitude, facts.latitude, facts.longitude)
            <= rule.reach_m(watts)
        }
        met = {c.station_id for c in finding.candidates if c.state == "met" and not c.pattern}
        assert met == qualifying
        all_met = all(condition.state == "met" for condition in finding.checklist)
        assert (finding.outcome == "owed") == (all_met and bool(finding.candidates))


def test_moving_a_receiver_closer_never_undoes_a_remedy(world):
    rule, network, found = world
    for facts, finding in found:
        if finding.outcome == "owed" and not facts.uncertainty_m:
            c = finding.candidates[0]
            at = away(c.distance_m / 2, c.bearing_deg, (c.latitude, c.longitude))
            closer = replace(facts, latitude=at[0], longitude=at[1])
            assert rule.assess(closer, network, OPTIONS).outcome == "owed"


def test_forgetting_a_fact_never_counts_as_a_failure(world):
    rule, network, found = world
    for facts, finding in found:
        if finding.outcome != "not_owed":
            doubt = (facts.uncertainty_m or 0) + 500
            vaguer = replace(facts, installed_on=None, uncertainty_m=doubt)
            assert rule.assess(vaguer, network, OPTIONS).outcome != "not_owed"


def test_each_outcome_has_its_own_kind_of_party(world):
    for _, finding in world[2]:
        assert bool(finding.responsible) == (finding.outcome == "owed")
        assert bool(finding.assisting) == (finding.outcome == "assistance_only")
        assert finding.missing or finding.outcome != "needs_facts"
        assert {c.licensee for c in finding.sharing} == set(finding.payers)


@pytest.mark.parametrize("rule", COMPLAINT_RULES.values(), ids=COMPLAINT_RULES)
def test_an_empty_network_or_batch_is_no_error(rule):
    rows = [complaint("2000-01-01"), complaint("2000-01-01", None)]
    assert [f.outcome for f in rule.assess_many(rows, Network([]))] == ["not_owed"] * 2
    assert rule.assess_many([], Network([])) == []
    with pytest.raises(InvalidFacts):
        rule.assess(complaint("2000-01-01", offender_id=1), Network([]))


def test_columns_of_dates_make_the_same_batch_as_facts():
    rows = [complaint("1999-07-01"), complaint("2000-02-29", None, installed=None)]
    expected = ComplaintBatch.of(rows)
    batch = ComplaintBatch.from_arrays(
        received_on=["1999-07-01", "2000-02-29"],
        licensee_id=ALPINE,
        latitude=expected.latitude,
        longitude=expected.longitude,
        installed_on=["1997-05-01", "NaT"],
    )
    for column in ComplaintBatch.__slots__:
        np.testing.assert_array_equal(getattr(batch, column), getattr(expected, column))
