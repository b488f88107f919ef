"""The questions that every notice rule answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from datetime import date

from rulebook.business_days import BusinessCalendar, SkippedDay
from rulebook.catalogue import RuleText
from rulebook.notices.facts import Change, Delivery, Duty, Site, Timing


class NoticeRule(ABC):
    text: RuleText
    # Who is notified, in words and as the services of their licences.
    audience: str
    audience_services: tuple[str, ...]
    # True if the period runs from receipt, False if from the giving of notice.
    runs_from_receipt: bool
    day_unit: str
    # True if recipients are found by their areas, so that a site can have none.
    may_have_nobody: bool = False
    # What the letter says the notice is, and what it asks of its reader.
    purpose: str
    request: str
    # Fields of Site: a notice cannot go without the first, and should not without the second.
    required: tuple[str, ...] = ("peak_eirp_w", "lower_mhz", "upper_mhz", "antenna_height_m")
    expected: tuple[str, ...] = ()

    def duty(self, change: Change, ended_on: date | None = None) -> Duty:
        """`ended_on` is the first day on which an administrator says the rule does not apply."""
        ended_on = ended_on or self.text.removed_on
        if ended_on is not None and change.start_on >= ended_on:
            return Duty(
                Timing.NONE,
                f"The rule is recorded as no longer applying from {ended_on}, "
                f"and this plan starts on {change.start_on}.",
            )
        return self._duty(change)

    def missing(self, site: Site) -> list[str]:
        return _blank(site, self.required)

    def left_out(self, site: Site) -> list[str]:
        return _blank(site, self.expected)

    def period(self, duty: Duty) -> str:
        """The notice period in words, such as "30 days before the start"."""
        return f"{duty.days} {self.day_unit} before the start"

    def clock_starts_on(self, delivery: Delivery) -> date | None:
        return delivery.received_on if self.runs_from_receipt else delivery.given_on

    def earliest_start(
        self, duty: Duty, deliveries: Iterable[Delivery], calendar: BusinessCalendar
    ) -> date | None:
        """The end of the last recipient's period; None with no recipient, or one outstanding."""
        days = [self.clock_starts_on(delivery) for delivery in deliveries]
        known = [day for day in days if day is not None]
        if not known or len(known) < len(days):
            return None
        return self.period_ends_on(duty, max(known), calendar)

    def why_notify_again(self, notified: Site, site: Site) -> str | None:
        """Why a notice that described `notified` does not cover `site`; None if it does."""
        if site.is_elsewhere_than(notified):
            return "The site was moved after notice."
        if site.is_stronger_than(notified):
            return "The power was raised after notice."
        return None

    def skipped_days(
        self, event: date, end: date, calendar: BusinessCalendar
    ) -> tuple[SkippedDay, ...]:
        """The weekdays that a period from `event` to `end` left out."""
        return ()

    def reach_m(self, site: Site) -> float | None:
        """The radius within which licensees are notified; None if all of them are."""
        return None

    @abstractmethod
    def period_ends_on(self, duty: Duty, clock_started: date, calendar: BusinessCalendar) -> date:
        """The first day on which the site may operate, for one recipient."""

    @abstractmethod
    def last_day_to_send(self, duty: Duty, start_on: date, calendar: BusinessCalendar) -> date:
        """The last day on which the clock can start without delaying the plan."""

    @abstractmethod
    def _duty(self, change: Change) -> Duty: ...


def _blank(site: Site, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if getattr(site, name) in (None, "")]
