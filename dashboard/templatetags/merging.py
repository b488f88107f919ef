"""What a licensee's, tower's or case's page says about its duplicates, past and likely."""

from typing import Any

from django import template
from django.urls import reverse

from accounts.duplicates import licensees_like
from accounts.models import Licensee
from complaints.models.cases import Complaint
from complaints.selectors.cases import on_visible_cases
from complaints.selectors.merged import sees_survivor
from core.access import Actor, Role, actor_of, has_role
from dashboard.merging.towers import can_merge_towers
from stations.duplicates import towers_like
from stations.models.sites import Tower

register = template.Library()
Record = Licensee | Tower | Complaint


@register.inclusion_tag("dashboard/merging/_notices.html", takes_context=True)
def merge_notices(context: template.RequestContext, record: Record) -> dict[str, Any]:
    actor = actor_of(context.request)
    family: Any = record.absorbed.all()
    alike: list[tuple[Record, str, bool]] = []
    if isinstance(record, Complaint):
        family = on_visible_cases(actor, family, "pk")
    elif isinstance(record, Tower):
        found = towers_like(record).items()
        alike = [(one, why, can_merge_towers(actor, record, one)) for one, why in found]
    else:
        alike = [
            (one, f"with {why}", actor.is_admin) for one, why in licensees_like(record).items()
        ]
    return {
        "record": record,
        "kind": record._meta.verbose_name,
        "absorbed": family.order_by("id"),
        "leads_on": isinstance(record, Complaint) and sees_survivor(actor, record),
        "alike": alike,
        "merge_url": _merge_url(record),
    }


@register.inclusion_tag("dashboard/merging/_button.html", takes_context=True)
def merge_button(context: template.RequestContext, record: Record) -> dict[str, Any]:
    is_offered = not record.merged_into_id and _can_merge(actor_of(context.request), record)
    return {"url": _merge_url(record) if is_offered else ""}


def _can_merge(actor: Actor, record: Record) -> bool:
    if isinstance(record, Complaint):
        return not record.erased_at and has_role(actor, Role.STAFF, record.licensee_id)
    return can_merge_towers(actor, record) if isinstance(record, Tower) else actor.is_admin


def _merge_url(record: Record) -> str:
    return reverse(f"{record._meta.model_name}-merge", args=[record.pk])
