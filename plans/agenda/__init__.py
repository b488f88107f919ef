"""Plans on the Today page and the calendar."""

from core.access import Actor
from core.agenda import Item
from plans.agenda import notices, starts
from plans.agenda.calendar import calendar_entries
from plans.agenda.starts import STARTS_CHECKED
from plans.agenda.urgency import LOOK_AHEAD
from plans.models.plans import Status
from plans.selectors.plans import visible_plans

__all__ = ["LOOK_AHEAD", "STARTS_CHECKED", "calendar_entries", "needs_attention"]


def needs_attention(actor: Actor) -> list[Item]:
    if not visible_plans(actor).exclude(status=Status.CANCELLED).exists():
        return []
    return [*starts.early(actor), *notices.lines(actor), *starts.held(actor)]
