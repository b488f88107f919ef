"""Whatever a rival does, at any hour and in any zone, it takes neither money nor details."""

import random
from collections import defaultdict
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction

from accounts.models import Licensee
from accounts.services.licensees import change_licensee
from complaints.models.cases import Complaint
from complaints.models.costs import LedgerEntry, Payment
from complaints.selectors.statements import Period, statements_of
from complaints.services import decisions
from complaints.services.notes import add_note
from complaints.services.pending_answers import accept_pending
from complaints.services.work import closing
from core.events import run_pending
from core.models import Event
from stations.models.sites import Tower
from stations.services.transmitters import add_transmitter
from tests.guards.effort import EFFORT
from tests.support.cases import log_case
from tests.support.costs import spend
from tests.support.markers import WHO, found_in
from tests.support.people import make_licensee
from tests.support.rival import RECEIVED, Rival
from tests.support.snooping import everything_readable_by
from tests.support.stations import make_transmitter

ZONES = (
    "Pacific/Guam",
    "Pacific/Pago_Pago",
    "Pacific/Honolulu",
    "America/Chicago",
    "America/New_York",
)
START = datetime(2026, 6, 5, tzinfo=UTC)


def statements(licensee):
    return {one.other: one for one in statements_of(licensee, Period.between(licensee=licensee))}


def agreed(licensee):
    return defaultdict(Decimal, {other: one.agreed for other, one in statements(licensee).items()})


def check_the_books(alpine):
    for other, ours in statements(alpine).items():
        theirs = statements(other)[alpine]
        assert (ours.agreed, ours.pending) == (-theirs.agreed, -theirs.pending)
        assert sum(amount for _, amount in ours.pending_lines()) == ours.pending
    latest = {}
    for cost_id, dated in LedgerEntry.objects.order_by("id").values_list("cost", "dated"):
        assert dated >= latest.get(cost_id, date.min)
        latest[cost_id] = dated
    for reversal in Payment.objects.exclude(reverses=None).select_related("reverses"):
        assert reversal.paid_on >= reversal.reverses.paid_on
    assert not Event.objects.exclude(failure="")


class Story:
    """Alpine shares a tower with the rival, which entered its own transmitter, and with Delta."""

    def __init__(self, rng, manager, rival):
        self.rng, self.manager, self.rival, self.alpine = rng, manager, rival, manager.licensee
        delta = make_licensee("Delta Link")
        for licensee in (self.alpine, rival.licensee, delta):
            Licensee.objects.filter(pk=licensee.pk).update(time_zone=rng.choice(ZONES))
            licensee.refresh_from_db()
        power = {date(1999, 1, 1): 500, date(2026, 1, 1): 1000}
        for licensee in (self.alpine, delta):
            make_transmitter(licensee, f"MILL-{licensee.name[0]}", power=power)
        add_transmitter(
            actor=rival,
            licensee=rival.licensee,
            name="MILL-B",
            tower=Tower.objects.get(),
            effective_date=date(1999, 1, 1),
            watts=1000,
            historic=True,
        )
        for user in (manager, rival):
            change_licensee(actor=user, licensee=user.licensee, voluntary_policy=True)
        for day in RECEIVED:
            self.take_a_complaint(day)
        accept_pending(actor=rival, licensee=rival.licensee, other=self.alpine)

    def take_a_complaint(self, day):
        case = log_case(self.alpine, self.manager, received_date=day, **WHO)
        add_note(actor=self.manager, case=case, text="zqnote", shared=True)
        spend(
            case, "900", self.alpine, actor=self.manager, on=self.alpine.today, description="zqcost"
        )
        run_pending()

    def tend_a_case(self):
        """Alpine's everyday work. It changes no fact, though it brings the rival's into force."""
        case = self.rng.choice(list(Complaint.objects.filter(licensee=self.alpine).order_by("pk")))
        by = {"actor": self.manager, "case": case}
        with suppress(ValidationError), transaction.atomic():
            if case.parties.filter(disclosed=False):
                decisions.disclose(**by)
            elif case.is_open:
                closing.close_case(**by, kind="withdrawn", reason="zqclosed")
            elif case.review_cause and self.rng.random() < 0.5:
                decisions.review(**by, adopt=True, reason="zqreviewed")
            else:
                closing.reopen_case(**by, reason="zqreopened")


@pytest.mark.parametrize("seed", range(3 * EFFORT))
def test_a_rival_takes_neither_money_nor_details(manager, neighbour, time_machine, tmp_path, seed):
    time_machine.move_to(START)
    rng, alpine = random.Random(seed), manager.licensee
    story, rival = Story(rng, manager, neighbour), Rival(neighbour, rng, tmp_path)
    moves = rng.sample(Rival.moves() * 2, 2 * len(Rival.moves()))
    times_pending = 0
    for hour, move in enumerate(moves):
        time_machine.move_to(START + timedelta(hours=hour))
        before = agreed(alpine)
        rival.act(move)
        if rng.random() < 0.7:  # otherwise Alpine's work overtakes the handlers
            run_pending()
        if rng.random() < 0.4:
            story.tend_a_case()
        run_pending()
        for other, amount in agreed(alpine).items():
            assert amount >= before[other], (hour, move, other)
        check_the_books(alpine)
        times_pending += any(one.pending < 0 for one in statements(alpine).values())
        if hour % 20 == 19:
            for other in statements(alpine):
                accept_pending(actor=manager, licensee=alpine, other=other)
            story.take_a_complaint(rng.choice(RECEIVED))

    assert not found_in(everything_readable_by(neighbour, own_cases=False))
    assert len(moves) >= 24
    assert times_pending
    assert len(rival.done) > len(Rival.moves()) / 2
