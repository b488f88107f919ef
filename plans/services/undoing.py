"""Taking back a start that was recorded by mistake, with what it wrote to the station records."""

from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Model, QuerySet

from core import audit, writes
from core.access import Actor
from core.models import Event
from plans.models.plans import Plan, Status
from plans.services.guards import lock_for_staff, require_text
from plans.services.refresh import refresh_plans
from rulebook.phrases import spell_date
from stations.models.sites import Source, Transmitter
from stations.selectors.sites import find_transmitter
from stations.services.power import remove_power_change
from stations.services.towers import remove_tower
from stations.services.transmitters import correct_transmitter, remove_transmitter

# A start and all that it writes are one transaction, which is far shorter than this.
_ONE_REQUEST = timedelta(minutes=1)


@transaction.atomic
def undo_start(*, actor: Actor, plan: Plan, reason: str) -> Plan:
    """The plan is open again. The start stays in its history and on its certificate."""
    plan = lock_for_staff(actor, plan)
    if plan.status != Status.ON_AIR or plan.started_on is None:
        raise ValidationError("This plan has no start to undo.")
    reason = require_text("reason", reason, "Say why the start is undone.")
    summary = f"Undid the start of {spell_date(plan.started_on)}."
    if plan.flag:
        summary += f" It had been flagged as early: {plan.flag}"
    if plan.transmitter:
        _restore_stations(actor, plan, plan.transmitter, reason)
        plan.refresh_from_db()
    reopened = {
        "status": Status.APPROVED if plan.approved_at else Status.DRAFT,
        "started_on": None,
        "flag": "",
        "flag_reason": "",
        "flag_reviewed": False,
    }
    writes.save(actor, plan, reopened, action="plan.start_undone", summary=summary, reason=reason)
    refresh_plans([plan.pk])
    plan.refresh_from_db()
    return plan


def _restore_stations(actor: Actor, plan: Plan, transmitter: Transmitter, reason: str) -> None:
    start = Event.objects.filter(topic=audit.topic_of(plan), action="plan.started").latest("id")
    written = Event.objects.filter(
        actor_name=start.actor_name, at__gte=start.at - _ONE_REQUEST, pk__lt=start.pk
    )
    # A plan is linked to a transmitter on file before it starts, so a change means a new one.
    is_new = "transmitter" in start.after
    if is_new or transmitter.ended_on:
        _refuse_if_built_on(plan, transmitter)
    entries = transmitter.power_changes.all()
    own = entries.filter(source=Source.PLAN, plan_name=plan.name).first()
    if not is_new or entries.exclude(pk=own.pk if own else 0).exists():
        if own:
            remove_power_change(actor=actor, change=own, reason=reason)
        return
    tower, before_move = transmitter.tower, Transmitter.objects.filter(moved_to=transmitter).first()
    name, is_new_tower = transmitter.name, _was_added(tower, written)
    remove_transmitter(actor=actor, transmitter=transmitter, reason=reason)
    # The site is only a plan again, and so is private.
    if is_new_tower and not (tower.transmitters.exists() or tower.absorbed.exists()):
        remove_tower(actor=actor, tower=tower)
    if before_move:
        _put_back(actor, before_move, name, written, reason)


def _put_back(
    actor: Actor, old: Transmitter, name: str, written: QuerySet[Event], reason: str
) -> None:
    """A move took the old transmitter off the air, and gave its name to the new one."""
    for silence in old.power_changes.filter(watts=0, effective_date=old.ended_on):
        if _was_added(silence, written):
            remove_power_change(actor=actor, change=silence, reason=reason)
    if old.name.endswith(f"(until {old.ended_on})") and not find_transmitter(old.licensee_id, name):
        correct_transmitter(actor=actor, transmitter=old, name=name)


def _refuse_if_built_on(plan: Plan, transmitter: Transmitter) -> None:
    started = transmitter.plans.filter(status=Status.ON_AIR, started_on__gt=plan.started_on)
    if later := started.order_by("started_on").last():
        raise ValidationError(f"{later} went on the air after this plan. Undo that start first.")
    if transmitter.ended_on:
        raise ValidationError(f"{transmitter} has moved since this start. Undo the move first.")
    if later_entry := transmitter.power_changes.filter(
        effective_date__gt=plan.started_on, effective_date__lte=plan.today
    ).last():
        raise ValidationError(
            f"The power history of {transmitter} goes on after this start: {later_entry}. "
            "Remove that entry first."
        )


def _was_added(record: Model, written: QuerySet[Event]) -> bool:
    topic = audit.topic_of(getattr(record, "transmitter", record))
    about = written.filter(topic=topic, model=record._meta.label_lower, object_id=record.pk)
    return about.filter(action__endswith=".added").exists()
