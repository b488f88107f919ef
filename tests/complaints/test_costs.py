import csv
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import call_command

from complaints.agenda.costs import needs_attention
from complaints.models.cases import Complaint
from complaints.models.costs import Cost
from complaints.selectors.costs import with_remedy_cost
from complaints.services.agreements import add_agreement, remove_agreement
from complaints.services.costs import refund_cost, void_cost
from complaints.services.decisions import disclose, overrule
from complaints.services.determinations import reassess_all
from complaints.services.imported_costs import record_imported_costs
from core.access import COMMAND_LINE
from core.days import day_in
from core.events import run_pending
from stations.models.sites import Tower
from tests.support.costs import RECEIVED, SPENT, balances, blame, shared_case, shares, spend
from tests.support.rulebook import CASES, read_cases
from tests.support.smtp import text_of
from tests.support.stations import make_transmitter


@pytest.fixture
def case(alpine, bayside):
    return shared_case(alpine, bayside, watts=(1500, 500))


def agree(actor, method, since=RECEIVED, **percentages):
    tower = Tower.objects.get()
    by_name = {t.licensee.name.split()[0].lower(): t.licensee for t in tower.transmitters.all()}
    parts = {by_name[name]: Decimal(percent) for name, percent in percentages.items()}
    return add_agreement(
        actor=actor, tower=tower, effective_from=since, method=method, percentages=parts
    )


def test_a_cost_is_shared_equally_and_owed_to_whoever_paid_it(case, alpine, bayside, staff):
    spend(case, "100.01", alpine, actor=staff)
    assert shares(case) == {"Alpine": "50.01", "Bayside": "50.00"}
    assert (balances(alpine), balances(bayside)) == ({"Bayside": "50.00"}, {"Alpine": "-50.00"})


def test_on_a_case_that_nobody_owes_a_cost_makes_no_share(alpine, bayside):
    case = shared_case(alpine, bayside, received=date(2003, 7, 1))
    spend(case, "80.00", alpine)
    assert (shares(case), balances(alpine)) == ({}, {})


def test_naming_the_offender_moves_the_cost_by_adding_entries(case, alpine):
    spend(case, "100.00", alpine)
    before = list(case.ledger.order_by("id").values())
    blame(case, "MILL-B")
    entries = list(case.ledger.order_by("id").values())
    assert entries[:2] == before
    assert [str(entry["amount"]) for entry in entries[2:]] == ["-50.00", "50.00"]
    assert "MILL-B was identified as the source" in entries[2]["adjusts"]
    assert shares(case) == {"Bayside": "100.00"}
    assert balances(alpine, last=date(1999, 12, 31)) == {"Bayside": "50.00"}
    assert balances(alpine) == {"Bayside": "100.00"}


def test_an_overruling_moves_the_cost_too(case, alpine, manager):
    spend(case, "100.00", alpine)
    overrule(actor=manager, case=case, outcome="not_owed", licensees=[], reason="A faulty cable")
    run_pending()
    assert (shares(case), balances(alpine)) == ({}, {"Bayside": "0.00"})


def test_a_licensee_is_billed_only_once_the_case_is_disclosed(alpine, cedar, staff, smtp_server):
    case = shared_case(alpine)
    spend(case, "100.00", alpine)
    make_transmitter(cedar, "MILL-C")
    reassess_all(Complaint.objects.all(), cause="A transmitter was added.")
    smtp_server.deliver()
    assert shares(case) == {"Alpine": "50.00", "Cedar": "50.00"}
    assert (balances(cedar), smtp_server.to("desk@cedar.example")) == ({}, [])
    disclose(actor=staff, case=case)
    smtp_server.deliver()
    assert balances(cedar) == {"Alpine": "-50.00"}
    assert any("$50.00" in mail["Subject"] for mail in smtp_server.to("desk@cedar.example"))


def test_voiding_reverses_the_shares_and_keeps_the_cost_on_record(case, alpine, staff):
    cost = spend(case, "100.00", alpine)
    void_cost(actor=staff, cost=cost, reason="Entered twice")
    assert (shares(case), case.ledger.count(), case.costs.count()) == ({}, 4, 1)
    with pytest.raises(ValidationError, match="already voided"):
        void_cost(actor=staff, cost=cost, reason="Again")


def test_what_the_complainant_spent_is_due_back_then_shared(case, alpine, staff, outsider):
    outlay = spend(case, "30.00", None, actor=staff)
    [line] = needs_attention(staff)
    assert "due a refund of $30.00" in line.title
    assert (shares(case), needs_attention(outsider)) == ({}, [])
    with pytest.raises(PermissionDenied):
        void_cost(actor=staff, cost=outlay, reason="Too dear")
    refund_cost(actor=staff, cost=outlay, paid_by=alpine, refunded_on=date(1999, 8, 1))
    assert (shares(case), needs_attention(staff)) == ({"Alpine": "15.00", "Bayside": "15.00"}, [])
    with pytest.raises(ValidationError, match="No refund"):
        refund_cost(actor=staff, cost=outlay, paid_by=alpine, refunded_on=date(1999, 8, 2))


@pytest.mark.parametrize("amount", ["0.00", "-5.00", "0.001", "1e12"])
def test_an_impossible_amount_is_refused_and_saves_nothing(case, alpine, amount):
    with pytest.raises(ValidationError) as refusal:
        spend(case, amount, alpine)
    assert (list(refusal.value.error_dict), Cost.objects.count()) == (["amount"], 0)


def test_a_cost_cannot_be_paid_tomorrow_or_by_a_stranger(case, alpine, cedar):
    with pytest.raises(ValidationError, match="has not come yet"):
        spend(case, "5.00", alpine, on=day_in("UTC") + timedelta(days=1))
    with pytest.raises(ValidationError, match="no part in this case"):
        spend(case, "5.00", cedar)


def test_only_a_manager_speaks_for_a_licensee_and_only_if_it_has_no_users(
    case, bayside, staff, manager, request
):
    with pytest.raises(PermissionDenied):
        spend(case, "5.00", bayside, actor=staff)
    cost = spend(case, "5.00", bayside, actor=manager)
    request.getfixturevalue("neighbour")
    with pytest.raises(PermissionDenied):
        void_cost(actor=manager, cost=cost, reason="We disagree")


class TestAgreements:
    @pytest.mark.parametrize(
        ("method", "percentages", "alpine_pays"),
        [("percentages", {"alpine": 30, "bayside": 70}, "30.00"), ("flux", {}, "75.00")],
    )
    def test_one_in_force_sets_the_split(
        self, case, alpine, manager, method, percentages, alpine_pays
    ):
        agree(manager, method, **percentages)
        spend(case, "100.00", alpine)
        assert shares(case)["Alpine"] == alpine_pays

    def test_the_day_of_receipt_chooses_among_them(self, case, alpine, manager):
        agree(manager, "percentages", date(1999, 1, 1), alpine=10, bayside=90)
        agree(manager, "percentages", date(1999, 6, 1), alpine=20, bayside=80)
        agree(manager, "equal", RECEIVED + timedelta(days=1))
        spend(case, "100.00", alpine)
        assert shares(case)["Alpine"] == "20.00"

    def test_adding_and_removing_one_adjusts_old_cases_and_tells_the_others(
        self, case, alpine, manager, smtp_server
    ):
        spend(case, "100.00", alpine)
        smtp_server.deliver()
        agreement = agree(manager, "percentages", alpine="12.5", bayside="87.5")
        mails = {mail["Subject"]: mail for mail in smtp_server.deliver()}
        assert shares(case) == {"Alpine": "12.50", "Bayside": "87.50"}
        told = mails["Cost sharing on Mill Hill has changed"]
        assert "desk@bayside.example" in told["To"]
        assert "(Alpine Wireless 12.5%, Bayside Broadband 87.5%)" in text_of(told)
        remove_agreement(actor=manager, agreement=agreement, reason="Wrong tower")
        assert (shares(case)["Alpine"], case.ledger.count()) == ("50.00", 6)

    @pytest.mark.parametrize(
        ("method", "percentages", "message"),
        [
            ("percentages", {"alpine": 30, "bayside": 60}, "add up to 90, not 100"),
            ("percentages", {"alpine": 100}, "at least two"),
            ("percentages", {"alpine": 110, "bayside": -10}, "from 0 to 100"),
            ("flux", {"alpine": 50, "bayside": 50}, "only for a split by fixed"),
            ("lottery", {}, "not a valid choice"),
        ],
    )
    def test_bad_terms_are_refused(self, case, manager, method, percentages, message):
        with pytest.raises(ValidationError, match=message):
            agree(manager, method, **percentages)

    def test_it_takes_a_manager_on_that_tower(self, case, staff, outsider):
        for actor in (staff, outsider):
            with pytest.raises(PermissionDenied):
                agree(actor, "flux")


class TestImportedCosts:
    def give(self, case, amount):
        changed = record_imported_costs(COMMAND_LINE, [(case, amount and Decimal(amount))])
        exported = with_remedy_cost(Complaint.objects.all()).get().remedy_cost
        return bool(changed), exported and f"{exported:.2f}"

    def test_the_same_again_changes_nothing_and_another_replaces_it(self, case, alpine):
        spend(case, "2.00", alpine, on=SPENT)
        assert self.give(case, "100.00") == (True, "100.00")
        assert self.give(case, "100") == (False, "100.00")
        assert self.give(case, None) == (False, "100.00")
        assert self.give(case, "60.00") == (True, "60.00")
        assert shares(case) == {"Alpine": "31.00", "Bayside": "31.00"}
        assert self.give(case, "0.00") == (True, None)
        assert shares(case) == {"Alpine": "1.00", "Bayside": "1.00"}

    def test_it_sends_no_mail(self, case, smtp_server):
        smtp_server.deliver()
        self.give(case, "100.00")
        self.give(case, "60.00")
        assert smtp_server.deliver() == []


def test_the_worked_cases_export_their_expected_shares(db, capsys):
    for kind in ("transmitters", "complaints"):
        call_command("import", kind, CASES / f"{kind}.csv")
    capsys.readouterr()
    call_command("export", "shares")
    exported = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    assert exported == read_cases("expected-shares.csv")
