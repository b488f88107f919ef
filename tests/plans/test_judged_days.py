"""A clearance holds for the day that it speaks of, and not only for the planned day."""

from datetime import date, timedelta

import pytest

from core import events
from core.access import COMMAND_LINE
from dashboard.services.rules import record_end
from plans.selectors.clearance import clearance_of
from plans.selectors.standing import standing_of
from plans.services.plans import cancel_plan, change_plan
from plans.services.starts import start_plan
from rulebook.notices import NOTICE_RULES
from rulebook.site_checks import coordination
from tests.support.plans import (
    RIDGE,
    approve,
    cleared_from,
    fresh,
    make_holder,
    make_plan,
    notify_sdars,
    on,
    states,
    waiting_for,
)
from tests.support.stations import make_tower, make_transmitter

pytestmark = pytest.mark.usefixtures("first_of_october")


def on_file(alpine, power):
    make_holder(), make_holder("Orbit Radio", service="SDARS")
    make_transmitter(alpine, "R-1", make_tower("Ridge", **RIDGE), power=power)


def change(alpine, name, watts, day):
    start_date = date.fromisoformat(day)
    return make_plan(alpine, name, transmitter_name="R-1", peak_eirp_w=watts, start_date=start_date)


def end(text, day):
    record_end(actor=COMMAND_LINE, text=text, ended_on=day, source="An order")
    events.run_pending()


def assert_first_day(plan, staff, day):
    """It says so, refuses the day before, and takes that day."""
    assert standing_of(fresh(plan)).headline == f"This site may start on {day:%b} {day.day}, 2026."
    with on(day):
        eve = day - timedelta(days=1)
        assert clearance_of(fresh(plan)).problems_on(eve)
        assert start_plan(actor=staff, plan=plan, started_on=day, insist=True).flag == ""


def test_a_cut_that_follows_a_coming_rise_is_not_cleared_before_it(alpine, staff):
    on_file(alpine, {"2020-01-01": 500, "2026-11-01": 2000})
    plan = change(alpine, "To 600 W", 600, "2026-12-01")
    assert_first_day(plan, staff, date(2026, 11, 2))


def test_a_rule_that_ends_before_the_planned_day_binds_until_then(alpine, staff):
    plan = make_plan(alpine)
    for rule in NOTICE_RULES.values():
        end(rule.text, date(2026, 11, 15))
    assert_first_day(plan, staff, date(2026, 11, 15))


def test_a_site_check_whose_rule_ends_before_the_planned_day_binds_until_then(alpine, staff):
    plan = make_plan(alpine, latitude=35.0, longitude=-117.0)
    for rule in NOTICE_RULES.values():
        end(rule.text, date(2026, 1, 1))
    end(coordination.TEXT, date(2026, 11, 15))
    assert_first_day(plan, staff, date(2026, 11, 15))


def test_a_period_that_runs_past_a_cut_on_file_clears_nothing(alpine, staff):
    on_file(alpine, {"2020-01-01": 1000, "2026-10-05": 100})
    plan = change(alpine, "New antenna", 1000, "2026-10-02")
    change_plan(actor=staff, plan=plan, flux_increase_db=3.0)
    (notice,) = approve(plan)
    notify_sdars(plan, days_ago=0)

    assert notice.citation == "27.72"
    assert "From Oct 6, 2026 this change needs more notice under 27.58(e)" in waiting_for(plan)
    change_plan(actor=staff, plan=plan, start_date=date(2026, 10, 8))
    assert states(plan)["Prairie Schools"] == "not_sent"


@pytest.mark.parametrize("cut_is_entered_first", [True, False])
def test_a_rise_from_a_planned_cut_asks_for_notice_at_once(alpine, staff, cut_is_entered_first):
    on_file(alpine, {"2020-01-01": 2000})
    steps = [("Cut", 500, "2026-11-01"), ("Back up", 1500, "2026-12-01")]
    plans = {s[0]: change(alpine, *s) for s in steps[:: 1 if cut_is_entered_first else -1]}
    rise = fresh(plans["Back up"])

    assert (rise.kind, rise.send_by, cleared_from(rise)) == ("rise", date(2026, 11, 1), None)
    assert "The open plan Cut comes first." in rise.obligations.get(citation="27.58(e)").reason
    assert cleared_from(plans["Cut"]) == "2026-10-01"

    cancel_plan(actor=staff, plan=plans["Cut"], reason="Not needed.")
    assert (fresh(rise).kind, cleared_from(rise)) == ("cut", "2026-10-01")
