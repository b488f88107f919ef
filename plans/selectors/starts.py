from datetime import date

from plans.models.plans import Plan
from plans.selectors.checks import blockers
from plans.selectors.standing import notice_problems


def start_problems(plan: Plan, day: date) -> list[str]:
    """All that would make a start on `day` early: its notices, then its site checks."""
    notices = notice_problems(plan, list(plan.obligations.all()), day)
    return notices + blockers([plan]).get(plan.pk, [])
