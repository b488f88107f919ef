"""Entering, changing and cancelling plans."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from accounts.models import Licensee
from core import audit, writes
from core.access import Actor, Role, require_role
from core.text import name_key
from plans.documents.cancellations import cancellations_of
from plans.models.notices import ON_THE_LIST
from plans.models.plans import DETAIL_FIELDS, Plan, PlanService, Status
from plans.services.attestations import lapse_attestations
from plans.services.cancellations import tell_of_cancellation
from plans.services.guards import lock_open, require_text
from plans.services.refresh import refresh_plans
from plans.services.withdrawing import withdraw_unwanted
from rulebook.notices.facts import Site
from stations.models.sites import asr_number_in
from stations.time_zones import time_zone_at
from stations.tower_finder import TowerFinder

NAME_TAKEN = "This licensee already has a plan of that name."


@transaction.atomic
def add_plan(*, actor: Actor, licensee: Licensee, **details: Any) -> Plan:
    plan = new_plan(actor=actor, licensee=licensee, **details)
    store_new_plans(actor=actor, plans=[plan])
    return _refreshed(plan)


@transaction.atomic
def change_plan(*, actor: Actor, plan: Plan, version: int | None = None, **changes: Any) -> Plan:
    """A notice that no longer covers the plan stops counting, and a manager sends a new one."""
    store_change(actor=actor, plan=lock_open(actor, plan, version), changes=changes)
    return _refreshed(plan)


@transaction.atomic
def cancel_plan(*, actor: Actor, plan: Plan, reason: str, tell_recipients: bool = False) -> Plan:
    plan = lock_open(actor, plan)
    writes.save(
        actor,
        plan,
        {"status": Status.CANCELLED},
        action="plan.cancelled",
        summary="Cancelled the plan.",
        reason=require_text("reason", reason, "Say why the plan is cancelled."),
    )
    withdraw_unwanted(plan)
    refresh_plans([plan.pk])
    if tell_recipients and cancellations_of(plan):
        tell_of_cancellation(actor=actor, plan=plan)
    plan.refresh_from_db()
    return plan


# An import calls the three steps below itself, and then refreshes all of its plans at once.


def new_plan(
    *, actor: Actor, licensee: Licensee, service: str = PlanService.WCS, **details: Any
) -> Plan:
    """A checked plan that is not saved yet."""
    require_role(actor, Role.STAFF, licensee.pk)
    plan = Plan(licensee=licensee, service=service, **_only_details(details))
    plan.full_clean(exclude=["licensee"], validate_unique=False, validate_constraints=False)
    _check_tower(plan)
    plan.time_zone = time_zone_at(plan.latitude, plan.longitude)
    return plan


def store_new_plans(*, actor: Actor, plans: Sequence[Plan], imported: bool = False) -> None:
    for plan in plans:
        plan.gets_reminders = not imported
    try:
        with transaction.atomic():
            Plan.objects.bulk_create(plans)
    except IntegrityError:
        raise ValidationError({"name": NAME_TAKEN}) from None
    summary = "Imported the plan." if imported else "Entered the plan."
    audit.record(
        *(
            audit.draft(
                actor, "plan.added", p, summary, after=audit.filled_values(p), imported=imported
            )
            for p in plans
        )
    )


def store_change(
    *, actor: Actor, plan: Plan, changes: Mapping[str, Any], imported: bool = False
) -> None:
    """`plan` comes from `lock_open`."""
    changes, before = dict(_only_details(changes)), plan.site
    others = Plan.objects.filter(licensee=plan.licensee_id).exclude(pk=plan.pk)
    if "name" in changes and others.filter(name_key=name_key(changes["name"])).exists():
        raise ValidationError({"name": NAME_TAKEN})
    for link in ("transmitter", "tower"):
        known_as = getattr(plan, f"{link}_name")
        if name_key(changes.get(f"{link}_name", known_as)) != name_key(known_as):
            changes[link] = None
    summary = "Changed the plan."
    if writes.save(actor, plan, changes, action="plan.changed", summary=summary, imported=imported):
        _check_tower(plan)
        Plan.objects.filter(pk=plan.pk).update(
            time_zone=time_zone_at(plan.latitude, plan.longitude),
            gets_reminders=plan.gets_reminders or not imported,
        )
        if _reaches_further(plan.site, before):
            _restore_removed(actor, plan)
            lapse_attestations(plan)


def _only_details(given: Mapping[str, Any]) -> Mapping[str, Any]:
    if others := given.keys() - DETAIL_FIELDS:
        raise ValidationError(dict.fromkeys(others, "This cannot be changed on a plan."))
    return given


def _check_tower(plan: Plan) -> None:
    """A registered tower has one place, and a slip is cheaper to mend before notice than after."""
    if asr_number_in(plan.tower_name):
        TowerFinder.for_name(plan.tower_name).find(plan.tower_name, (plan.latitude, plan.longitude))


def _reaches_further(site: Site, before: Site) -> bool:
    return (
        site.is_elsewhere_than(before)
        or (site.peak_eirp_w or 0) > (before.peak_eirp_w or 0)
        or (site.coverage_km or 0) > (before.coverage_km or 0)
        or site.far_end not in (None, before.far_end)
    )


def _restore_removed(actor: Actor, plan: Plan) -> None:
    """The reason for a removal was given of the site as it then stood."""
    removed = plan.recipients.exclude(removed_reason="").filter(added_by="", dropped_reason="")
    for recipient in removed.select_related("holder"):
        writes.save(
            actor,
            recipient,
            ON_THE_LIST,
            action="recipient.added",
            summary=f"{recipient} is a recipient again, since the site now reaches further.",
            topic=audit.topic_of(plan),
        )


def _refreshed(plan: Plan) -> Plan:
    refresh_plans([plan.pk])
    return Plan.objects.select_related("licensee").get(pk=plan.pk)
