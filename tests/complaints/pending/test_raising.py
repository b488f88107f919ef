"""A loss that a licensee did not cause is pending until it accepts it."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from complaints.agenda.costs import pending_lines
from complaints.models.pending import PendingChange
from complaints.selectors.statements import Period, get_statement
from complaints.services.costs import void_cost
from complaints.services.decisions import disclose, overrule, review
from complaints.services.pending_answers import accept_pending
from core.access import COMMAND_LINE
from core.events import run_pending
from notifications.models import Message
from tests.support.cases import RECEIVER
from tests.support.costs import accept_all, position, shared_case, spend
from tests.support.pending import (
    OFF_THE_AIR,
    go_off_the_air,
    mail_since,
    station_rows,
)
from tests.support.people import client_of, make_licensee, make_user
from tests.support.trust import enter


def test_a_cost_is_pending_until_the_other_sides_manager_accepts_it(
    alpine, bayside, staff, neighbour
):
    spend(shared_case(alpine, bayside), "1000", alpine, actor=staff)
    assert position(alpine, bayside) == ("0.00", "500.00")
    assert position(bayside, alpine) == ("0.00", "-500.00")
    for actor in (make_user(alpine, "manager"), make_user(bayside, "staff")):
        with pytest.raises(PermissionDenied):
            accept_pending(actor=actor, licensee=bayside, other=alpine)
    accept_all(neighbour, alpine)
    assert position(alpine, bayside) == ("500.00", "0.00")


def test_importing_oneself_off_the_air_waits_for_the_creditor(case, manager, neighbour, load):
    alpine, bayside, before = manager.licensee, neighbour.licensee, Message.objects.latest("id").pk
    load(neighbour, "transmitters", *station_rows(OFF_THE_AIR))
    assert position(alpine, bayside) == ("500.00", "-500.00")
    (line,) = pending_lines(manager)
    assert line.title == "$500.00 with Bayside Broadband awaits your acceptance"
    assert line.detail == (
        "Bayside manager of Bayside Broadband: "
        "The records of Bayside Broadband's transmitter MILL-B were changed."
    )
    (mail,) = mail_since(before, "desk@alpine.example")
    assert line.detail in mail.body
    accept_all(manager, bayside)
    assert position(alpine, bayside) == ("0.00", "0.00")
    assert not pending_lines(manager)


def test_importing_eight_licensees_onto_the_tower_waits_for_the_creditor(
    case, alpine, bayside, neighbour, load
):
    rows = [(f"Shell {name}", f"S-{name}", "1999-01-01", 1000) for name in "ABCDEFGH"]
    load(neighbour, "transmitters", *station_rows(rows))
    assert position(alpine, bayside) == ("500.00", "-400.00")


@pytest.mark.parametrize("by_command_line", [False, True])
def test_an_imported_old_case_is_not_in_the_agreed_balance(
    case, manager, cedar, outsider, load, by_command_line
):
    alpine, before = manager.licensee, Message.objects.latest("id").pk
    load(
        COMMAND_LINE if by_command_line else outsider,
        "complaints",
        "reference,licensee,received_date,complainant,latitude,longitude,installed_date,"
        "offending_transmitter,closed_date,remedy_cost",
        f"C-1,Cedar Spectrum,1999-07-01,Pat,{RECEIVER['latitude']},-94.6,1997-05-01,"
        "MILL-A,1999-08-01,50000",
    )
    told = mail_since(before, "desk@alpine.example")
    if by_command_line:
        assert (position(alpine, cedar), told) == (("-50000.00", "0.00"), [])
        return
    assert position(alpine, cedar) == ("0.00", "-50000.00")
    assert [mail.subject for mail in told] == [
        "$50,000.00 with Cedar Spectrum awaits your acceptance"
    ]
    void_cost(actor=outsider, cost=PendingChange.objects.last().parts.get().cost, reason="Slip")
    assert position(alpine, cedar) == ("0.00", "0.00")
    assert position(alpine, cedar, last=date(2020, 1, 1)) == ("0.00", "-50000.00")
    assert not pending_lines(manager)


def test_overruling_waits_for_the_side_that_loses(case, alpine, bayside, manager):
    overrule(actor=manager, case=case, outcome="owed", licensees=[bayside], reason="Our view")
    assert position(alpine, bayside) == ("500.00", "500.00")
    review(actor=manager, case=case, adopt=True, reason="On reflection")
    assert position(alpine, bayside) == ("500.00", "0.00")


def test_only_the_net_effect_of_an_action_counts(case, alpine, bayside, manager, neighbour, load):
    spend(case, "400", bayside, actor=neighbour)
    accept_all(manager, bayside)
    load(manager, "transmitters", *station_rows([("Delta", "MILL-D", "1999-01-01", 1000)]))
    # Bayside's debt falls by more than its claim does, and Alpine caused that.
    assert position(alpine, bayside) == ("199.99", "0.00")


def test_a_party_that_is_told_later_must_accept_its_share(
    case, alpine, cedar, manager, outsider, load
):
    load(outsider, "transmitters", *station_rows([("Cedar Spectrum", "MILL-C", "1999-01-01", 900)]))
    disclose(actor=manager, case=case)
    run_pending()
    assert position(alpine, cedar) == ("0.00", "333.33")


def test_many_cases_make_one_line_and_one_mail(case, alpine, bayside, manager, neighbour, load):
    header = (
        "reference,licensee,received_date,complainant,latitude,longitude,installed_date,remedy_cost"
    )
    row = f"Alpine Wireless,1999-07-01,Pat,{RECEIVER['latitude']},-94.6,1997-05-01,10"
    before = Message.objects.latest("id").pk
    load(manager, "complaints", header, *(f"C-{n},{row}" for n in range(60)))
    (line,), (mail,) = pending_lines(neighbour), mail_since(before, "desk@bayside.example")
    assert line.title == mail.subject == "$300.00 with Alpine Wireless awaits your acceptance"
    assert line.detail.startswith("60 changes.")
    assert "Case C-49, $5.00" in mail.body
    assert "And 10 more." in mail.body
    statement = get_statement(bayside, alpine.pk, Period.between())
    assert sum(amount for _, amount in statement.pending_lines()) == statement.pending == -300


def test_accepting_a_share_accepts_no_loss_that_came_after_it_was_shown(
    case, alpine, bayside, manager, neighbour
):
    client, url = client_of(manager), f"/cases/{case.pk}/costs/answer/"
    shown = client.get(url).context["form"].initial | {"answer": "accepted"}
    enter(neighbour, make_licensee("Shell"), "MILL-S")
    go_off_the_air(neighbour)
    again = client.post(url, shown)
    assert "has changed from $0.00 to $500.00" in again.text
    assert position(alpine, bayside) == ("500.00", "-500.00")
    client.post(url, shown | {"pending": again.context["form"]["pending"].value()})
    assert position(alpine, bayside) == ("0.00", "0.00")
