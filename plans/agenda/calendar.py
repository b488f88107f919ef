"""The last days for notice, the first days on which sites may start, and the planned ones."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q, QuerySet

from core.access import Actor
from core.agenda import CalendarEntry
from plans.models.notices import Obligation
from plans.models.plans import OPEN, Plan, Status
from plans.selectors.clearance import clearances
from plans.selectors.plans import visible_plans


def calendar_entries(actor: Actor, first: date, last: date) -> list[CalendarEntry]:
    plans = visible_plans(actor).exclude(status=Status.CANCELLED)
    return [*_last_days(plans, first, last), *_starts(plans.filter(status__in=OPEN), first, last)]


def _entry(plan: Plan, key: str, day: date, title: str, detail: str) -> CalendarEntry:
    uid, url = f"plan-{plan.pk}-{key}", plan.get_absolute_url()
    return CalendarEntry(uid, day, f"{plan}: {title}", detail, url, is_legal=key != "start")


def _last_days(plans: QuerySet[Plan], first: date, last: date) -> Iterator[CalendarEntry]:
    due = Obligation.objects.filter(plan__in=plans, outstanding__gt=0, send_by__range=(first, last))
    for each in due.select_related("plan"):
        if each.send_by:
            title = f"last day for notice under {each.citation}"
            yield _entry(each.plan, f"notice-{each.pk}", each.send_by, title, f"Due {each.period}.")


def _starts(plans: QuerySet[Plan], first: date, last: date) -> Iterator[CalendarEntry]:
    # A plan is cleared from its earliest start, or from a later day up to the planned one.
    could_fall_here = Q(earliest_start__gte=first) | Q(start_date__gte=first)
    approved = list(plans.filter(could_fall_here, status=Status.APPROVED, earliest_start__lte=last))
    cleared = clearances(approved)
    for plan in approved:
        if (day := cleared[plan.pk].cleared_from) and first <= day <= last:
            detail = "Every notice period has run, and nothing else stands in the way."
            yield _entry(plan, "earliest", day, "earliest lawful start", detail)
    for plan in plans.filter(start_date__range=(first, last)):
        detail = f"{plan.get_kind_display()} at {plan.tower_name}."
        yield _entry(plan, "start", plan.start_date, "planned start", detail)
