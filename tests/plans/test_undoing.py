"""Early starts on Today, and starts that were recorded by mistake."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from core import events
from dashboard import agenda
from plans import sweep
from plans.services.evidence import record_undelivered
from plans.services.starts import review_early_start, start_plan
from plans.services.undoing import undo_start
from stations.models.sites import Tower, Transmitter
from tests.support.cases import log_case
from tests.support.people import api_of, client_of
from tests.support.plans import (
    RIDGE,
    TODAY,
    certificate,
    cleared_from,
    fresh,
    make_plan,
    on,
    today_lines,
    waiting_for,
)
from tests.support.stations import history_of, make_tower, make_transmitter
from tests.support.work import fail_remedies

pytestmark = pytest.mark.usefixtures("first_of_october")


def start(actor, plan, day=TODAY):
    plan = start_plan(actor=actor, plan=plan, started_on=day, reason="The crew keyed it up.")
    events.run_pending()
    return plan


def undo(actor, plan):
    plan = undo_start(actor=actor, plan=plan, reason="It was the wrong plan.")
    events.run_pending()
    return plan


@pytest.fixture
def existing(alpine):
    return make_transmitter(alpine, "R-1", make_tower("Ridge", **RIDGE), power={"2020-01-01": 500})


def test_an_early_start_is_first_on_today_until_a_manager_reviews_it(
    cleared, alpine, staff, manager
):
    make_transmitter(alpine)
    fail_remedies(staff, log_case(alpine))
    start(staff, cleared)
    first, second, *_ = agenda.needs_attention(staff)
    assert (first.title, second.title) == (
        "Ridge north started early",
        "MILL-A must stop operating",
    )

    client_of(manager).post(f"{cleared.get_absolute_url()}review/")
    assert today_lines(staff) == []
    assert fresh(cleared).flag


def test_a_start_of_unknown_clearance_is_flagged_and_only_the_page_insists_on_a_reason(
    notified, staff
):
    with on("2026-11-02"):
        body = {"started_on": "2026-11-02"}
        page = client_of(staff).post(f"{notified.get_absolute_url()}start/", body)
        assert "Say why it went ahead" in page.text

        answer = api_of(staff).post(f"/api/v1/plans/{notified.pk}/start/", body).json()
        assert "No SDARS licensees" in answer["flag"]
        assert answer["flag"] in answer["warnings"][0]
        assert today_lines(staff) == [("Ridge north started early", "Give the reason")]


def test_a_notice_that_fails_later_puts_a_reviewed_start_back_on_today(notified, staff, manager):
    with on("2026-11-02"):
        start(staff, notified, date(2026, 11, 2))
        api_of(manager).post(f"/api/v1/plans/{notified.pk}/review/")
        record_undelivered(actor=staff, notice=notified.recipients.get().notice, reason="Returned")
        assert today_lines(manager)[0] == ("Ridge north started early", "Review")
    assert "not been given notice under 27.58(e)" in fresh(notified).flag


def test_undoing_a_new_site_makes_it_private_again(cleared, staff):
    start(staff, cleared)
    url = f"/api/v1/plans/{cleared.pk}/undo-start/"
    assert api_of(staff).post(url, {"reason": " "}).status_code == 400

    plan = api_of(staff).post(url, {"reason": "It was the wrong plan."}).json()

    assert (plan["status"], plan["started_on"], plan["flag"]) == ("approved", None, "")
    assert (Transmitter.objects.count(), Tower.objects.count()) == (0, 0)
    assert cleared_from(cleared) == "2026-10-31"
    assert "Undid the start of Oct 1, 2026. It had been flagged as early" in certificate(cleared)
    assert api_of(staff).post(url, {"reason": "Again."}).status_code == 400
    with on("2026-10-31"):
        assert start(staff, cleared, date(2026, 10, 31)).flag == ""


def test_undoing_a_rise_keeps_the_transmitter(alpine, staff, existing):
    before = history_of(existing)
    plan = undo(staff, start(staff, make_plan(alpine, transmitter_name="R-1")))
    assert (plan.status, plan.kind, history_of(fresh(existing))) == ("draft", "rise", before)


def test_undoing_a_move_puts_the_transmitter_back(alpine, staff, existing):
    before = history_of(existing)
    plan = make_plan(alpine, transmitter_name="R-1", tower_name="Butte", latitude=39.9)

    plan = undo(staff, start(staff, plan))

    back = Transmitter.objects.get()
    assert (back.pk, back.name, back.ended_on) == (existing.pk, "R-1", None)
    assert (history_of(back), Tower.objects.count(), plan.kind) == (before, 1, "move")


def test_a_tower_that_was_on_file_stays(alpine, staff):
    make_tower("Ridge", **RIDGE)
    with on("2026-10-02"):
        undo(staff, start(staff, make_plan(alpine)))
    assert (Transmitter.objects.count(), Tower.objects.count()) == (0, 1)


def test_a_start_that_later_ones_rest_on_is_refused_whole(alpine, staff):
    first = start(staff, make_plan(alpine, transmitter_name="R-1"))
    with on("2026-10-05"):
        more = make_plan(alpine, "More", transmitter_name="R-1", peak_eirp_w=1500)
        start(staff, more, date(2026, 10, 5))
        with pytest.raises(ValidationError, match="More went on the air after this plan"):
            undo(staff, first)
        assert fresh(first).status == "on_air"
        undo(staff, more), undo(staff, first)
    assert not Transmitter.objects.exists()


def test_a_case_nearby_is_determined_again(alpine, staff):
    plan = start(staff, make_plan(alpine))
    case = log_case(alpine, received_date=TODAY, latitude=39.7401, longitude=-104.99)
    undo(staff, plan)
    assert case.determinations.count() == 2


def test_a_rise_dated_before_later_power_is_questioned_and_can_be_undone(alpine, staff, existing):
    start(staff, make_plan(alpine, transmitter_name="R-1"))
    rise, slip = make_plan(alpine, "More", transmitter_name="R-1", peak_eirp_w=1500), "2026-09-10"
    page = client_of(staff).post(f"{rise.get_absolute_url()}start/", {"started_on": slip})
    assert "The power history has a later entry" in page.text
    undo(staff, start(staff, rise, date.fromisoformat(slip)))
    assert len(history_of(fresh(existing))) == 2


def test_an_early_start_does_not_clear_a_second_plan_for_the_same_site(
    cleared, alpine, staff, manager
):
    twin = make_plan(alpine, "Twin", transmitter_name=cleared.transmitter_name)
    start(staff, cleared)
    with on("2026-10-02"):
        sweep.run()
        assert "went on the air early, under Ridge north" in waiting_for(twin)
        review_early_start(actor=manager, plan=cleared)
        assert cleared_from(twin) == "2026-10-31"


def test_no_first_step_stands_above_an_early_start(cleared, staff):
    assert "Start here" in client_of(staff).get("/").text
    start(staff, cleared)
    assert "Start here" not in client_of(staff).get("/").text
