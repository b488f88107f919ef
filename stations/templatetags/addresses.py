from typing import Any

from django import template

from core.maps.tiles import is_online

register = template.Library()


@register.inclusion_tag("stations/_address_look_up.html", takes_context=True)
def address_look_up(context: template.RequestContext) -> dict[str, Any]:
    """Inside a form: fills `latitude`, `longitude` and `uncertainty_m` from its `address`."""
    return {"is_on": is_online(context.request)}
