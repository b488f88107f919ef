"""Each rule's part of a plan: its recipients, and how its period is counted."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.formats import date_format

from plans.models.notices import NoticeState, Obligation, Recipient
from plans.models.plans import Plan
from plans.selectors.plans import business_calendar
from plans.selectors.standing import outstanding_notice
from rulebook.business_days import BusinessCalendar
from stations.models.areas import ServiceArea
from stations.selectors.areas import unknown_areas


@dataclass(frozen=True)
class RuleProgress:
    obligation: Obligation
    recipients: list[Recipient]
    removed: list[Recipient]
    sentences: list[str]

    @property
    def has_letters(self) -> bool:
        return any(each.state == NoticeState.TO_POST for each in self.recipients)


def progress_of(plan: Plan) -> list[RuleProgress]:
    calendar = business_calendar()
    everyone = list(
        plan.recipients.select_related("holder", "notice").order_by("holder__name", "id")
    )
    return [
        RuleProgress(
            each,
            [r for r in everyone if r.citation == each.citation and not r.is_removed],
            [r for r in everyone if r.citation == each.citation and r.is_removed],
            _explain(plan, each, calendar),
        )
        for each in plan.obligations.all()
    ]


def nobody_to_notify(obligation: Obligation) -> str:
    rule = obligation.rule
    is_local = rule.reach_m(obligation.plan.site) is not None
    which = " within the site's reach" if is_local else ""
    return f"No {rule.audience}{which} are on file to notify under {obligation.citation}."


def _explain(plan: Plan, obligation: Obligation, calendar: BusinessCalendar) -> list[str]:
    rule = obligation.rule
    if obligation.send_by is None:
        return []
    sentences = [f"Notice is due {obligation.period}."]
    first, last = obligation.clock_started_on, obligation.earliest_start
    if not obligation.recipients:
        return [*sentences, nobody_to_notify(obligation)]
    if obligation.outstanding:
        first, last = obligation.send_by, plan.start_on
        done = "received" if obligation.waits_for_receipt else "sent"
        sentences += [
            f"For a start on {date_format(last)}, it must be {done} by {date_format(first)}.",
            outstanding_notice(obligation),
        ]
    elif first and last:
        event = "received it" if obligation.waits_for_receipt else "was given it"
        sentences.append(
            f"The last recipient {event} on {date_format(first)}, "
            f"which allows a start from {date_format(last)}."
        )
    if first and last and (skipped := rule.skipped_days(first, last, calendar)):
        named = "; ".join(f"{day.name}, {date_format(day.on, 'M j')}" for day in skipped)
        sentences.append(f"Not counted as business days: {named}.")
    return sentences


def undecided_areas(plan: Plan, obligations: Sequence[Obligation]) -> QuerySet[ServiceArea]:
    """Licences of unknown area whose holders this plan does not yet notify."""
    unknown = unknown_areas(on=plan.today)
    by_area = [o for o in obligations if o.duty.is_due and o.rule.reach_m(plan.site) is not None]
    if not plan.is_open or not by_area:
        return unknown.none()
    decided = plan.recipients.filter(citation__in=[each.citation for each in by_area])
    return unknown.exclude(holder__in=decided.values("holder"))
