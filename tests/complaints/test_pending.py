"""A loss that a licensee did not cause is pending until it accepts it."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from accounts.services.licensees import change_licensee
from complaints.agenda.costs import pending_lines
from complaints.models.pending import PendingChange
from complaints.selectors.statements import Period, get_statement
from complaints.services.agreements import add_agreement, remove_agreement
from complaints.services.costs import void_cost
from complaints.services.decisions import disclose, name_offender, overrule, review
from complaints.services.intake import correct_facts
from complaints.services.payments import record_payment, reverse_payment
from complaints.services.pending_answers import accept_pending
from complaints.services.standings import answer_share
from complaints.services.work.closing import close_case, reopen_case
from core.access import COMMAND_LINE
from core.events import run_pending
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from dashboard.merging.towers import merge_towers
from notifications.models import Message
from stations.models.sites import Tower, Transmitter
from stations.services.power import record_power_change
from stations.services.transmitters import remove_transmitter
from tests.support.cases import RECEIVER, fresh
from tests.support.costs import SPENT, accept_all, position, shared_case, spend
from tests.support.people import client_of, make_licensee, make_user
from tests.support.stations import make_tower, make_transmitter
from tests.support.trust import enter

COLUMNS = "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w"
OFF_THE_AIR = [
    ("Bayside Broadband", "MILL-B", "1999-07-01", 0),
    ("Bayside Broadband", "MILL-B", "1999-07-02", 1000),
]


@pytest.fixture
def load(tmp_path):
    def load(actor, kind, *lines):
        path = tmp_path / "rows.csv"
        path.write_text("\n".join(lines))
        report = run_import(IMPORT_KINDS[kind], path, actor=actor)
        assert not report.problems
        run_pending()

    return load


def station_rows(rows):
    return [
        COLUMNS,
        *(f"{who},{name},Mill Hill,39.1,-94.6,{day},{w}" for who, name, day, w in rows),
    ]


def accept_500(case, manager, neighbour):
    spend(case, "1000", manager.licensee, actor=manager)
    answer_share(actor=neighbour, case=case, licensee=neighbour.licensee, answer="accepted")
    run_pending()
    assert position(manager.licensee, neighbour.licensee) == ("500.00", "0.00")
    return fresh(case)


@pytest.fixture
def case(alpine, bayside, manager, neighbour):
    """Bayside has accepted that it owes Alpine $500."""
    return accept_500(shared_case(alpine, bayside), manager, neighbour)


def blame(actor, case, name):
    transmitter = Transmitter.objects.get(name=name) if name else None
    name_offender(actor=actor, case=case, transmitter=transmitter, evidence="On/off test")
    run_pending()


def agree(actor, percentages):
    return add_agreement(
        actor=actor,
        tower=Tower.objects.get(),
        effective_from=date(1999, 1, 1),
        method="percentages",
        percentages={who: Decimal(part) for who, part in percentages.items()},
    )


def pay(actor, payer, payee, amount="500"):
    return record_payment(
        actor=actor, payer=payer, payee=payee, amount=Decimal(amount), paid_on=SPENT
    )


def go_off_the_air(actor):
    transmitter = Transmitter.objects.get(name="MILL-B")
    record_power_change(
        actor=actor, transmitter=transmitter, effective_date=date(1999, 6, 1), watts=0
    )
    run_pending()


def mail_since(first_id, address):
    return list(Message.objects.filter(to=address, id__gt=first_id))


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


def test_what_the_command_line_imports_is_agreed(case, alpine, bayside, load):
    load(COMMAND_LINE, "transmitters", *station_rows(OFF_THE_AIR))
    assert position(alpine, bayside) == ("0.00", "0.00")


def test_a_user_named_like_the_command_line_is_not_it(case, alpine, bayside, neighbour):
    neighbour.name = COMMAND_LINE.name
    neighbour.save()
    go_off_the_air(neighbour)
    assert position(alpine, bayside) == ("500.00", "-500.00")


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


def test_a_back_dated_agreement_is_pending_and_either_party_can_cancel_it(
    case, alpine, bayside, manager, neighbour
):
    for remover in (neighbour, manager):
        agreement = agree(neighbour, {alpine: 100, bayside: 0})
        assert position(alpine, bayside) == ("500.00", "-500.00")
        remove_agreement(actor=remover, agreement=agreement, reason="Never signed")
        assert position(alpine, bayside) == ("500.00", "0.00")
        assert not PendingChange.objects.filter(state="pending")


def test_a_loss_by_ones_own_act_needs_no_acceptance(case, alpine, bayside, neighbour):
    blame(neighbour, case, "MILL-B")
    assert position(alpine, bayside) == ("1000.00", "0.00")


def test_naming_the_other_as_the_source_is_pending_and_a_partial_reversal_shrinks_it(
    case, alpine, bayside, manager, neighbour
):
    blame(neighbour, case, "MILL-A")
    assert position(alpine, bayside) == ("500.00", "-500.00")
    agree(neighbour, {alpine: 80, bayside: 20})
    blame(manager, case, None)
    assert position(alpine, bayside) == ("500.00", "-300.00")
    blame(neighbour, case, "MILL-B")
    assert position(alpine, bayside) == ("1000.00", "0.00")


def test_overruling_waits_for_the_side_that_loses(case, alpine, bayside, manager):
    overrule(actor=manager, case=case, outcome="owed", licensees=[bayside], reason="Our view")
    assert position(alpine, bayside) == ("500.00", "500.00")
    review(actor=manager, case=case, adopt=True, reason="On reflection")
    assert position(alpine, bayside) == ("500.00", "0.00")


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
    blame(neighbour, case, "MILL-B")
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


def test_only_the_net_effect_of_an_action_counts(case, alpine, bayside, manager, neighbour, load):
    spend(case, "400", bayside, actor=neighbour)
    accept_all(manager, bayside)
    load(manager, "transmitters", *station_rows([("Delta", "MILL-D", "1999-01-01", 1000)]))
    # Bayside's debt falls by more than its claim does, and Alpine caused that.
    assert position(alpine, bayside) == ("199.99", "0.00")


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


def test_a_party_that_is_told_later_must_accept_its_share(
    case, alpine, cedar, manager, outsider, load
):
    load(outsider, "transmitters", *station_rows([("Cedar Spectrum", "MILL-C", "1999-01-01", 900)]))
    disclose(actor=manager, case=case)
    run_pending()
    assert position(alpine, cedar) == ("0.00", "333.33")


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


def test_an_odd_cent_that_a_rivals_new_name_moves_is_not_our_doing(
    alpine, bayside, manager, neighbour
):
    case = shared_case(alpine, bayside)
    spend(case, "0.03", bayside)
    change_licensee(actor=manager, licensee=alpine, name="Zenith Wireless")
    spend(case, "2.00", bayside, actor=neighbour)
    assert position(bayside, alpine) == ("0.02", "0.99")


def test_removing_an_agreement_adjusts_a_closed_case_after_a_party_left_the_tower(
    case, alpine, bayside, manager, neighbour
):
    agreement = agree(manager, {alpine: 20, bayside: 80})
    accept_all(neighbour, alpine)
    close_case(actor=manager, case=case, kind="withdrawn", reason="Moved away")
    remove_transmitter(actor=neighbour, transmitter=Transmitter.objects.get(name="MILL-B"))
    remove_agreement(actor=neighbour, agreement=agreement, reason="We left")
    assert position(alpine, bayside) == ("800.00", "-300.00")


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
        blame(neighbour, case, "MILL-B")
    spend(case, "50000", bayside, actor=neighbour)
    blame(staff, case, "MILL-A")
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
