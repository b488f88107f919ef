from typing import Any

from django import template

from complaints.models.cases import Complaint
from complaints.selectors.deadlines import visible_targets
from core.access import actor_of

register = template.Library()


@register.inclusion_tag("complaints/deadlines/_panel.html", takes_context=True)
def targets_panel(context: template.RequestContext, case: Complaint) -> dict[str, Any]:
    actor = actor_of(context.request)
    targets = visible_targets(actor).filter(complaint=case).order_by("id")
    return {"user": actor, "targets": [] if case.imported else list(targets)}
