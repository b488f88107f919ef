"""Bayside gets the same answer with and without something of Alpine's that it may not see."""

import re
from datetime import date

import pytest
from django.db import transaction

from accounts.models import User
from complaints.services.agreements import add_agreement
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from stations.models.sites import PowerChange, Tower, Transmitter
from stations.services.power import settle
from stations.services.towers import correct_tower, remove_tower
from tests.support.cases import log_case
from tests.support.people import api_of, client_of, make_licensee
from tests.support.stations import make_tower, make_transmitter

NEXT_YEAR = date(2027, 3, 1)
HEADER = "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w"


def assert_unmoved(ask, hide):
    """Returns the answer. Each asking is undone, so that it may write."""

    def answer():
        with transaction.atomic():
            found = ask()
            transaction.set_rollback(True)
        return found

    without = answer()
    hide()
    assert answer() == without
    return without


def said(*answers):
    """New ids and CSRF tokens differ from one asking to the next."""
    texts = (re.sub(r'\w{64}|"id":\d+', "", answer.getvalue().decode()) for answer in answers)
    return [(answer.status_code, text) for answer, text in zip(answers, texts, strict=True)]


def plan_power(transmitter, day, watts):
    PowerChange.objects.create(transmitter=transmitter, effective_date=day, watts=watts)
    settle(transmitter, list(transmitter.power_changes.all()))


@pytest.fixture
def tower(db):
    return make_tower(asr_number="1003456")


@pytest.fixture
def hide_one(alpine, manager, tower):
    return lambda: make_transmitter(alpine, "SECRET", tower, power={NEXT_YEAR: 5_000_000})


class TestATransmitterThatHasNeverBeenOnTheAir:
    def test_the_towers_pages(self, tower, neighbour, hide_one):
        client, url = client_of(neighbour), tower.get_absolute_url()
        pages = assert_unmoved(
            lambda: said(*(client.get(f"{url}{end}") for end in ("", "edit/", "remove/"))), hide_one
        )
        assert [status for status, _ in pages] == [200, 200, 200]

    def test_removing_the_tower_and_adding_it_again(self, tower, neighbour, hide_one):
        api, url = api_of(neighbour), f"/api/v1/towers/{tower.pk}/"
        again = {"name": tower.name, "latitude": 39.1, "longitude": -94.6, "asr_number": "1003456"}
        mine = {"licensee": neighbour.licensee_id, "name": "B", "tower": tower.pk}

        def ask():
            answers = [api.delete(url), api.get(url), api.get("/api/v1/towers/")]
            answers += [api.post("/api/v1/transmitters/", mine), api.post("/api/v1/towers/", again)]
            return said(*answers), answers[-1].get("Warning")

        answers, _ = assert_unmoved(ask, hide_one)
        assert [status for status, _ in answers] == [204, 404, 200, 400, 201]

    def test_moving_the_tower(self, tower, neighbour, hide_one):
        api, url = api_of(neighbour), f"/api/v1/towers/{tower.pk}/"
        [(status, _), _] = assert_unmoved(
            lambda: said(api.patch(url, {"latitude": 39.5}), api.get("/api/v1/towers/")), hide_one
        )
        assert status == 200

    def test_correcting_the_only_visible_transmitter(self, tower, bayside, neighbour, hide_one):
        api, mine = api_of(neighbour), make_transmitter(bayside, "MILL-B", tower)

        def ask():
            api.patch(f"/api/v1/transmitters/{mine.pk}/", {"latitude": 39.5, "longitude": -94.6})
            return Tower.objects.get(pk=tower.pk).position

        assert assert_unmoved(ask, hide_one) == (39.5, -94.6)

    @pytest.mark.parametrize(
        ("act", "changes"), [(remove_tower, {}), (correct_tower, {"latitude": 39.5})]
    )
    def test_its_owner_keeps_a_tower_under_it_which_all_see_once_it_is_on_the_air(
        self, tower, manager, neighbour, hide_one, time_machine, act, changes
    ):
        secret = hide_one()
        act(actor=neighbour, tower=tower, **changes)
        kept = Transmitter.objects.get(pk=secret.pk).tower
        url = f"/api/v1/towers/{kept.pk}/"
        assert kept.position == secret.position
        assert [api_of(user).get(url).status_code for user in (manager, neighbour)] == [200, 404]
        time_machine.move_to("2027-03-02")
        assert api_of(neighbour).get(url).status_code == 200


@pytest.mark.parametrize("is_on_the_air", [False, True])
def test_an_import_does_not_confirm_a_guess(
    alpine, manager, neighbour, tower, hide_one, tmp_path, is_on_the_air
):
    file = tmp_path / "guess.csv"
    row = f"Alpine Wireless,SECRET,Mill Hill,39.1,-94.6,{NEXT_YEAR},5000000"
    file.write_text(f"{HEADER}\n{row}\n{row.replace('2027', '2028')}\n")
    aired = is_on_the_air and make_transmitter(alpine, "SECRET", tower)
    report = assert_unmoved(
        lambda: run_import(IMPORT_KINDS["transmitters"], file, actor=neighbour, dry_run=True),
        (lambda: plan_power(aired, NEXT_YEAR, 5_000_000)) if aired else hide_one,
    )
    assert report.problem_count == 1


@pytest.mark.parametrize("watts", [0, 2000], ids=["going off the air", "a rise"])
def test_tomorrows_power_changes_nothing_for_a_rival_in_utc(alpine, manager, neighbour, watts):
    """At 01:00 UTC it is already December 9 for the rival, and still the 8th at the tower."""
    User.objects.filter(pk=neighbour.pk).update(time_zone="UTC")
    theirs = make_transmitter(alpine, power={date(2025, 12, 20): 1000})
    client, api = client_of(neighbour), api_of(neighbour)
    pages = [theirs.get_absolute_url(), theirs.tower.get_absolute_url(), "/transmitters/"]
    states = ("on_air", "off_air", "window_open", "window_closing")
    calls = [f"transmitters/?state={state}" for state in states]
    calls += ["power-changes/", f"transmitters/{theirs.pk}/", "exports/transmitters/csv/"]

    answers = assert_unmoved(
        lambda: said(*map(client.get, pages), *(api.get(f"/api/v1/{call}") for call in calls)),
        lambda: plan_power(theirs, date(2026, 12, 9), watts),
    )
    assert {status for status, _ in answers} == {200}
    assert ["MILL-A" in text for _, text in answers[3:7]] == [True, False, True, True]


def test_a_rivals_coming_power_changes_no_finding(alpine, bayside, manager, neighbour):
    for number in range(8):
        make_transmitter(bayside, f"B{number}", make_tower(f"Near {number}", 39.11 + number / 100))
    far = make_transmitter(alpine, "FAR", make_tower("Far", 39.3), power={date(1999, 1, 1): 10})
    near = make_transmitter(alpine)
    assert_unmoved(
        lambda: log_case(bayside, neighbour).determination.finding,
        lambda: [plan_power(one, NEXT_YEAR, 9_000_000) for one in (near, far)],
    )


def test_removing_a_tower_does_not_tell_of_an_agreement(
    alpine, bayside, manager, neighbour, outsider, tower
):
    tenants = [make_transmitter(one, one.name, tower) for one in (alpine, bayside)]
    api, url = api_of(outsider), f"/api/v1/towers/{tower.pk}/"

    def ask():
        Transmitter.objects.filter(pk__in=[one.pk for one in tenants]).delete()
        return said(api.delete(url), api.get(url))

    assert_unmoved(
        ask,
        lambda: add_agreement(actor=manager, tower=tower, effective_from=NEXT_YEAR, method="equal"),
    )


def test_removing_a_licensee_does_not_tell_of_its_cases(alpine, manager, neighbour):
    delta = make_licensee("Delta Telecom")
    make_transmitter(delta)
    [(status, _)] = assert_unmoved(
        lambda: said(api_of(neighbour).delete(f"/api/v1/licensees/{delta.pk}/")),
        lambda: log_case(alpine, manager),
    )
    assert status == 400
