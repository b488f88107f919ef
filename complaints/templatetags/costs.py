from decimal import Decimal
from typing import Any

from django import template

from complaints.models.cases import Complaint
from complaints.selectors.agreements import sees_agreements
from complaints.selectors.shares import case_costs, invitable_ids
from core.access import actor_of
from stations.models.sites import Tower

register = template.Library()


@register.inclusion_tag("complaints/costs/_panel.html", takes_context=True)
def costs_panel(context: template.RequestContext, case: Complaint) -> dict[str, Any]:
    return {
        "user": actor_of(context.request),
        "case": case,
        "costs": case_costs(case),
        "others_may_join": bool(invitable_ids(case)),
    }


@register.inclusion_tag("complaints/agreements/_button.html", takes_context=True)
def agreements_button(context: template.RequestContext, tower: Tower) -> dict[str, Any]:
    return {"tower": tower, "shown": sees_agreements(actor_of(context.request), tower)}


@register.filter
def cents(amount: Decimal) -> str:
    return str(int(amount * 100))
