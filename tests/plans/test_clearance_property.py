"""Random histories of one plan, checked at each step against a second, plain reading of the rules.

The second reading keeps its own diary of what was done, and reads nothing that the product stored.
"""

import random
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from itertools import chain

import numpy as np
import pytest
from django.core.exceptions import ValidationError

from core import events
from core.access import Agent
from plans import sweep
from plans.models.notices import Notice
from plans.selectors.clearance import clearance_of
from plans.services.answers import review_answer
from plans.services.attestations import attest_nobody
from plans.services.evidence import acknowledge, record_undelivered
from plans.services.plans import change_plan
from plans.services.recipients import release_recipient
from plans.services.sending import send_again
from stations.services.areas import change_area
from tests.support.imap import auto_reply_to, reply_to, report_on
from tests.support.plans import TODAY, approve, fresh, make_holder, make_plan, receive

HOLIDAYS = ["2026-10-12", "2026-11-11", "2026-11-26", "2026-12-25", "2027-01-01", "2027-01-18"]
DAY = timedelta(days=1)
SEEDS, EPISODES_RUN = range(8), 16


@dataclass
class Licensee:
    area: object
    is_sdars: bool
    retired: bool = False
    expires: date = date.max
    listed_until: date | None = None  # the last day, since approval, on which it was a recipient
    released: bool = False


@dataclass
class Letter:
    to: str
    watts: float
    sent_on: date | None = None
    received_on: date | None = None
    bounced: bool = False
    undelivered: bool = False


@dataclass
class Diary:
    today: date = TODAY
    watts: float = 500.0
    approved: bool = False
    attested: bool = False
    licensees: dict = field(default_factory=dict)
    letters: dict = field(default_factory=dict)
    unread: list = field(default_factory=list)

    def is_listed(self, one):
        return not one.retired and self.today <= one.expires

    def note_who_is_listed(self):
        for one in self.licensees.values():
            if self.approved and self.is_listed(one):
                one.listed_until, one.released = self.today, False

    def allows(self, day):
        owed = {name: one for name, one in self.licensees.items() if one.listed_until}
        waiting = {name for name, one in owed.items() if not one.released}
        on_that_day = {name for name, one in owed.items() if one.listed_until >= day}
        return (
            self.approved
            and not self.unread
            and any(owed[name].is_sdars for name in waiting)
            and (self.attested or any(not owed[name].is_sdars for name in waiting))
            and all(self._has_had_notice(name, day) for name in waiting | on_that_day)
        )

    def _has_had_notice(self, name, day):
        for one in self.letters.values():
            if one.to != name or one.watts < self.watts or one.undelivered or not one.sent_on:
                continue
            if self.licensees[name].is_sdars:
                if one.received_on and day >= ten_business_days_after(one.received_on):
                    return True
            elif (one.received_on or not one.bounced) and day >= one.sent_on + 30 * DAY:
                return True
        return False


def ten_business_days_after(day):
    return np.busday_offset(day, 10, roll="backward", holidays=HOLIDAYS).item()


class Office:
    """Each step does one thing to the product, and writes it in the diary."""

    def __init__(self, rng, manager, rival, mail_server, clock):
        self.rng, self.manager, self.rival = rng, manager, rival
        self.mail_server, self.clock, self.diary = mail_server, clock, Diary()
        self._set_clock()
        for name, service in (("Orbit", "SDARS"), ("Prairie", "EBS"), ("Valley", "BRS")):
            area = make_holder(name, service=service).areas.get()
            self.diary.licensees[name] = Licensee(area, service == "SDARS")
        self.plan = make_plan(manager.licensee, peak_eirp_w=self.diary.watts)

    def send(self):
        self._issued(approve(fresh(self.plan), actor=self.manager))
        self.diary.approved = True

    def resend(self):
        for recipient in self.plan.recipients.filter(removed_reason="").exclude(notice=None):
            if recipient.has_failed or self.rng.random() < 0.2:
                self._issued([send_again(actor=self.manager, notice=recipient.notice)])

    def bounce(self):
        if sent := self._any_sent():
            receive(report_on(sent[0].message))
            sent[1].bounced = True

    def away_note(self):
        if sent := self._any_sent():
            receive(auto_reply_to(sent[0].message))

    def reply(self):
        if sent := self._any_sent():
            incoming = receive(reply_to(sent[0].message))
            self.diary.unread.append((*sent, incoming.pk, self.diary.today))

    def read(self):
        while self.diary.unread:
            notice, letter, pk, arrived_on = self.diary.unread[0]
            meaning = self.rng.choice(["receipt", "receipt", "neither", "undelivered"])
            review_answer(actor=self.manager, notice=notice, incoming_id=pk, meaning=meaning)
            self.diary.unread.pop(0)
            letter.undelivered |= meaning == "undelivered"
            if meaning == "receipt":
                letter.received_on = min(letter.received_on or arrived_on, arrived_on)

    def follow_links(self):
        for pk, letter in self.diary.letters.items():
            if letter.sent_on and not letter.received_on and self.rng.random() < 0.9:
                acknowledge(actor=Agent("Reader"), notice=Notice.objects.get(pk=pk), by="Reader")
                letter.received_on = self.diary.today

    def mark_undelivered(self):
        if sent := self._any_sent():
            record_undelivered(actor=self.manager, notice=sent[0], reason="The wrong firm.")
            sent[1].undelivered, sent[1].received_on = True, None

    def edit(self):
        watts = self.diary.watts + self.rng.choice([-10, 10])
        change_plan(actor=self.manager, plan=self.plan, peak_eirp_w=watts)
        self.diary.attested &= watts < self.diary.watts
        self.diary.watts = watts

    def retire_or_restore(self):
        one = self._any_licensee()
        change_area(actor=self.rival, area=one.area, retired=not one.retired)
        one.retired = not one.retired

    def expire(self):
        one, day = self._any_licensee(), self.diary.today + self.rng.randint(-20, 20) * DAY
        change_area(actor=self.rival, area=one.area, expires=day)
        one.expires = day

    def release(self):
        for recipient in self.plan.recipients.all():
            one = self.diary.licensees[recipient.holder.name]
            if recipient.awaits_release and not one.is_sdars:
                release_recipient(actor=self.manager, recipient=recipient, reason="It has lapsed.")
                one.released = True

    def attest(self):
        attest_nobody(actor=self.manager, plan=self.plan, rule="27.58(e)", reason="None is left.")
        self.diary.attested = True

    def wait(self):
        for _ in range(self.rng.choice([1, 3, 16])):
            self.diary.today += DAY
            self.diary.note_who_is_listed()
        self._set_clock()
        if self.rng.random() < 0.8:  # or the background jobs are down
            sweep.run()

    def _set_clock(self):
        # Evening in Denver, and tomorrow in UTC.
        self.clock.move_to(datetime.combine(self.diary.today + DAY, time(3), UTC))

    def _issued(self, notices):
        self.mail_server.deliver()
        for each in notices:
            self.diary.letters[each.pk] = Letter(each.addressee, self.diary.watts, self.diary.today)

    def _any_sent(self):
        if self.diary.letters:
            pk, letter = self.rng.choice(list(self.diary.letters.items()))
            return Notice.objects.get(pk=pk), letter
        return None

    def _any_licensee(self):
        return self.diary.licensees[self.rng.choice(["Orbit", *["Prairie", "Valley"] * 4])]


# Each trouble comes with its usual cure, or the plan would seldom be cleared and show little.
EPISODES = [
    episode.split()
    for episode in (
        "wait",
        "away_note",
        "send follow_links",
        "reply wait read resend",
        "bounce wait resend follow_links",
        "mark_undelivered wait follow_links resend",
        "edit send follow_links",
        "retire_or_restore wait release attest",
        "expire wait release attest",
        "retire_or_restore send",
    )
]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_start_is_never_cleared_before_a_plain_reading_allows(
    seed, manager, neighbour, smtp_server, time_machine
):
    rng, history, times_cleared = random.Random(seed), [], 0
    office = Office(rng, manager, neighbour, smtp_server, time_machine)
    for step in ["send", "follow_links", *chain(*rng.choices(EPISODES, k=EPISODES_RUN))]:
        history.append((str(office.diary.today), step))
        with suppress(ValidationError):  # a step that is refused changes nothing
            getattr(office, step)()
        events.run_pending()
        office.diary.note_who_is_listed()

        clearance = clearance_of(fresh(office.plan))
        assert (clearance.cleared_from is None) == bool(clearance.waiting_for)
        if day := clearance.cleared_from:
            times_cleared += 1
            assert office.diary.allows(day), (day, history, office.diary)
    assert times_cleared, "This history never cleared the plan, so it shows nothing."
