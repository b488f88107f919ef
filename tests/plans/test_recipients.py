from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core import events
from core.access import COMMAND_LINE
from plans import sweep
from plans.services.plans import change_plan
from plans.services.recipients import add_recipient, remove_recipient
from plans.services.refresh import refresh_open_plans, refresh_plans
from stations.models.areas import ServiceArea
from stations.services.areas import add_area, add_holder
from tests.support.plans import (
    FAR_AWAY,
    RIDGE,
    approve,
    fresh,
    make_holder,
    make_plan,
    on,
    states,
)
from tests.support.stations import make_tower, make_transmitter

pytestmark = pytest.mark.usefixtures("first_of_october")


def duties(plan):
    return {each.citation: (each.timing, each.send_by) for each in plan.obligations.all()}


def test_a_new_site_owes_both_notices_to_those_it_touches_and_to_all_of_sdars(alpine):
    make_holder()
    make_holder("Distant College", place=FAR_AWAY)
    make_holder("Orbit Radio", service="SDARS")
    plan = make_plan(alpine)
    assert duties(plan) == {
        "27.58(e)": ("advance", date(2026, 11, 1)),
        "27.72": ("advance", date(2026, 11, 16)),  # Thanksgiving does not count
    }
    assert sorted(plan.recipients.values_list("citation", "holder__name")) == [
        ("27.58(e)", "Prairie Schools"),
        ("27.72", "Orbit Radio"),
    ]
    assert (plan.send_by, plan.earliest_start, plan.unsent) == (date(2026, 11, 1), None, 2)


@pytest.mark.parametrize(
    "reach", [{"coverage_km": 340}, {"far_end_latitude": 41.1, "far_end_longitude": -101}]
)
def test_coverage_and_a_link_both_widen_the_reach(alpine, reach):
    make_holder("Distant College", place=FAR_AWAY)
    assert states(make_plan(alpine, **reach)) == {"Distant College": "not_sent"}


@pytest.mark.parametrize(
    ("details", "kind", "brs_ebs", "sdars"),
    [
        ({"peak_eirp_w": 2000}, "rise", "advance", "advance"),
        ({"peak_eirp_w": 1100}, "rise", "advance", "afterwards"),
        ({"peak_eirp_w": 500}, "cut", "none", "afterwards"),
        ({"tower_name": " RIDGE"}, "other", "none", "afterwards"),
        ({"tower_name": "Mesa"}, "move", "advance", "advance"),
        ({"latitude": 39.8}, "move", "advance", "advance"),
    ],
)
def test_a_change_is_measured_against_the_transmitter(alpine, details, kind, brs_ebs, sdars):
    make_transmitter(alpine, "R-1", make_tower("Ridge", **RIDGE))
    plan = make_plan(alpine, transmitter_name="r-1", **details)
    assert (plan.kind, [timing for timing, _ in duties(plan).values()]) == (kind, [brs_ebs, sdars])


def test_another_licensees_transmitter_of_that_name_is_no_precedent(alpine, bayside):
    make_transmitter(bayside, "R-1", make_tower("Ridge", **RIDGE))
    assert make_plan(alpine, transmitter_name="R-1", peak_eirp_w=10).kind == "new"


def test_a_700_mhz_plan_owes_no_notice(alpine):
    make_holder()
    plan = make_plan(alpine, service="700MHz", lower_mhz=740, upper_mhz=746)
    assert (duties(plan), states(plan), plan.needs_approval) == ({}, {}, False)


def test_a_new_licence_stops_the_clock_of_an_approved_plan_and_sends_nothing(alpine, smtp_server):
    make_holder()
    plan = make_plan(alpine)
    approve(plan)
    smtp_server.deliver()
    make_holder("Newcomer Broadband")
    assert smtp_server.deliver() == []
    assert states(plan) == {"Prairie Schools": "accepted", "Newcomer Broadband": "not_sent"}
    assert fresh(plan).earliest_start is None
    assert [notice.addressee for notice in approve(plan)] == ["Newcomer Broadband"]


def test_the_report_of_gains_names_only_the_actors_plans(alpine, cedar, staff):
    make_plan(alpine), make_plan(cedar, "Secret site")
    holder = add_holder(actor=COMMAND_LINE, name="Newcomer Broadband")
    add_area(actor=COMMAND_LINE, holder=holder, call_sign="WNEW1", service="BRS", **RIDGE)
    report = " ".join(refresh_open_plans(staff))
    assert "Ridge north must now also notify Newcomer Broadband" in report
    assert "Secret" not in report
    assert refresh_open_plans(staff) == []


def test_the_daily_sweep_drops_a_licence_that_has_expired(alpine):
    make_holder()
    ServiceArea.objects.update(expires=date(2026, 10, 1))
    plan = make_plan(alpine)
    assert len(states(plan)) == 1
    with on("2026-10-02"):
        sweep.run()
    assert states(plan) == {}


def test_an_added_recipient_outlasts_refreshing_and_is_sent_notice(alpine, staff):
    holder = make_holder("Distant College", place=FAR_AWAY)
    plan = make_plan(alpine)
    add_recipient(actor=staff, plan=plan, holder=holder, citation="27.58(e)", reason="They asked")
    assert [notice.holder for notice in approve(plan)] == [holder]
    with pytest.raises(ValidationError, match="already a recipient"):
        add_recipient(actor=staff, plan=plan, holder=holder, citation="27.58(e)", reason="Again")


def test_a_removal_needs_a_reason_and_the_staff_role(alpine, staff, viewer, outsider):
    make_holder()
    recipient = make_plan(alpine).recipients.get()
    with pytest.raises(ValidationError, match="Say why"):
        remove_recipient(actor=staff, recipient=recipient, reason=" ")
    for actor in (viewer, outsider):
        with pytest.raises(PermissionDenied):
            remove_recipient(actor=actor, recipient=recipient, reason="No")
    assert not fresh(recipient).is_removed


@pytest.mark.parametrize(
    ("edit", "is_back"),
    [
        ({"emissions": "5M00W7D"}, False),
        ({"peak_eirp_w": 10}, False),
        ({"peak_eirp_w": 2000}, True),
    ],
)
def test_a_removal_stands_until_the_site_reaches_further(alpine, staff, edit, is_back):
    make_holder()
    plan = make_plan(alpine)
    remove_recipient(actor=staff, recipient=plan.recipients.get(), reason="Licence surrendered")
    change_plan(actor=staff, plan=plan, **edit)
    assert len(approve(plan)) == is_back


def test_a_removal_does_not_cover_a_licence_that_the_holder_gains_later(alpine, staff):
    holder, plan = make_holder(), make_plan(alpine)
    remove_recipient(actor=staff, recipient=plan.recipients.get(), reason="Licence surrendered")
    add_area(actor=COMMAND_LINE, holder=holder, call_sign="WNEW1", service="BRS", **RIDGE)
    events.run_pending()
    assert states(plan) == {"Prairie Schools": "not_sent"}


def test_refreshing_takes_as_many_queries_for_many_plans_as_for_few(alpine):
    def queries_for(count):
        ids = [make_plan(alpine, f"Site {count}-{n}").pk for n in range(count)]
        holder = add_holder(actor=COMMAND_LINE, name=f"Newcomer {count}")
        add_area(actor=COMMAND_LINE, holder=holder, call_sign="WNEW", service="BRS", **RIDGE)
        with CaptureQueriesContext(connection) as queries:
            assert len(refresh_plans(ids)) == count
        return len(queries)

    assert queries_for(2) == queries_for(12)
