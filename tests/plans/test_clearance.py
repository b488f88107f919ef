"""One answer to "may this site start?", which every page, file and route gives alike."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from core import events
from core.access import COMMAND_LINE
from core.models import Event
from dashboard.first_steps import first_steps
from dashboard.services.rules import record_end
from plans import agenda
from plans.exports.plans import PLANS
from plans.models.plans import Plan
from plans.selectors.clearance import clearances
from plans.services.attestations import (
    attest_nobody,
    decide_unknown_areas,
    withdraw_attestation,
)
from plans.services.plans import change_plan
from rulebook.notices import NOTICE_RULES
from stations.models.areas import ServiceArea
from stations.services.areas import change_area
from tests.support.people import api_of, client_of
from tests.support.plans import (
    FAR_AWAY,
    approve,
    certificate,
    cleared_from,
    fresh,
    make_holder,
    make_plan,
    notify_sdars,
    on,
    states,
    today_lines,
    waiting_for,
)

pytestmark = pytest.mark.usefixtures("first_of_october")

NEAR_GOLDSTONE = {"latitude": 35.0, "longitude": -117.0}
NOBODY = {"rule": "27.58(e)", "reason": "ULS lists no license here."}


def everywhere(plan, user):
    """All that the product says of a plan: its words, and each first day that it gives."""
    client, plan = client_of(user), fresh(plan)
    pages = ("/", "/plans/", plan.get_absolute_url(), f"/plans/{plan.pk}/start/")
    words = " ".join(client.get(url).text for url in pages) + certificate(plan)
    (row,) = PLANS.rows(user, PLANS.select(user).filter(pk=plan.pk))
    by_api = api_of(user).get(f"/api/v1/plans/{plan.pk}/").json()
    calendar = agenda.calendar_entries(user, date(2026, 1, 1), date(2027, 12, 31))
    days = [row["cleared_from"], by_api["cleared_from"]]
    days += [entry.day for entry in calendar if entry.uid.endswith("earliest")]
    return words, [str(day) for day in days if day], (row["waiting_for"], by_api["waiting_for"])


def assert_cleared_nowhere(plan, user, reason):
    with on("2026-12-01"):
        words, days, (exported, by_api) = everywhere(plan, user)
    assert days == []
    for claim in ("May start", "may start now", "may start on", "may start today", "and may start"):
        assert claim not in words
    assert reason in certificate(plan)
    assert reason in exported
    assert reason in " ".join(by_api)


def unknown(name):
    return make_holder(name, place={}).areas.get()


def test_a_cleared_plan_is_cleared_everywhere_from_one_day(cleared, staff):
    with on("2026-12-01"):
        words, days, waiting = everywhere(cleared, staff)
    assert days == ["2026-10-31"] * 3
    assert waiting == ("", [])
    for claim in ("May start", "may start now", "may start today", "and may start"):
        assert claim in words


def test_an_install_with_no_licenses_clears_nothing(alpine, manager):
    plan = make_plan(alpine)
    approve(plan)
    assert_cleared_nowhere(plan, manager, "No BRS/EBS licensees within the site's reach")
    assert ("Ridge north has nobody on file to notify", "See what is missing") in today_lines(
        manager
    )

    attest_nobody(actor=manager, plan=plan, **NOBODY)
    assert_cleared_nowhere(plan, manager, "No SDARS licensees are on file")

    notify_sdars(plan)
    assert cleared_from(plan) is not None
    assert today_lines(manager) == []
    assert "ULS lists no license here." in certificate(plan)


def test_a_missing_agreement_with_goldstone_clears_nothing(alpine, staff, smtp_server):
    make_holder(place=NEAR_GOLDSTONE)
    plan = make_plan(alpine, **NEAR_GOLDSTONE)
    notify_sdars(plan)
    approve(plan)
    smtp_server.deliver()
    assert fresh(plan).earliest_start == date(2026, 10, 31)
    assert_cleared_nowhere(plan, staff, "Goldstone")


def test_an_undecided_license_clears_nothing(cleared, staff):
    unknown("Osage Cooperative")
    assert_cleared_nowhere(cleared, staff, "1 license of unknown area")


def test_only_a_manager_attests_and_only_where_there_can_be_nobody(alpine, staff, manager):
    plan = make_plan(alpine)
    url = f"/api/v1/plans/{plan.pk}/attest/"
    assert api_of(staff).post(url, NOBODY).status_code == 403
    for rule, cause in (("27.72", "always SDARS licensees"), ("27.58", "needs no notice")):
        refusal = api_of(manager).post(url, NOBODY | {"rule": rule})
        assert (refusal.status_code, cause in refusal.json()["rule"][0]) == (400, True)
    assert [api_of(manager).post(url, NOBODY).status_code for _ in range(2)] == [200, 200]
    assert plan.attestations.count() == 1

    make_holder()
    with pytest.raises(ValidationError, match="has 1 recipient"):
        attest_nobody(actor=manager, plan=plan, **NOBODY)


@pytest.fixture
def attested(alpine, manager):
    plan = make_plan(alpine, peak_eirp_w=1.0)  # exempt from 27.72
    approve(plan)
    return attest_nobody(actor=manager, plan=plan, **NOBODY)


@pytest.mark.parametrize(
    ("change", "lapses"),
    [
        ({"latitude": 39.75}, True),
        ({"peak_eirp_w": 1.5}, True),
        ({"coverage_km": 5.0}, True),
        ({"far_end_latitude": 40.0, "far_end_longitude": -105.0}, True),
        ({"peak_eirp_w": 0.5}, False),
        ({"name": "Ridge south", "start_date": date(2027, 1, 5)}, False),
    ],
)
def test_an_attestation_lapses_if_the_site_moves_or_reaches_further(
    attested, staff, change, lapses
):
    assert cleared_from(attested) == "2026-10-01"
    change_plan(actor=staff, plan=attested, **change)
    assert cleared_from(attested) == (None if lapses else "2026-10-01")
    assert ("It lapsed because" in certificate(attested)) == lapses


def test_an_attestation_does_not_speak_for_a_license_loaded_later(attested):
    make_holder()
    assert "not been given notice" in waiting_for(attested)
    assert "Recipients were found later." in certificate(attested)


def test_an_attestation_can_be_withdrawn_and_stays_on_the_certificate(attested, manager):
    withdraw_attestation(actor=manager, attested=attested.attestations.get(), reason="Wrong county")
    assert cleared_from(attested) is None
    assert "ULS lists no license here" in certificate(attested)
    assert "Wrong county" in certificate(attested)


def test_one_decision_covers_many_licenses_and_plans(cleared, alpine, staff, manager):
    other = make_plan(alpine, "Ridge south")
    far, near, left = (unknown(f"{word} Cooperative") for word in ("Far", "Near", "Left"))
    both = {"plans": [cleared, other], "reason": "Read in ULS."}
    assert ("3 licenses of unknown area may need a notice", "Decide") in today_lines(staff)

    with pytest.raises(PermissionDenied):
        decide_unknown_areas(actor=staff, area_ids=[far.pk], notify=False, **both)
    decide_unknown_areas(actor=manager, area_ids=[far.pk, left.pk], notify=False, **both)
    assert all("1 license of unknown" in waiting_for(plan) for plan in both["plans"])
    assert "WFAR, WLEFT" in certificate(other)

    decide_unknown_areas(actor=staff, area_ids=[near.pk], notify=True, **both)
    for plan in both["plans"]:
        assert states(plan)["Near Cooperative"] == "not_sent"
        assert "unknown area" not in waiting_for(plan)

    unknown("Later Cooperative")
    assert "1 license of unknown" in waiting_for(cleared)


def test_a_decision_on_areas_is_no_attestation_that_there_is_nobody(alpine, manager):
    plan, area = make_plan(alpine), unknown("Osage Cooperative")
    decide_unknown_areas(
        actor=manager, plans=[plan], area_ids=[area.pk], notify=False, reason="Far"
    )
    assert "No BRS/EBS licensees" in waiting_for(plan)


@pytest.mark.parametrize("edit", [{"retired": True}, {"expires": date(2020, 1, 1)}, FAR_AWAY])
def test_a_rival_cannot_settle_an_undecided_license(cleared, manager, neighbour, edit):
    area = unknown("Osage Cooperative")
    change_area(actor=neighbour, area=area, **edit)
    events.run_pending()
    assert "1 license of unknown" in waiting_for(cleared)

    body = {"plans": [cleared.pk], "areas": [area.pk], "notify": False, "reason": "It lapsed."}
    assert api_of(manager).post("/api/v1/plans/decide-areas/", body).json() == {"decided": 1}
    assert cleared_from(cleared) == "2026-10-31"


def test_a_license_that_we_place_out_of_reach_needs_no_decision(cleared, manager):
    change_area(actor=manager, area=unknown("Osage Cooperative"), **FAR_AWAY)
    events.run_pending()
    assert cleared_from(cleared) == "2026-10-31"


def test_nothing_is_cleared_while_a_change_of_licenses_has_failed_to_apply(cleared):
    change_area(actor=COMMAND_LINE, area=ServiceArea.objects.first(), market="", retired=False)
    Event.objects.filter(action="areas.changed").update(pending=True, failure="OperationalError()")
    assert "have yet to follow" in waiting_for(cleared)
    events.run_pending(retry_failed=True)
    assert cleared_from(cleared) == "2026-10-31"


def test_the_queries_do_not_grow_with_the_plans(cleared, alpine, django_assert_max_num_queries):
    unknown("Osage Cooperative")
    for number in range(25):
        make_plan(alpine, f"Site {number}")
    plans = list(Plan.objects.all())
    with django_assert_max_num_queries(24):
        assert len(clearances(plans)) == 26


def test_the_certificate_says_if_bounces_were_not_being_read(cleared):
    assert "Bounces were not being read" in certificate(cleared)


@pytest.mark.servers
def test_the_certificate_has_no_such_warning_while_bounces_are_read(cleared, imap_server):
    imap_server.receive()
    assert "Bounces were not being read" not in certificate(cleared)


def test_the_first_steps_put_the_licenses_before_the_first_plan(manager):
    def steps():
        return {step.title.split()[0]: step.is_done for step in first_steps(manager)[2:]}

    assert list(steps().items()) == [("Load", False), ("Add", False), ("Plan", False)]
    make_holder("Orbit Radio", service="SDARS", email="")
    make_holder()
    assert steps() == {"Load": True, "Add": False, "Plan": False}
    make_holder("Sky Radio", service="SDARS")
    assert steps()["Add"]


def test_a_plan_that_changes_under_the_decision_page_is_refused_once(cleared, alpine, manager):
    make_plan(alpine, "Ridge south")
    area, client, url = unknown("Osage Cooperative"), client_of(manager), "/plans/unknown-areas/"

    def post_from(page):
        version = page.context["form"]["version"].value()
        decision = {"plans": [cleared.pk], "area_ids": [area.pk], "notify": "no", "reason": "Far."}
        return client.post(url, decision | {"version": version})

    page = client.get(url)
    change_plan(actor=manager, plan=cleared, coverage_km=2.0)
    refusal = post_from(page)
    assert "A plan was changed while you were reading" in refusal.text
    assert post_from(refusal).status_code == 302
    assert cleared_from(cleared) == "2026-10-31"


@pytest.mark.parametrize("notify", [True, False])
def test_a_rival_cannot_settle_one_by_giving_it_to_a_holder_that_has_had_notice(
    cleared, notice, manager, neighbour, notify
):
    area = unknown("Osage Cooperative")
    change_area(actor=neighbour, area=area, holder=notice.holder)
    events.run_pending()
    assert "1 license of unknown" in waiting_for(cleared)

    decide_unknown_areas(
        actor=manager, plans=[cleared], area_ids=[area.pk], notify=notify, reason="It was sold."
    )
    assert cleared_from(cleared) == "2026-10-31"


def test_nothing_is_cleared_while_the_end_of_a_rule_has_failed_to_apply(cleared):
    text = NOTICE_RULES["27.72"].text
    record_end(actor=COMMAND_LINE, text=text, ended_on=date(2030, 1, 1), source="An order")
    Event.objects.filter(action="rule.ended").update(failure="OperationalError()")
    assert "have yet to follow" in waiting_for(cleared)
