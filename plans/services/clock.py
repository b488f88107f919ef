"""Works out, from the notices sent so far, when each plan may start. No date is set elsewhere."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from django.db import transaction
from django.db.models import Count

from core import audit
from core.access import PRODUCT
from plans.models.notices import (
    Notice,
    NoticeSite,
    NoticeState,
    Obligation,
    Recipient,
    first_of,
)
from plans.models.plans import Plan, Status
from plans.selectors.notices import sites_with_delivery
from plans.selectors.plans import business_calendar
from plans.selectors.standing import notice_problems
from plans.services.batches import Updates, grouped, lock_plans
from rulebook.business_days import BusinessCalendar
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
    for plan in plans:
        for obligation in obligations[plan.pk]:
            theirs = [each for each in tallies[plan.pk] if each.citation == obligation.citation]
            _count_period(plan, obligation, theirs, calendar, updates)
        _sum_up(plan, obligations[plan.pk], tallies[plan.pk], updates)
        if plan.status == Status.ON_AIR and not plan.flag:
            _flag_if_early(plan, notice_problems(plan, obligations[plan.pk], plan.start_on))
    updates.save()


def _tallies(plan_ids: Collection[int]) -> dict[int, list[Tally]]:
    active = Recipient.objects.filter(plan__in=plan_ids, removed_reason="")
    alike = active.values_list("plan_id", "citation", "given_on", "received_on", "state")
    tallies: dict[int, list[Tally]] = defaultdict(list)
    for plan_id, citation, given_on, received_on, state, size in alike.annotate(n=Count("id")):
        delivery = Delivery(given_on, received_on)
        tallies[plan_id].append(Tally(citation, delivery, state == NoticeState.NOT_SENT, size))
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
        earliest_start=(
            rule.earliest_start(duty, deliveries, calendar) if duty.holds_start else None
        ),
    )


def _sum_up(
    plan: Plan, obligations: Sequence[Obligation], tallies: Sequence[Tally], updates: Updates
) -> None:
    live = plan.status != Status.CANCELLED
    updates.set(
        plan,
        earliest_start=_earliest_start(plan, obligations) if live else None,
        send_by=first_of(*(each.send_by for each in obligations if live and each.outstanding)),
        unsent=sum(each.size for each in tallies if live and each.is_unsent),
        outstanding=sum(each.outstanding for each in obligations if live),
    )


def _earliest_start(plan: Plan, obligations: Sequence[Obligation]) -> date | None:
    holding = [each for each in obligations if each.duty.holds_start]
    if not holding:
        return min(plan.day_of(plan.entered_at), plan.start_on)
    if plan.approved_at is None or any(each.outstanding for each in holding):
        return None
    # With nobody to notify, the manager's approval is all that there is to wait for.
    ends = (each.earliest_start for each in holding if each.earliest_start)
    return max(ends, default=plan.day_of(plan.approved_at))


def _flag_if_early(plan: Plan, problems: Sequence[str]) -> None:
    """A bounce can arrive after the start, and show that it was early after all."""
    if problems:
        flag = " ".join(problems)
        Plan.objects.filter(pk=plan.pk).update(flag=flag)
        summary = f"The start turned out to be early. {flag}"
        audit.record(audit.draft(PRODUCT, "plan.flagged", plan, summary, after={"flag": flag}))
