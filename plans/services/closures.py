"""Days on which the FCC is closed. They are shared by every licensee."""

from datetime import date

from django.db import transaction

from core import writes
from core.access import Actor, require_admin
from plans.models.plans import Closure
from plans.services.refresh import refresh_open_plans


@transaction.atomic
def add_closure(*, actor: Actor, day: date, name: str) -> Closure:
    require_admin(actor)
    closure = Closure(day=day, name=name)
    writes.save(actor, closure, action="closure.added", summary=f"Added the closure {closure}.")
    refresh_open_plans()
    return closure


@transaction.atomic
def remove_closure(*, actor: Actor, closure: Closure) -> None:
    require_admin(actor)
    summary = f"Removed the closure {closure}."
    writes.delete(actor, closure, action="closure.removed", summary=summary)
    refresh_open_plans()
