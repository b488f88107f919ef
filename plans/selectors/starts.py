from copy import copy
from datetime import date

from plans.models.plans import Plan
from plans.selectors.clearance import facts_by_plan
from rulebook.notices.clearance import Clearance, clear


def clearance_for_start(plan: Plan, day: date) -> Clearance:
    """With its site checks judged on that day, and not on the planned one."""
    starting = copy(plan)
    starting.started_on = day
    return clear(facts_by_plan([starting])[plan.pk])


def start_problems(plan: Plan, day: date) -> list[str]:
    """All that would make a start on `day` early."""
    return clearance_for_start(plan, day).problems_on(day)
