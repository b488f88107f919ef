"""Writing a transmitter's power history.

Where the rulebook wants advance notice of a first operation or a rise, one of three things must
account for it: the `plan` that gave notice; `historic`, for what happened before the transmitter
was put on file; or a `reason`, which flags the entry for good.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Min

from accounts.access import require_maintainer
from core import audit, questions, writes
from core.access import Actor, Role, require_role
from core.days import day_in
from rulebook.notices import notice_rules_for
from rulebook.phrases import spell_date, spell_list
from stations import power_history, unlikely
from stations.models.sites import PowerChange, Source, Transmitter

_HISTORY = (Source.HISTORY, Source.IMPORT)


@transaction.atomic
def record_power_change(
    *,
    actor: Actor,
    transmitter: Transmitter,
    effective_date: date | None,
    watts: float,
    event: str = "",
    plan: str = "",
    reason: str = "",
    historic: bool = False,
) -> PowerChange:
    """A `plan` with a `reason` is an early start, and is flagged too."""
    transmitter = hold(actor, transmitter)
    change = PowerChange(
        transmitter=transmitter,
        effective_date=effective_date,
        watts=watts,
        event=event,
        plan_name=plan,
        source=Source.PLAN if plan else Source.HISTORY if historic else Source.ENTERED,
    )
    history = [*transmitter.power_changes.all(), change]
    _check(transmitter, history, change)
    questions.ask_each(unlikely.power_change(transmitter.radio, change))
    if plan:
        change.flag_reason = reason.strip()
    else:
        change.flag_reason = _account_for(transmitter, history, change, reason, historic)
    settle(transmitter, history)
    with _flagging_new_rises(actor, transmitter, f"an earlier entry, {change}, was recorded"):
        _save(actor, change, {}, "power.added", f"Recorded: {change}")
    _audit_flag(actor, change, "")
    return change


@transaction.atomic
def correct_power_change(
    *,
    actor: Actor,
    change: PowerChange,
    version: int | None = None,
    reason: str = "",
    historic: bool = False,
    **changes: Any,
) -> PowerChange:
    """Change `effective_date`, `watts` or `event`. A flag outlives any correction."""
    transmitter = hold(actor, change.transmitter)
    old = writes.lock(change, version=version)
    old.transmitter = transmitter
    others = list(transmitter.power_changes.exclude(pk=old.pk))
    facts = {name: getattr(old, name) for name in ("effective_date", "watts", "event")}
    new = PowerChange(transmitter=transmitter, **facts | changes)
    _check(transmitter, [*others, new], new)
    questions.ask_each(unlikely.power_change(transmitter.radio, new, old))
    old_flag = old.flag_reason
    was_due = power_history.notices_due(transmitter, [*others, old], old)
    if not old_flag and (not was_due or new.watts > old.watts or new.day < old.day):
        was_history = old.source in _HISTORY or not old.effective_date
        historic = historic or (was_history and _is_before_filing(transmitter, new))
        if flag := _account_for(transmitter, [*others, new], new, reason, historic):
            changes["flag_reason"] = flag
    if old.effective_date is None and new.effective_date:
        changes["source"] = Source.HISTORY
    with _flagging_new_rises(actor, transmitter, f"the entry {old} was corrected", but=old):
        _save(actor, old, changes, "power.changed", f"Corrected: {new}")
    settle(transmitter, [*others, old])
    _audit_flag(actor, old, old_flag)
    return old


@transaction.atomic
def remove_power_change(*, actor: Actor, change: PowerChange, reason: str = "") -> None:
    transmitter = hold(actor, change.transmitter)
    change = writes.lock(change)
    rest = list(transmitter.power_changes.exclude(pk=change.pk))
    power_history.check_history(transmitter, rest, stopped_on(transmitter))
    with _flagging_new_rises(actor, transmitter, f"the entry {change} was removed"):
        writes.delete(
            actor,
            change,
            action="power.removed",
            summary=f"Removed: {change}",
            topic=audit.topic_of(transmitter),
            reason=reason,
            private_to=change.private_to,
        )
    settle(transmitter, rest)


@transaction.atomic
def review_flag(*, actor: Actor, change: PowerChange) -> PowerChange:
    """A manager has seen the flag, which takes it off Today. It stays on the record."""
    transmitter = hold(actor, change.transmitter)
    require_role(actor, Role.MANAGER)
    change = writes.lock(change)
    if not change.flag_reason:
        raise ValidationError("This entry is not flagged.")
    if not change.flag_reviewed:
        writes.save(
            actor,
            change,
            {"flag_reviewed": True},
            action="power.reviewed",
            summary=f"Flag reviewed: {change}",
            topic=audit.topic_of(transmitter),
            private_to=transmitter.licensee_id,
        )
    return change


def hold(actor: Actor, transmitter: Transmitter) -> Transmitter:
    """Lock a transmitter, and with it its whole history, for someone who may change it."""
    transmitter = writes.lock(transmitter)
    require_maintainer(actor, transmitter.licensee)
    return transmitter


def stopped_on(transmitter: Transmitter) -> date | None:
    first: date | None = transmitter.stops.aggregate(first=Min("stopped_on"))["first"]
    return first


def settle(transmitter: Transmitter, history: power_history.History) -> None:
    """Store what follows from the history."""
    changed = power_history.mark_window_ends(transmitter, history)
    PowerChange.objects.bulk_update([c for c in changed if c.pk], ["window_ends_on"])
    transmitter.shared_from = power_history.shared_from(transmitter, history)
    transmitter.save(update_fields=["shared_from"])


def _check(transmitter: Transmitter, history: power_history.History, change: PowerChange) -> None:
    change.clean_fields()
    power_history.check_change(transmitter, change)
    power_history.check_history(transmitter, history, stopped_on(transmitter))


def _filed_on(transmitter: Transmitter) -> date:
    return day_in(transmitter.tower.time_zone, transmitter.entered_at)


def _is_before_filing(transmitter: Transmitter, change: PowerChange) -> bool:
    return change.day < _filed_on(transmitter)


def _account_for(
    transmitter: Transmitter,
    history: power_history.History,
    change: PowerChange,
    reason: str,
    historic: bool,
) -> str:
    """The flag that an entry with no plan must carry, if any."""
    if change.effective_date is None and not historic and notice_rules_for(transmitter.service):
        raise ValidationError({"effective_date": "Give the date, or mark this as history."})
    due = power_history.notices_due(transmitter, history, change)
    if not due or (historic and _is_before_filing(transmitter, change)):
        return ""
    if historic:
        filed = spell_date(_filed_on(transmitter))
        raise ValidationError(
            {
                "historic": f"Only what happened before {filed}, when the transmitter was put on "
                "file, counts as history. Untick this and give a reason."
            }
        )
    if not reason.strip():
        raise ValidationError(
            {
                "reason": f"This needs advance notice under {spell_list(due)}, which a plan gives. "
                "If it went ahead without one, say why; if it is older than this record, "
                "mark it as history."
            }
        )
    return reason.strip()


@contextmanager
def _flagging_new_rises(
    actor: Actor, transmitter: Transmitter, cause: str, but: PowerChange | None = None
) -> Iterator[None]:
    """A write to one entry can make a start or a rise of another, which nothing accounts for."""
    before = _unflagged_duties(transmitter)
    yield
    for change, due in _unflagged_duties(transmitter).items():
        added = [citation for citation in due if citation not in before.get(change, due)]
        if added and change != but:
            change.flag_reason = (
                f"It turned out to need advance notice under {spell_list(added)} when {cause}."
            )
            change.save(update_fields=["flag_reason"])
            _audit_flag(actor, change, "")


def _unflagged_duties(transmitter: Transmitter) -> dict[PowerChange, list[str]]:
    history = list(PowerChange.objects.filter(transmitter=transmitter))
    return {
        change: power_history.notices_due(transmitter, history, change)
        for change in history
        if not change.flag_reason and change.source not in _HISTORY
    }


def _save(
    actor: Actor, change: PowerChange, changes: dict[str, Any], action: str, summary: str
) -> None:
    after = PowerChange(
        transmitter=change.transmitter,
        effective_date=changes.get("effective_date", change.effective_date),
    )
    writes.save(
        actor,
        change,
        changes,
        action=action,
        summary=summary,
        topic=audit.topic_of(change.transmitter),
        private_to=after.private_to,
    )


def _audit_flag(actor: Actor, change: PowerChange, old_flag: str) -> None:
    if change.flag_reason == old_flag:
        return
    audit.record(
        audit.draft(
            actor,
            "power.flagged",
            change,
            f"Flagged as {'an early start' if change.plan_name else 'unplanned'}: {change}",
            topic=audit.topic_of(change.transmitter),
            reason=change.flag_reason,
            private_to=change.transmitter.licensee_id,
        )
    )
