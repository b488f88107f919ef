"""Each rule's part of a plan: its recipients, and how its period is counted."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q, QuerySet
from django.utils.formats import date_format

from core.audit import topic_of
from core.models import Event
from plans.models.notices import Notice, NoticeState, Obligation, Recipient
from plans.models.plans import Plan
from plans.selectors.clearance import attested_rules
from plans.selectors.plans import business_calendar
from plans.selectors.standing import outstanding_notice
from plans.selectors.unknown_areas import areas_in_order, undecided_ids
from rulebook.business_days import BusinessCalendar
from stations.models.areas import ServiceArea

_DECISIONS = (
    *("recipient.added", "recipient.removed", "recipient.released"),
    *("check.recorded", "check.withdrawn"),
    *("plan.start_undone", "plan.recipients_told"),
)


@dataclass(frozen=True)
class RuleProgress:
    obligation: Obligation
    recipients: list[Recipient]
    removed: list[Recipient]
    sentences: list[str]
    is_attested: bool = False

    @property
    def has_letters(self) -> bool:
        return any(each.state == NoticeState.TO_POST for each in self.recipients)


def progress_of(plan: Plan) -> list[RuleProgress]:
    calendar, attested = business_calendar(), attested_rules([plan.pk])[plan.pk]
    everyone = list(
        plan.recipients.select_related("holder", "notice").order_by("holder__name", "id")
    )
    return [
        RuleProgress(
            each,
            [r for r in everyone if r.citation == each.citation and r.counts],
            [r for r in everyone if r.citation == each.citation and not r.counts],
            _explain(plan, each, calendar),
            each.citation in attested,
        )
        for each in plan.obligations.all()
    ]


def nobody_to_notify(obligation: Obligation) -> str:
    return obligation.service.nobody_sentence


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
        last = rule.period_ends_on(obligation.duty, first, calendar)
        event = "received it" if obligation.waits_for_receipt else "was given it"
        sentences.append(
            f"The last recipient {event} on {date_format(first)}, "
            f"so the period ends on {date_format(last)}."
        )
    if first and last and (skipped := rule.skipped_days(first, last, calendar)):
        named = "; ".join(f"{day.name}, {date_format(day.on, 'M j')}" for day in skipped)
        sentences.append(f"Not counted as business days: {named}.")
    return sentences


def undecided_areas(plan: Plan, obligations: Sequence[Obligation]) -> QuerySet[ServiceArea]:
    """Licenses of unknown area that this plan neither notifies nor has ruled out."""
    return areas_in_order(undecided_ids([plan]).get(plan.pk, ()) if obligations else ())


def decisions_on(plan: Plan) -> QuerySet[Event]:
    """From the audit trail, since a decision that was taken back leaves no other trace."""
    events = Event.objects.filter(topic=topic_of(plan)).order_by("id")
    overruled = Q(action="plan.approved") & ~Q(reason="")
    wanted = Q(action__in=_DECISIONS) | overruled
    if plan.approved_at:
        wanted |= Q(action="plan.recipients_changed", at__gt=plan.approved_at)
    return events.filter(wanted)


def failures_overruled(notices: Sequence[Notice]) -> dict[int, list[Event]]:
    """By notice, each time it was marked as not delivered before a receipt was recorded."""
    topics = [topic_of(each) for each in notices if each.receipt_on]
    events = Event.objects.filter(topic__in=topics, action="notice.undelivered").order_by("id")
    found = defaultdict(list)
    for event in events:
        found[event.object_id].append(event)
    return found
