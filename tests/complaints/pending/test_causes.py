"""Who counts as the cause of a change, and so whether it needs acceptance."""

from datetime import date

import pytest

from accounts.services.licensees import change_licensee
from complaints.agenda.costs import pending_lines
from complaints.models.pending import PendingChange
from complaints.services.decisions import overrule, review
from complaints.services.intake import correct_facts
from complaints.services.work.closing import close_case, reopen_case
from core.access import COMMAND_LINE
from core.events import run_pending
from dashboard.merging.towers import merge_towers
from stations.models.sites import Transmitter
from stations.services.power import record_power_change
from tests.support.costs import blame, position, shared_case, spend
from tests.support.pending import (
    OFF_THE_AIR,
    accept_500,
    go_off_the_air,
    station_rows,
)
from tests.support.stations import make_tower, make_transmitter
from tests.support.trust import enter


def test_what_the_command_line_imports_is_agreed(case, alpine, bayside, load):
    load(COMMAND_LINE, "transmitters", *station_rows(OFF_THE_AIR))
    assert position(alpine, bayside) == ("0.00", "0.00")


def test_a_user_named_like_the_command_line_is_not_it(case, alpine, bayside, neighbour):
    neighbour.name = COMMAND_LINE.name
    neighbour.save()
    go_off_the_air(neighbour)
    assert position(alpine, bayside) == ("500.00", "-500.00")


def test_a_loss_by_ones_own_act_needs_no_acceptance(case, alpine, bayside, neighbour):
    blame(case, "MILL-B", actor=neighbour)
    assert position(alpine, bayside) == ("1000.00", "0.00")


@pytest.mark.parametrize("is_closed", [False, True])
def test_ending_a_policy_after_accepting_is_the_enders_doing(
    alpine, bayside, manager, neighbour, is_closed
):
    for user in (manager, neighbour):
        change_licensee(actor=user, licensee=user.licensee, voluntary_policy=True)
    case = accept_500(shared_case(alpine, bayside, received=date(2026, 7, 1)), manager, neighbour)
    if is_closed:
        close_case(actor=manager, case=case, kind="withdrawn", reason="Moved away")
    change_licensee(actor=neighbour, licensee=bayside, voluntary_policy=False)
    run_pending()
    if is_closed:
        reopen_case(actor=manager, case=case, reason="It is back")
        run_pending()
    assert position(alpine, bayside) == ("500.00", "-500.00")
    (line,) = pending_lines(manager)
    assert line.detail.endswith(
        "of Bayside Broadband: Bayside Broadband changed its voluntary policy."
    )


@pytest.mark.parametrize("how", ["reopened", "reviewed", "overruled first"])
def test_the_cause_is_whoever_changed_the_fact(case, alpine, bayside, manager, neighbour, how):
    close_case(actor=manager, case=case, kind="withdrawn", reason="Moved away")
    go_off_the_air(neighbour)
    assert position(alpine, bayside) == ("500.00", "0.00")
    if how == "reopened":
        reopen_case(actor=manager, case=case, reason="It is back")
    else:
        if how == "overruled first":
            overrule(actor=manager, case=case, outcome="owed", licensees=[bayside], reason="Ours")
        review(actor=manager, case=case, adopt=True, reason="Flagged")
    run_pending()
    assert position(alpine, bayside) == ("500.00", "-500.00")
    assert "Bayside manager" in PendingChange.objects.get(state="pending").caused_by


def test_a_loser_that_changed_the_fact_itself_is_not_asked_when_another_reopens(
    case, alpine, bayside, manager, neighbour
):
    close_case(actor=manager, case=case, kind="withdrawn", reason="Moved away")
    blame(case, "MILL-B", actor=neighbour)
    reopen_case(actor=manager, case=case, reason="It is back")
    run_pending()
    assert position(alpine, bayside) == ("1000.00", "0.00")


def test_an_edit_that_overtakes_a_rivals_unhandled_one_is_not_blamed_for_it(
    case, alpine, bayside, manager, neighbour
):
    transmitter = Transmitter.objects.get(name="MILL-B")
    record_power_change(
        actor=neighbour, transmitter=transmitter, effective_date=date(1999, 6, 1), watts=0
    )
    correct_facts(actor=manager, case=case, uncertainty_m=3)
    assert position(alpine, bayside) == ("500.00", "-500.00")


def test_an_odd_cent_that_a_rivals_new_name_moves_is_not_our_doing(
    alpine, bayside, manager, neighbour
):
    case = shared_case(alpine, bayside)
    spend(case, "0.03", bayside)
    change_licensee(actor=manager, licensee=alpine, name="Zenith Wireless")
    spend(case, "2.00", bayside, actor=neighbour)
    assert position(bayside, alpine) == ("0.02", "0.99")


@pytest.mark.parametrize("by_command_line", [False, True])
def test_a_cost_on_a_case_that_we_never_saw_is_not_ours_for_entering_a_transmitter(
    alpine, bayside, manager, neighbour, by_command_line
):
    case = shared_case(bayside)
    close_case(actor=neighbour, case=case, kind="withdrawn", reason="Moved away")
    enter(COMMAND_LINE if by_command_line else manager, alpine, "MILL-A")
    spend(case, "50000", bayside, actor=neighbour)
    review(actor=neighbour, case=case, adopt=True, reason="Flagged")
    assert position(alpine, bayside) == ("0.00", "-25000.00")


@pytest.mark.parametrize("is_parked", [False, True])
def test_an_honest_correction_picks_up_no_cost_that_we_had_not_accepted(
    alpine, bayside, staff, neighbour, is_parked
):
    case = shared_case(alpine, bayside)
    if is_parked:
        blame(case, "MILL-B", actor=neighbour)
    spend(case, "50000", bayside, actor=neighbour)
    blame(case, "MILL-A", actor=staff)
    assert position(alpine, bayside) == ("0.00", "-50000.00")
    assert "has not been accepted" in PendingChange.objects.last().why


def test_a_merge_of_towers_does_not_hide_who_changed_a_fact(alpine, bayside, manager, neighbour):
    first, second = make_tower("North", 39.1036), make_tower("Spare", 39.104)
    make_transmitter(bayside, "MILL-B", first, power={date(1999, 1, 1): 1000})
    case = accept_500(shared_case(alpine), manager, neighbour)
    close_case(actor=manager, case=case, kind="withdrawn", reason="Moved away")
    go_off_the_air(neighbour)
    merge_towers(actor=neighbour, merged=first, into=second, reason="One tower")
    correct_facts(actor=manager, case=case, installed_date=date(1997, 5, 2))
    reopen_case(actor=neighbour, case=case, reason="It is back")
    run_pending()
    assert position(alpine, bayside) == ("500.00", "-500.00")
