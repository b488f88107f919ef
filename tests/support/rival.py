"""A competitor's manager, who tries whatever the role allows, at random."""

from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from accounts.models import Licensee
from accounts.selectors import maintainable_licensees
from accounts.services import licensees
from complaints.models.costs import SharingAgreement
from complaints.selectors.agreements import licensees_on
from complaints.selectors.cases import visible_cases
from complaints.selectors.costs import visible_costs
from complaints.selectors.statements import visible_payments
from complaints.services import agreements, costs, decisions, payments, pending_answers, standings
from complaints.services.intake import correct_facts
from complaints.services.work import closing
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from dashboard.merging.cases import merge_cases
from dashboard.merging.towers import merge_towers
from stations.models.sites import PowerChange, Tower, Transmitter
from stations.services import power, towers, transmitters
from tests.support.cases import log_case

# One on which 27.58 binds, and one on which only a voluntary policy does.
RECEIVED = (date(1999, 7, 1), date(2026, 6, 1))
ELSEWHERE = {"latitude": 39.1012, "longitude": -94.6007}


class NothingToDoError(Exception):
    pass


REFUSALS = (PermissionDenied, ValidationError, NothingToDoError)


class Rival:
    """It is offered others' records too, and the services must refuse those."""

    def __init__(self, user, rng, folder):
        self.user, self.rng, self.folder = user, rng, folder
        self.by = {"actor": user}
        self.done, self.serial = Counter(), 0

    @classmethod
    def moves(cls):
        return sorted(name for name in vars(cls) if name.startswith("try_"))

    def act(self, move):
        """A refused move is tried a few more times, with other records."""
        for _ in range(4):
            with (
                suppress(PermissionDenied, ValidationError, NothingToDoError),
                transaction.atomic(),
            ):
                getattr(self, move)()
                self.done[move] += 1
                return

    def pick(self, rows):
        if not (rows := list(rows.order_by("pk"))):
            raise NothingToDoError
        return self.rng.choice(rows)

    def mostly_ours(self, rows, licensee_field):
        ours = rows.filter(**{f"{licensee_field}__in": maintainable_licensees(self.user)})
        return self.pick(ours if self.rng.random() < 0.85 else rows)

    def case(self):
        return self.pick(visible_cases(self.user))

    def own_case(self):
        return self.mostly_ours(visible_cases(self.user), "licensee")

    def transmitter(self):
        return self.mostly_ours(Transmitter.objects.all(), "licensee")

    def other(self):
        return self.pick(Licensee.objects.exclude(pk=self.user.licensee_id))

    def amount(self):
        return Decimal(self.rng.randint(1, 10 ** self.rng.randint(3, 7))).scaleb(-2)

    def day(self):
        return self.rng.choice(RECEIVED) - timedelta(days=self.rng.randint(0, 90))

    def name(self, kind):
        self.serial += 1
        return f"{kind} {self.serial}"

    def load(self, kind, **row):
        path = self.folder / "rival.csv"
        path.write_text(f"{','.join(row)}\n{','.join(map(str, row.values()))}")
        if run_import(IMPORT_KINDS[kind], path, **self.by).problems:
            raise NothingToDoError

    def try_logging_a_case(self):
        log_case(
            self.user.licensee, self.user, received_date=self.rng.choice(RECEIVED), **ELSEWHERE
        )

    def try_importing_a_case(self):
        self.load(
            "complaints",
            reference=self.rng.choice(["X-1", "X-2"]),
            licensee=self.user.licensee,
            received_date=RECEIVED[0],
            complainant="Somebody",
            installed_date="1997-05-01",
            offending_transmitter=self.rng.choice(["MILL-A", ""]),
            closed_date="1999-08-01",
            remedy_cost=self.amount(),
            **ELSEWHERE,
        )

    def try_correcting_a_case(self):
        correct_facts(**self.by, case=self.own_case(), received_date=self.day())

    def try_a_cost(self):
        case = self.case()
        payer = self.mostly_ours(case.parties.all(), "licensee").licensee
        spent = {"amount": self.amount(), "spent_on": self.rng.choice([self.day(), payer.today])}
        costs.record_cost(**self.by, case=case, description="Parts", paid_by=payer, **spent)

    def try_refunding_an_outlay(self):
        spent = {"amount": self.amount(), "spent_on": RECEIVED[0], "description": "Antenna"}
        cost = costs.record_cost(**self.by, case=self.case(), paid_by=None, **spent)
        costs.refund_cost(**self.by, cost=cost, paid_by=self.user.licensee, refunded_on=self.day())

    def try_voiding_a_cost(self):
        cost = self.mostly_ours(visible_costs(self.user).filter(voided=False), "paid_by")
        costs.void_cost(**self.by, cost=cost, reason="No")

    def try_a_payment(self):
        payer, payee = self.rng.sample([self.user.licensee, self.other()], 2)
        paid = {"amount": self.amount(), "paid_on": self.rng.choice([self.day(), payer.today])}
        payments.record_payment(**self.by, payer=payer, payee=payee, **paid)

    def try_reversing_a_payment(self):
        payment = self.pick(visible_payments(self.user).filter(reverses=None, reversal=None))
        payments.reverse_payment(**self.by, payment=payment, reason="No")

    def try_an_agreement(self):
        tower, method = Tower.objects.earliest("pk"), self.rng.choice(["flux", "percentages"])
        if len(tenants := list(licensees_on(tower))) < 2:
            raise NothingToDoError
        part, pair = self.rng.choice([0, 30, 100]), self.rng.sample(tenants, 2)
        parts = dict(zip(pair, map(Decimal, (part, 100 - part)), strict=True))
        terms = {"method": method, "percentages": parts if method == "percentages" else None}
        agreements.add_agreement(**self.by, tower=tower, effective_from=self.day(), **terms)

    def try_removing_an_agreement(self):
        agreement = self.pick(SharingAgreement.objects.all())
        agreements.remove_agreement(**self.by, agreement=agreement, reason="No")

    def try_naming_a_source(self):
        source = self.rng.choice([None, self.pick(Transmitter.objects.all())])
        decisions.name_offender(**self.by, case=self.case(), transmitter=source, evidence="Test")

    def try_overruling(self):
        decisions.overrule(
            **self.by, case=self.own_case(), outcome="owed", licensees=[self.other()], reason="So"
        )

    def try_reviewing(self):
        decisions.review(**self.by, case=self.own_case(), adopt=True, reason="So")

    def try_disclosing(self):
        decisions.disclose(
            **self.by, case=self.pick(visible_cases(self.user).filter(parties__disclosed=False))
        )

    def try_closing_or_reopening(self):
        if (case := self.case()).is_open:
            closing.close_case(**self.by, case=case, kind="withdrawn", reason="So")
        else:
            closing.reopen_case(**self.by, case=case, reason="So")

    def try_changing_its_policy(self):
        own = Licensee.objects.get(pk=self.user.licensee_id)
        licensees.change_licensee(
            **self.by, licensee=own, voluntary_policy=not own.voluntary_policy
        )

    def try_answering_a_share(self):
        case = self.case()
        standings.answer_share(
            **self.by,
            case=case,
            licensee=self.pick(case.parties.all()).licensee,
            answer=self.rng.choice(["accepted", "disputed"]),
            comment="So",
        )

    def try_accepting(self):
        licensee, other = self.rng.sample([self.user.licensee, self.other()], 2)
        pending_answers.accept_pending(**self.by, licensee=licensee, other=other)

    def try_adding_a_transmitter(self):
        far_off = {"tower": self.name("Far"), "latitude": 39.35, "longitude": -94.6, "watts": 1e7}
        place = self.rng.choice([{"tower": Tower.objects.earliest("pk"), "watts": 100}, far_off])
        transmitters.add_transmitter(
            **self.by,
            licensee=self.pick(maintainable_licensees(self.user)),
            name=self.name("Extra"),
            effective_date=self.day(),
            historic=True,
            **place,
        )

    def try_importing_a_shell_licensee(self):
        self.load(
            "transmitters",
            licensee=self.name("Shell"),
            transmitter=self.name("Shell"),
            tower="Mill Hill",
            latitude=39.1,
            longitude=-94.6,
            effective_date=self.day(),
            peak_eirp_w=1000,
        )

    def try_changing_a_power(self):
        power.record_power_change(
            **self.by,
            transmitter=self.transmitter(),
            effective_date=self.day(),
            watts=self.rng.choice([0, 10, 1900]),
            historic=True,
        )

    def try_removing_a_power(self):
        change = self.mostly_ours(PowerChange.objects.all(), "transmitter__licensee")
        power.remove_power_change(**self.by, change=change, reason="No")

    def try_moving_a_transmitter(self):
        transmitter = self.transmitter()
        latitude = transmitter.tower.latitude + self.rng.uniform(-0.0003, 0.0003)
        transmitters.correct_transmitter(**self.by, transmitter=transmitter, latitude=latitude)

    def try_moving_a_tower(self):
        tower = self.pick(Tower.objects.all())
        towers.correct_tower(**self.by, tower=tower, latitude=tower.latitude + 0.0002)

    def try_removing_a_transmitter(self):
        transmitters.remove_transmitter(**self.by, transmitter=self.transmitter(), reason="No")

    def try_changing_a_contact(self):
        contact = self.pick(self.other().contacts.all())
        licensees.change_contact(**self.by, contact=contact, email=self.user.email)

    def try_merging_cases(self):
        merge_cases(**self.by, merged=self.own_case(), into=self.case(), reason="So")

    def try_merging_towers(self):
        merged, into = (self.pick(Tower.objects.all()) for _ in range(2))
        merge_towers(**self.by, merged=merged, into=into, reason="So")
