from datetime import date

import pytest
from django.core.exceptions import ValidationError

from core import events
from core.models import Event
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from plans.services.evidence import acknowledge, record_undelivered
from plans.services.plans import change_plan
from plans.services.starts import explain_early_start, start_plan
from stations.models.sites import PowerChange, Tower, Transmitter
from tests.support.plans import (
    RIDGE,
    approve,
    fresh,
    make_holder,
    make_plan,
    on,
    states,
)
from tests.support.stations import history_of, make_tower, make_transmitter

pytestmark = pytest.mark.usefixtures("first_of_october")

day = date.fromisoformat


@pytest.fixture
def existing(alpine):
    return make_transmitter(alpine, "R-1", make_tower("Ridge", **RIDGE))


def start(actor, plan, started_on, reason=""):
    with on(started_on):
        return start_plan(actor=actor, plan=plan, started_on=day(started_on), reason=reason)


def test_a_lawful_start_writes_the_history_and_opens_the_window(cleared, staff):
    assert not Tower.objects.exists()
    plan = start(staff, cleared, "2026-10-31")
    assert (plan.status, plan.flag, plan.tower.name) == ("on_air", "", "Ridge")
    step = plan.transmitter.power_changes.get()
    assert (step.effective_date, step.watts, step.flag_reason) == (day("2026-10-31"), 1000, "")
    assert step.window_ends_on == day("2027-10-31")
    with pytest.raises(ValidationError, match="is on the air"):
        change_plan(actor=staff, plan=plan, peak_eirp_w=2000)


def test_a_start_one_day_early_needs_a_reason_and_stays_flagged(cleared, staff):
    with pytest.raises(ValidationError, match=r"no start before Oct 31, 2026\. Say why"):
        start(staff, cleared, "2026-10-30")
    assert (fresh(cleared).started_on, Transmitter.objects.count()) == (None, 0)
    plan = start(staff, cleared, "2026-10-30", "The crew keyed it up")
    assert PowerChange.objects.get().flag_reason == plan.flag_reason == "The crew keyed it up"
    assert "27.58(e)" in plan.flag
    assert not Event.objects.filter(action="plan.flagged").exists()


def test_notice_can_still_go_after_an_early_start_and_the_flag_stays(alpine, staff, smtp_server):
    make_holder()
    plan = start(staff, make_plan(alpine), "2026-10-01", "Nobody told us")
    approve(plan)
    smtp_server.deliver()
    plan = fresh(plan)
    assert (plan.status, states(plan)) == ("on_air", {"Prairie Schools": "accepted"})
    assert plan.flag.startswith("The recipient has not been given notice under 27.58(e).")
    assert plan.flag.count("27.58(e)") == 1


def test_a_failure_found_after_the_start_flags_it(cleared, notice, staff):
    start(staff, cleared, "2026-11-15")
    record_undelivered(actor=staff, notice=notice, reason="Wrong firm")
    assert "not been given notice" in fresh(cleared).flag
    assert explain_early_start(actor=staff, plan=cleared, reason="We did not know").flag_reason
    with pytest.raises(ValidationError, match="no early start that lacks a reason"):
        explain_early_start(actor=staff, plan=cleared, reason="A better story")


def test_a_site_check_also_makes_a_start_early(alpine, staff):
    plan = make_plan(alpine, lower_mhz=2315, upper_mhz=2320, peak_eirp_w=2001)
    approve(plan)
    with pytest.raises(ValidationError, match=r"27\.50"):
        start(staff, plan, "2026-12-01")


def test_a_start_cannot_be_in_the_future(notified, staff):
    with pytest.raises(ValidationError, match="once it has happened"):
        start_plan(actor=staff, plan=notified, started_on=day("2026-12-01"))


def test_a_cut_starts_at_once_and_owes_sdars_notice_afterwards(
    alpine, staff, existing, smtp_server
):
    make_holder(), make_holder("Orbit Radio", service="SDARS")
    plan = start(staff, make_plan(alpine, transmitter_name="R-1", peak_eirp_w=500), "2026-10-01")
    assert (plan.flag, plan.send_by) == ("", day("2026-10-01"))
    assert history_of(existing) == [("1999-03-15", 1000), ("2026-10-01", 500)]
    assert [notice.addressee for notice in approve(plan)] == ["Orbit Radio"]
    smtp_server.deliver()
    assert fresh(plan).outstanding == 0


def test_a_move_ends_one_transmitter_and_starts_another(alpine, staff, existing):
    plan = make_plan(alpine, transmitter_name="R-1", tower_name="Mesa", latitude=39.9)
    approve(plan)
    moved = start(staff, plan, "2026-12-01").transmitter
    assert history_of(existing) == [("1999-03-15", 1000), ("2026-12-01", 0)]
    assert (moved.name, moved.tower.name, history_of(moved)) == (
        "R-1",
        "Mesa",
        [("2026-12-01", 1000)],
    )


def test_small_rises_add_up_from_the_last_advance_notice(alpine, staff, smtp_server):
    make_holder("Orbit Radio", service="SDARS")
    timings = []
    for number, watts in enumerate([1000, 1200, 1400], 1):
        plan = make_plan(alpine, f"Step {number}", transmitter_name="R-1", peak_eirp_w=watts)
        timings.append(plan.obligations.get(citation="27.72").timing)
        (notice,) = approve(plan)
        smtp_server.deliver()
        acknowledge(actor=staff, notice=notice, by="Orbit")
        start(staff, plan, f"2026-11-0{number}")
        change = Transmitter.objects.get().power_changes.last()
        assert (change.watts, change.flag_reason) == (watts, "")
        PowerChange.objects.filter(pk=change.pk).update(effective_date=date(2026, 9, number))
    assert timings == ["advance", "afterwards", "advance"]


def test_a_planned_cut_becomes_a_rise_when_another_plan_cuts_deeper(alpine, staff, existing):
    make_holder()
    later = make_plan(alpine, "To 800", transmitter_name="R-1", peak_eirp_w=800)
    assert states(later) == {}
    start(staff, make_plan(alpine, "To 500", transmitter_name="R-1", peak_eirp_w=500), "2026-10-01")
    events.run_pending()
    assert (fresh(later).kind, states(later)) == ("rise", {"Prairie Schools": "not_sent"})


def test_a_700_mhz_start_writes_no_station_record(alpine, staff):
    plan = make_plan(alpine, service="700MHz", lower_mhz=740, upper_mhz=746, peak_eirp_w=None)
    assert start(staff, plan, "2026-12-01").flag == ""
    assert not Transmitter.objects.exists()


def test_importing_its_transmitter_turns_a_new_site_into_a_change(alpine, staff, tmp_path):
    plan = make_plan(alpine, transmitter_name="R-1")
    file = tmp_path / "transmitters.csv"
    file.write_text(
        "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w\n"
        "Alpine Wireless,R-1,Ridge,39.74,-104.99,2020-01-06,2000\n"
    )
    run_import(IMPORT_KINDS["transmitters"], file, actor=staff)
    events.run_pending()
    assert (plan.kind, fresh(plan).kind) == ("new", "cut")
