"""Stores how far each notice period has run. `plans.selectors.clearance` adds all the rest."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from django.db import transaction
from django.db.models import BooleanField, Count, ExpressionWrapper, Q

from core import audit
from core.access import PRODUCT
from plans.models.notices import (
    COUNTED,
    Notice,
    NoticeSite,
    NoticeState,
    Obligation,
    Recipient,
    first_of,
)
from plans.models.plans import Plan, Status
from plans.selectors.clearance import notice_facts
from plans.selectors.notices import sites_with_delivery
from plans.selectors.plans import business_calendar
from plans.selectors.standing import notice_problems
from plans.services.batches import Updates, grouped, lock_plans
from rulebook.business_days import BusinessCalendar
from rulebook.notices.clearance import clear_notices
from rulebook.notices.facts import Delivery


class Tally(NamedTuple):
    """Recipients of one plan under one rule who have got equally far."""

    citation: str
    delivery: Delivery
    is_unsent: bool
    size: int


@transaction.atomic
def update_clocks(plan_ids: Collection[int], holder_ids: Collection[int] | None = None) -> None:
    """Give `holder_ids` when only their notices can have changed, to spare reading the rest."""
    plans = lock_plans(plan_ids)
    _update_recipients(plans, holder_ids)
    calendar, updates, tallies = business_calendar(), Updates(), _tallies(plan_ids)
    obligations = grouped(Obligation.objects.filter(plan__in=plan_ids), lambda each: each.plan_id)
    released = Recipient.objects.filter(plan__in=plan_ids, released_at__isnull=False)
    released_of = grouped(released, lambda each: (each.plan_id, each.citation))
    for plan in plans:
        was_in_time = plan.status == Status.ON_AIR and not (
            plan.flag and notice_problems(plan, obligations[plan.pk], plan.start_on)
        )
        for obligation in obligations[plan.pk]:
            theirs = [each for each in tallies[plan.pk] if each.citation == obligation.citation]
            gone = released_of[plan.pk, obligation.citation]
            _count_period(plan, obligation, theirs, gone, calendar, updates)
        _sum_up(plan, obligations[plan.pk], tallies[plan.pk], updates)
        if was_in_time:
            _flag_if_early(plan, notice_problems(plan, obligations[plan.pk], plan.start_on))
    updates.save()


def _tallies(plan_ids: Collection[int]) -> dict[int, list[Tally]]:
    active = Recipient.objects.filter(COUNTED, plan__in=plan_ids)
    unsent = Q(state=NoticeState.NOT_SENT, removed_reason="")
    alike = active.annotate(is_unsent=ExpressionWrapper(unsent, BooleanField())).values_list(
        "plan_id", "citation", "given_on", "received_on", "is_unsent"
    )
    tallies: dict[int, list[Tally]] = defaultdict(list)
    for plan_id, citation, given_on, received_on, is_unsent, size in alike.annotate(n=Count("id")):
        delivery = Delivery(given_on, received_on)
        tallies[plan_id].append(Tally(citation, delivery, is_unsent, size))
    return tallies


def _update_recipients(plans: Sequence[Plan], holder_ids: Collection[int] | None) -> None:
    by_id, updates = {plan.pk: plan for plan in plans}, Updates()
    sites = sites_with_delivery(by_id)
    if holder_ids is not None:
        sites = sites.filter(notice__holder__in=holder_ids)
    sent = grouped(sites, lambda site: (site.plan_id, site.notice.citation, site.notice.holder_id))
    notified = Recipient.objects.filter(
        plan__in={key[0] for key in sent}, holder__in={key[2] for key in sent}
    )
    for each in notified.defer("reason", "call_signs", "area_ids"):
        if theirs := sent.get((each.plan_id, each.citation, each.holder_id)):
            _follow_notices(by_id[each.plan_id], each, theirs, updates)
    updates.save()


def _follow_notices(
    plan: Plan, recipient: Recipient, newest_first: Sequence[NoticeSite], updates: Updates
) -> None:
    """A notice counts until the plan outgrows it, or a later one tells the recipient otherwise."""
    covering: list[Notice] = []
    stale_reason = ""
    for site in newest_first:
        stale_reason = recipient.rule.why_notify_again(site.site, plan.site) or ""
        if stale_reason:
            break
        covering.append(site.notice)
    deliveries = {notice: notice.delivery(plan) for notice in covering}

    def progress(notice: Notice) -> tuple[bool, bool, int]:
        """Until one starts the period, the newest is the one that staff must follow up."""
        delivery = deliveries[notice]
        return bool(delivery.received_on), bool(recipient.rule.clock_starts_on(delivery)), notice.pk

    furthest = max(covering, key=progress, default=None)
    updates.set(
        recipient,
        state=furthest.state if furthest else NoticeState.NOT_SENT,
        notice_id=furthest.pk if furthest else None,
        given_on=first_of(*(each.given_on for each in deliveries.values())),
        received_on=first_of(*(each.received_on for each in deliveries.values())),
        stale_reason="" if covering else stale_reason,
    )


def _count_period(
    plan: Plan,
    obligation: Obligation,
    tallies: Sequence[Tally],
    released: Sequence[Recipient],
    calendar: BusinessCalendar,
    updates: Updates,
) -> None:
    rule, duty = obligation.rule, obligation.duty
    deliveries = [each.delivery for each in tallies]
    days = [d.received_on if obligation.waits_for_receipt else d.given_on for d in deliveries]
    known = [day for day in days if day is not None]
    updates.set(
        obligation,
        send_by=rule.last_day_to_send(duty, plan.start_on, calendar) if duty.is_due else None,
        recipients=sum(each.size for each in tallies),
        outstanding=sum(each.size for each, day in zip(tallies, days, strict=True) if day is None),
        clock_started_on=max(known) if known and len(known) == len(days) else None,
        earliest_start=_period_end(obligation, deliveries, released, calendar),
    )


def _period_end(
    obligation: Obligation,
    deliveries: Sequence[Delivery],
    released: Sequence[Recipient],
    calendar: BusinessCalendar,
) -> date | None:
    rule, duty = obligation.rule, obligation.duty
    if not duty.holds_start:
        return None
    ends = [rule.earliest_start(duty, deliveries, calendar)] if deliveries else []
    if None in ends:
        return None
    # One that was released still holds the days on which it was a recipient without full notice.
    for each in released:
        own_end = rule.earliest_start(duty, [Delivery(each.given_on, each.received_on)], calendar)
        ends.append(first_of(own_end, each.dropped_on))
    return max(filter(None, ends), default=None)


def _sum_up(
    plan: Plan, obligations: Sequence[Obligation], tallies: Sequence[Tally], updates: Updates
) -> None:
    live = plan.status != Status.CANCELLED
    updates.set(
        plan,
        earliest_start=clear_notices(notice_facts(plan, obligations)).cleared_from
        if live
        else None,
        send_by=first_of(*(each.send_by for each in obligations if live and each.outstanding)),
        unsent=sum(each.size for each in tallies if live and each.is_unsent),
        outstanding=sum(each.outstanding for each in obligations if live),
    )


def _flag_if_early(plan: Plan, problems: Sequence[str]) -> None:
    """A bounce can arrive after the start, and show that it was early after all."""
    if problems:
        flag = " ".join([plan.flag, *problems]).strip()
        Plan.objects.filter(pk=plan.pk).update(flag=flag, flag_reviewed=False)
        summary = f"The start turned out to be early. {' '.join(problems)}"
        audit.record(audit.draft(PRODUCT, "plan.flagged", plan, summary, after={"flag": flag}))
