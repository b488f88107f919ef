"""Only evidence clears a plan, so a merge that would ease one is refused."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from core.access import Actor, Role, has_role
from plans.models.plans import OPEN, Plan
from plans.selectors.clearance import clearances
from plans.services.refresh import refresh_plans


@dataclass(frozen=True)
class _Burden:
    duties: dict[str, Any]
    obstacles: int
    cleared_from: date

    def is_lighter_than(self, old: "_Burden") -> bool:
        owes_less = any(self.duties[rule] < weight for rule, weight in old.duties.items())
        return owes_less or self.obstacles < old.obstacles or self.cleared_from < old.cleared_from


@contextmanager
def easing_none(actor: Actor, plans: QuerySet[Plan]) -> Iterator[None]:
    """A refusal over a plan that the actor cannot see would reveal it: the caller spares those."""
    ids = list(plans.filter(status__in=OPEN).values_list("pk", flat=True))
    before = _burdens(ids)
    yield
    for plan, burden in _burdens(ids).items():
        if burden.is_lighter_than(before[plan]) and has_role(actor, Role.VIEWER, plan.licensee_id):
            raise ValidationError(
                f"The open plan {plan} would then wait for less than it does now, and only "
                "evidence may clear a plan. Correct, finish or cancel that plan first."
            )


def _burdens(plan_ids: list[int]) -> dict[Plan, _Burden]:
    if not plan_ids:
        return {}
    refresh_plans(plan_ids)
    plans = list(
        Plan.objects.filter(pk__in=plan_ids).order_by("id").prefetch_related("obligations")
    )
    found = clearances(plans)
    return {
        plan: _Burden(
            {each.citation: each.duty.weight for each in plan.obligations.all()},
            len(found[plan.pk].reasons) + len(found[plan.pk].holds),
            found[plan.pk].cleared_from or date.max,
        )
        for plan in plans
    }
