from django.db.models import Case, QuerySet, When

from core.access import Actor
from plans.models.plans import OPEN, Closure, Plan
from rulebook.business_days import BusinessCalendar


def visible_plans(actor: Actor) -> QuerySet[Plan]:
    """A plan is private to its licensee."""
    plans = Plan.objects.select_related("licensee").order_by("start_date", "id")
    return plans if actor.is_admin else plans.filter(licensee=actor.licensee_id or 0)


def open_plans(actor: Actor) -> QuerySet[Plan]:
    return visible_plans(actor).filter(status__in=OPEN)


def business_calendar() -> BusinessCalendar:
    return BusinessCalendar(dict(Closure.objects.values_list("day", "name")))


def in_working_order(plans: QuerySet[Plan]) -> QuerySet[Plan]:
    """Open plans by their start, then finished ones, the latest first."""
    next_start = Case(When(status__in=OPEN, then="start_date"))
    return plans.order_by(next_start.asc(nulls_last=True), "-start_date", "id")
