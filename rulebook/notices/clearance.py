"""From what day a site may start, or every reason why that is unknown. Nothing else decides it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from rulebook.notices.facts import Duty
from rulebook.notices.rule import NoticeRule
from rulebook.phrases import spell_date


class Cause(StrEnum):
    """What a plan can be waiting for, in the order in which staff should hear of it."""

    APPROVAL = "approval"
    NOTICE = "notice"
    CHECK = "check"
    NOBODY = "nobody"
    UNKNOWN_AREA = "unknown_area"
    ANSWER = "answer"
    EARLY_START = "early_start"
    UPDATE = "update"


@dataclass(frozen=True, slots=True)
class Reason:
    cause: Cause
    sentence: str


@dataclass(frozen=True, slots=True)
class Hold:
    """Something that allows no start before a known day."""

    until: date
    sentence: str


@dataclass(frozen=True, slots=True)
class Service:
    """How far the notices of one rule have got."""

    rule: NoticeRule
    duty: Duty
    recipients: int = 0
    outstanding: int = 0
    period_ends_on: date | None = None
    # The days between which `duty` is the right one; outside them the rule asks for more.
    judged_from: date | None = None
    stricter_from: date | None = None
    is_attested: bool = False

    @property
    def lacks_recipients(self) -> bool:
        return self.duty.is_due and not self.recipients and not self.is_attested

    @property
    def outstanding_sentence(self) -> str:
        count, total = self.outstanding, self.recipients
        who = f"{count} of {total} recipients" if total > 1 else "The recipient"
        verb = "has" if count == 1 else "have"
        by_receipt = self.rule.runs_from_receipt and self.duty.holds_start
        lack = "not confirmed receipt of" if by_receipt else "not been given"
        return f"{who} {verb} {lack} notice under {self.rule.text.citation}."

    @property
    def nobody_sentence(self) -> str:
        rule = self.rule
        which = " within the site's reach" if rule.may_have_nobody else ""
        return f"No {rule.audience}{which} are on file to notify under {rule.text.citation}."


@dataclass(frozen=True, slots=True)
class EarlyStart:
    """An earlier plan of the same transmitter. What it put on the air is no lawful baseline yet."""

    plan: str
    # Once a manager has reviewed it and its notices are given, the day on which their periods end.
    settled_from: date | None


@dataclass(frozen=True, slots=True)
class Facts:
    """All that bears on one start. Days are those at the tower."""

    entered_on: date
    approved_on: date | None
    services: Sequence[Service] = ()
    failed_checks: Sequence[str] = ()
    # Checks that fail under a rule which ends before the planned day.
    lapsing_checks: Sequence[Hold] = ()
    undecided_licenses: int = 0
    unread_answers: Sequence[str] = ()
    early_starts: Sequence[EarlyStart] = ()
    is_out_of_date: bool = False


@dataclass(frozen=True, slots=True)
class Clearance:
    """`cleared_from` is set exactly when there are no `reasons`."""

    cleared_from: date | None
    reasons: tuple[Reason, ...] = ()
    holds: tuple[Hold, ...] = ()

    @property
    def waiting_for(self) -> list[str]:
        return [reason.sentence for reason in self.reasons]

    def waits_for(self, *causes: Cause) -> bool:
        return any(reason.cause in causes for reason in self.reasons)

    def allows(self, day: date) -> bool:
        return self.cleared_from is not None and self.cleared_from <= day

    def holds_on(self, day: date) -> list[str]:
        return [hold.sentence for hold in self.holds if day < hold.until]

    def problems_on(self, day: date) -> list[str]:
        """All that would make a start on that day early."""
        return self.holds_on(day) + self.waiting_for


def clear(facts: Facts) -> Clearance:
    holds = [*_notice_holds(facts), *facts.lapsing_checks]
    for each in facts.early_starts:
        if until := each.settled_from:
            day = spell_date(until)
            holds.append(Hold(until, f"The notices of {each.plan} allow no start before {day}."))
    return _decide(facts, holds, [*_other_reasons(facts)])


def clear_notices(facts: Facts) -> Clearance:
    """By the notices alone. It is a lower bound, and never permission to start."""
    return _decide(facts, [*_notice_holds(facts)], [])


def _decide(facts: Facts, holds: Sequence[Hold], others: Sequence[Reason]) -> Clearance:
    first_day = max([*_baseline(facts), *(hold.until for hold in holds)], default=None)
    reasons = (*_notice_reasons(facts, first_day), *others)
    return Clearance(None if reasons else first_day, reasons, tuple(holds))


def _baseline(facts: Facts) -> list[date]:
    """The first day of a plan that has no period to run."""
    holding = [each for each in facts.services if each.duty.holds_start]
    if not holding:
        return [facts.entered_on]
    if facts.approved_on and not any(each.recipients for each in holding):
        return [facts.approved_on]
    return []


def _notice_holds(facts: Facts) -> Iterator[Hold]:
    for each in facts.services:
        citation = each.rule.text.citation
        if each.duty.holds_start and (until := each.period_ends_on):
            day = spell_date(until)
            yield Hold(until, f"The notice period of {citation} allows no start before {day}.")
        if until := each.judged_from:
            day = spell_date(until)
            yield Hold(until, f"A start before {day} would need more notice under {citation}.")


def _notice_reasons(facts: Facts, first_day: date | None) -> Iterator[Reason]:
    holding = [each for each in facts.services if each.duty.holds_start]
    outstanding = [each for each in holding if each.outstanding]
    for each in outstanding:
        yield Reason(Cause.NOTICE, each.outstanding_sentence)
    if holding and facts.approved_on is None:
        yield Reason(Cause.APPROVAL, "No manager has approved the plan.")
    for each in facts.services:
        if first_day and each.stricter_from and each.stricter_from <= first_day:
            yield Reason(
                Cause.NOTICE,
                f"From {spell_date(each.stricter_from)} this change needs more notice under "
                f"{each.rule.text.citation}, and it cannot start before then. "
                f"Move the planned start to {spell_date(first_day)} or later.",
            )


def _other_reasons(facts: Facts) -> Iterator[Reason]:
    yield from (Reason(Cause.CHECK, sentence) for sentence in facts.failed_checks)
    for each in facts.services:
        if each.lacks_recipients:
            cure = "Add them and their contacts."
            if each.rule.may_have_nobody:
                cure = "Load the licenses, or have a manager attest that there are none."
            yield Reason(Cause.NOBODY, f"{each.nobody_sentence} {cure}")
    if count := facts.undecided_licenses:
        what = "1 license of unknown area awaits"
        if count > 1:
            what = f"{count:,} licenses of unknown area await"
        yield Reason(Cause.UNKNOWN_AREA, f"{what} a decision on whether to notify.")
    yield from (Reason(Cause.ANSWER, sentence) for sentence in facts.unread_answers)
    for early in facts.early_starts:
        if early.settled_from is None:
            yield Reason(
                Cause.EARLY_START,
                f"This transmitter went on the air early, under {early.plan}. That plan's "
                "notices must be given, and a manager must review its start.",
            )
    if facts.is_out_of_date:
        yield Reason(Cause.UPDATE, "Its dates have yet to follow a bounce or a change.")
