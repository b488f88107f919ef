from datetime import date, timedelta

from core.agenda import Urgency
from plans.models.plans import Plan

LOOK_AHEAD = timedelta(days=14)


def urgency_of(plan: Plan, due: date | None) -> Urgency:
    if due is None or due > plan.today + LOOK_AHEAD:
        return Urgency.WAITING
    return Urgency.NOW if due <= plan.today else Urgency.SOON
