"""Another licensee's edit to a receiver or a TV station never brings a start forward unseen."""

from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from playwright.sync_api import expect

from accounts.services.people import change_user
from core.access import COMMAND_LINE
from core.tables.importing import run_import
from plans.models.plans import Plan, Status
from plans.selectors.checks import blockers, sections_of
from plans.selectors.clearance import clearance_of
from plans.services.checks import record_evidence, withdraw_evidence
from plans.services.plans import change_plan
from stations.imports.protected import TELEMETRY
from stations.models.protected import TelemetryReceiver, TvStation
from stations.services.protected import add_place, change_place, remove_place
from tests.support.browser import accessibility_faults, sign_in
from tests.support.people import api_of, client_of, make_user
from tests.support.plans import TODAY, fresh, make_plan, on
from tests.support.site_checks import SALINA, away

SIGNED = {"given_by": "R. Example", "given_on": date(2009, 5, 1)}
UPPER_BAND = {"lower_mhz": 2350, "upper_mhz": 2355, "antenna_height_m": 30}


def at(km, origin=SALINA):
    return dict(zip(("latitude", "longitude"), away(km, origin), strict=True))


def add_receiver(actor=COMMAND_LINE, km=10, origin=SALINA):
    fields = {"name": "Range North", "antenna_height_m": 25, **at(km, origin)}
    return add_place(actor=actor, model=TelemetryReceiver, **fields)


def remove(actor, place):
    place.refresh_from_db()
    remove_place(actor=actor, place=place, reason="The range closed.")


def move(actor, place, km):
    change_place(actor=actor, place=place, **at(km))


def plan_in_salina(licensee, name="Salina", **fields):
    return make_plan(licensee, name, latitude=SALINA[0], longitude=SALINA[1], **UPPER_BAND | fields)


def blocking(plan):
    return blockers([fresh(plan)])[plan.pk]


def blocking_key(plan):
    (key,) = [c.key for s in sections_of(fresh(plan)) for c in s.checks if s.blocks(c)]
    return key


def record(actor, plan, kind="acceptance", key=None, **fields):
    key = key or blocking_key(plan)
    return record_evidence(actor=actor, plan=plan, check_key=key, kind=kind, **SIGNED, **fields)


@pytest.fixture
def rival(outsider):
    """A manager at another licensee."""
    return outsider


@pytest.fixture
def receiver(db):
    return add_receiver()


@pytest.fixture
def plan(alpine):
    return plan_in_salina(alpine)


def test_a_removal_holds_the_clearance_until_the_manager_accepts_it(cleared, rival, manager, staff):
    Plan.objects.update(**UPPER_BAND)
    remove(rival, add_receiver(origin=(cleared.latitude, cleared.longitude)))
    assert clearance_of(fresh(cleared)).cleared_from is None
    (sentence,) = blocking(cleared)
    assert f"(27.73): {rival.licensee} removed this record on Oct 1, 2026." in sentence
    for refused in (staff, rival):
        with pytest.raises(PermissionDenied):
            record(refused, cleared)
    acceptance = record(manager, cleared)
    assert clearance_of(fresh(cleared)).cleared_from == date(2026, 10, 31)
    withdraw_evidence(actor=staff, evidence=acceptance, reason="The range is open.")
    assert clearance_of(fresh(cleared)).cleared_from is None


@pytest.mark.parametrize(
    "change", [at(100), at(900), {"antenna_height_m": 1}, {"ground_elevation_m": 400}]
)
def test_each_way_of_changing_a_receiver_is_caught(alpine, rival, change):
    plan = plan_in_salina(alpine, ground_elevation_m=400)
    fields = {"name": "Range", "antenna_height_m": 25, "ground_elevation_m": 700, **at(80)}
    if "antenna_height_m" in change:
        fields |= {"antenna_height_m": 300, "ground_elevation_m": None}
    place = add_place(actor=COMMAND_LINE, model=TelemetryReceiver, **fields)
    change_place(actor=rival, place=place, name="Renamed", **change)
    (sentence,) = blocking(plan)
    assert sentence.startswith(f"Range (27.73): {rival.licensee} changed this record")


def test_an_import_is_caught(plan, receiver, rival, tmp_path):
    table = "name,latitude,longitude,antenna_height_m\nRange North,{},{},25\n".format(*away(400))
    (path := tmp_path / "receivers.csv").write_text(table)
    assert run_import(TELEMETRY, path, actor=rival).changed == 1
    assert "changed this record" in blocking(plan)[0]


def test_a_tv_stations_new_channel_is_caught_and_a_field_strength_clears_it(alpine, rival, staff):
    band = {"lower_mhz": 758, "upper_mhz": 763, "peak_eirp_w": None, "erp_w": 1000, "haat_m": 30}
    plan = plan_in_salina(alpine, service="700MHz", start_date=date(2010, 6, 1), **band)
    station = add_place(
        actor=COMMAND_LINE, model=TvStation, call_sign="KXMP", channel=62, **at(120)
    )
    change_place(actor=rival, place=station, channel=52)
    record(staff, plan, "field_strength", field_strength_dbu=30)
    assert "Channel 62, analog, 120.0 km away" in blocking(plan)[0]
    record(staff, plan, "field_strength", field_strength_dbu=24)
    assert blocking(plan) == []


def test_an_agreement_clears_it_whether_made_before_or_after(plan, alpine, receiver, rival, staff):
    other = plan_in_salina(alpine, "Other")
    record(staff, plan, "agreement")
    move(rival, receiver, 100)
    assert blocking(plan) == []
    assert "Lapsed" not in client_of(staff).get(plan.get_absolute_url()).text
    record(staff, other, "agreement")
    assert blocking(other) == []


def test_an_acceptance_covers_one_edit_on_one_plan_as_it_is(plan, alpine, receiver, rival, manager):
    other = plan_in_salina(alpine, "Other")
    move(rival, receiver, 400)
    first = record(manager, plan)
    assert (len(blocking(plan)), len(blocking(other))) == (0, 1)
    move(rival, receiver, 10)
    move(rival, receiver, 400)
    with pytest.raises(ValidationError, match="no such check"):
        record(manager, plan, key=first.check_key)
    record(manager, plan)
    assert blocking(plan) == []
    change_plan(actor=manager, plan=fresh(plan), antenna_height_m=60)
    assert blocking(plan)


def test_a_check_that_still_blocks_is_listed_once_and_cannot_be_accepted(
    plan, receiver, rival, manager
):
    move(rival, receiver, 20)
    with pytest.raises(ValidationError, match="takes agreement"):
        record(manager, plan)


def test_later_edits_do_not_hide_the_one_that_lifted_it(plan, receiver, rival, manager):
    move(rival, receiver, 400)
    change_place(actor=manager, place=receiver, contact="The range office", antenna_height_m=26)
    move(rival, receiver, 500)
    remove(rival, receiver)
    (sentence,) = blocking(plan)
    assert "changed this record" in sentence
    assert "10.0 km away" in sentence


@pytest.mark.parametrize("edit", [remove, lambda actor, place: move(actor, place, 500)])
@pytest.mark.parametrize("who", ["manager", "administrator", "command line"])
def test_a_trusted_edit_needs_no_acceptance_and_settles_a_rivals(
    plan, receiver, rival, manager, who, edit
):
    administrator = make_user(rival.licensee, "manager", mailbox="admin", is_admin=True)
    actor = {"manager": manager, "administrator": administrator}.get(who, COMMAND_LINE)
    change_place(actor=rival, place=receiver, latitude=receiver.latitude + 3)
    assert blocking(plan)
    edit(actor, receiver)
    assert blocking(plan) == []


def test_a_rival_who_becomes_an_administrator_later_was_still_a_rival(plan, receiver, rival):
    remove(rival, receiver)
    change_user(actor=COMMAND_LINE, user=rival, is_admin=True)
    assert blocking(plan)


@pytest.mark.parametrize(
    ("is_its_own", "days_after_the_plan", "count"), [(True, -1, 0), (True, 1, 1), (False, -1, 1)]
)
def test_a_rival_may_take_back_its_own_record_only_before_the_plan_is_entered(
    alpine, rival, is_its_own, days_after_the_plan, count
):
    with on(TODAY + timedelta(days=days_after_the_plan)):
        remove(rival, add_receiver(rival if is_its_own else COMMAND_LINE))
    with on(TODAY):
        plan = plan_in_salina(alpine)
    assert len(blocking(plan)) == count


def test_one_query_serves_every_licensee_and_a_plan_on_the_air_is_left_alone(
    plan, alpine, receiver, rival, django_assert_num_queries
):
    theirs, started = plan_in_salina(rival.licensee), plan_in_salina(alpine, "Started")
    started.status = Status.ON_AIR
    remove(rival, receiver)
    with django_assert_num_queries(6):
        found = blockers([plan, theirs, started])
    assert [len(sentences) for sentences in found.values()] == [1, 0, 0]


def test_only_a_manager_is_offered_the_acceptance(plan, receiver, rival, staff, manager):
    remove(rival, receiver)
    key = blocking_key(plan)
    url = reverse("check-record", args=[plan.pk, key, "acceptance"])
    assert url not in client_of(staff).get(plan.get_absolute_url()).text
    assert client_of(staff).get(url).status_code == 403
    api = f"/api/v1/plans/{plan.pk}/site-checks/evidence/"
    posted = {"check_key": key, "kind": "acceptance", **SIGNED}
    statuses = [api_of(user).post(api, posted).status_code for user in (rival, staff, manager)]
    assert statuses == [404, 403, 201]


@pytest.mark.browser
def test_a_manager_accepts_the_change_from_the_plans_page(
    page, site, plan, receiver, rival, manager
):
    move(rival, receiver, 100)
    sign_in(page, site, manager)
    page.goto(site + plan.get_absolute_url())
    panel = page.locator("#site-checks")
    expect(panel).to_contain_text("1 to clear before the start")
    assert accessibility_faults(page) == []
    panel.get_by_role("link", name="Accept the change").click()
    page.get_by_role("button", name="Record").click()
    expect(panel).to_contain_text("Cleared by the acceptance on file.")
