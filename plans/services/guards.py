"""The checks that several services begin with."""

from django.core.exceptions import ValidationError

from core import writes
from core.access import Actor, Role, require_role
from plans.models.notices import Notice
from plans.models.plans import Plan
from plans.services.batches import lock_plans


def lock_for_staff(actor: Actor, plan: Plan, version: int | None = None) -> Plan:
    require_role(actor, Role.STAFF, plan.licensee_id)
    return writes.lock(plan, version=version)


def lock_open(actor: Actor, plan: Plan, version: int | None = None) -> Plan:
    plan = lock_for_staff(actor, plan, version)
    if not plan.is_open:
        state = plan.get_status_display().lower()
        raise ValidationError(f"{plan} is {state}, so it stays as it is. Enter a new plan instead.")
    return plan


def lock_notice(notice: Notice) -> tuple[Notice, list[Plan]]:
    plans = lock_plans(list(notice.sites.values_list("plan_id", flat=True)))
    return writes.lock(notice), plans


def require_text(field: str, text: str, message: str) -> str:
    if not text.strip():
        raise ValidationError({field: message})
    return text.strip()
