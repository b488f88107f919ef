"""Reversing something pending cancels it, and nothing else does."""

from complaints.agenda.costs import pending_lines
from complaints.models.pending import PendingChange
from complaints.services.agreements import remove_agreement
from complaints.services.costs import void_cost
from complaints.services.payments import reverse_payment
from complaints.services.work.closing import close_case
from core.events import run_pending
from notifications.models import Message
from stations.models.sites import Transmitter
from stations.services.transmitters import remove_transmitter
from tests.support.costs import accept_all, blame, position, shared_case, spend
from tests.support.pending import OFF_THE_AIR, agree, go_off_the_air, mail_since, pay, station_rows


def test_a_back_dated_agreement_is_pending_and_either_party_can_cancel_it(
    case, alpine, bayside, manager, neighbour
):
    for remover in (neighbour, manager):
        agreement = agree(neighbour, {alpine: 100, bayside: 0})
        assert position(alpine, bayside) == ("500.00", "-500.00")
        remove_agreement(actor=remover, agreement=agreement, reason="Never signed")
        assert position(alpine, bayside) == ("500.00", "0.00")
        assert not PendingChange.objects.filter(state="pending")


def test_naming_the_other_as_the_source_is_pending_and_a_partial_reversal_shrinks_it(
    case, alpine, bayside, manager, neighbour
):
    blame(case, "MILL-A", actor=neighbour)
    assert position(alpine, bayside) == ("500.00", "-500.00")
    agree(neighbour, {alpine: 80, bayside: 20})
    blame(case, None, actor=manager)
    assert position(alpine, bayside) == ("500.00", "-300.00")
    blame(case, "MILL-B", actor=neighbour)
    assert position(alpine, bayside) == ("1000.00", "0.00")


def test_a_payment_and_its_reversal_wait_for_the_side_that_loses(
    case, alpine, bayside, manager, neighbour
):
    claimed = pay(neighbour, bayside, alpine)
    assert position(alpine, bayside) == ("500.00", "-500.00")
    reverse_payment(actor=manager, payment=claimed, reason="It never came")
    assert position(alpine, bayside) == ("500.00", "0.00")
    received = pay(manager, bayside, alpine)
    assert position(alpine, bayside) == ("0.00", "0.00")
    reverse_payment(actor=manager, payment=received, reason="It bounced")
    assert position(alpine, bayside) == ("0.00", "500.00")


def test_a_cost_of_ones_own_does_not_cancel_a_claim(alpine, bayside, manager, neighbour):
    case = shared_case(alpine, bayside)
    spend(case, "1000", alpine, actor=manager)
    spend(case, "1000", bayside, actor=neighbour)
    assert position(alpine, bayside) == ("0.00", "0.00")
    accept_all(neighbour, alpine)
    assert position(alpine, bayside) == ("500.00", "-500.00")


def test_what_remains_of_a_partly_reversed_change_is_judged_afresh(
    case, alpine, bayside, manager, neighbour, load
):
    spend(case, "400", bayside, actor=neighbour)
    accept_all(manager, bayside)
    load(neighbour, "transmitters", *station_rows([("Delta", "MILL-D", "1999-01-01", 1000)]))
    assert position(alpine, bayside) == ("300.00", "-100.01")
    void_cost(actor=manager, cost=case.costs.get(paid_by=alpine), reason="Under warranty")
    assert position(alpine, bayside) == ("-133.34", "0.00")


def test_nothing_stays_agreed_or_pending_on_a_voided_cost(
    case, alpine, bayside, manager, neighbour
):
    go_off_the_air(neighbour)
    void_cost(actor=manager, cost=case.costs.get(), reason="Under warranty")
    assert position(alpine, bayside) == ("0.00", "0.00")
    assert not pending_lines(manager) + pending_lines(neighbour)


def test_a_claim_that_its_debtor_removes_is_not_lost_unseen(
    alpine, bayside, manager, neighbour, load
):
    spend(shared_case(alpine, bayside), "1000", alpine, actor=manager)
    run_pending()
    before = Message.objects.latest("id").pk
    load(neighbour, "transmitters", *station_rows(OFF_THE_AIR))
    (line,), (mail,) = pending_lines(manager), mail_since(before, "desk@alpine.example")
    assert (
        line.title == mail.subject == "$500.00 that you claimed from Bayside Broadband was removed"
    )
    assert not pending_lines(neighbour)


def test_removing_an_agreement_adjusts_a_closed_case_after_a_party_left_the_tower(
    case, alpine, bayside, manager, neighbour
):
    agreement = agree(manager, {alpine: 20, bayside: 80})
    accept_all(neighbour, alpine)
    close_case(actor=manager, case=case, kind="withdrawn", reason="Moved away")
    remove_transmitter(actor=neighbour, transmitter=Transmitter.objects.get(name="MILL-B"))
    remove_agreement(actor=neighbour, agreement=agreement, reason="We left")
    assert position(alpine, bayside) == ("800.00", "-300.00")
