"""The steps that every kind of merge takes."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.core.exceptions import ValidationError

from accounts.models import Licensee
from complaints.models.cases import Complaint
from core import audit, writes
from core.access import Actor
from core.models import Event
from stations.models.sites import Tower

R = TypeVar("R", Licensee, Tower, Complaint)


def lock_pair(merged: R, into: R, reason: str) -> tuple[R, R]:
    """In the order of their ids, so that two opposite merges cannot both succeed."""
    kind = merged._meta.verbose_name
    if not reason.strip():
        raise ValidationError({"reason": f"Say how you know that the two are one {kind}."})
    if merged.pk == into.pk:
        raise ValidationError({"into": f"A {kind} cannot be merged into itself."})
    locked = {one.pk: writes.lock(one) for one in sorted((merged, into), key=lambda one: one.pk)}
    merged, into = locked[merged.pk], locked[into.pk]
    if merged.merged_into_id:
        raise ValidationError(f"{merged} was already merged into another {kind}.")
    if into.merged_into_id:
        raise ValidationError({"into": f"{into} was itself merged. Choose the {kind} that stayed."})
    return merged, into


def retire(actor: Actor, merged: R, into: R, reason: str, **changes: Any) -> Event | None:
    """Whatever was merged into it before now leads to the new survivor too."""
    type(merged).objects.filter(merged_into=merged).update(merged_into=into)
    return writes.save(
        actor,
        merged,
        {"merged_into": into, **changes},
        action=f"{merged._meta.model_name}.merged",
        summary=f"Merged into {into}",
        reason=reason,
    )


def absorb(actor: Actor, merged: R, into: R, reason: str, changes: Mapping[str, Any]) -> None:
    """Put the merge in the survivor's history, even if none of its own fields change."""
    action, summary = f"{into._meta.model_name}.absorbed", f"{merged} was merged into this one"
    if not writes.save(actor, into, changes, action=action, summary=summary, reason=reason):
        audit.record(audit.draft(actor, action, into, summary, reason=reason))


def blanks_filled(merged: R, into: R, *names: str) -> dict[str, Any]:
    """The merged record's values of those fields that the survivor lacks."""
    blank = (None, "")
    return {
        name: getattr(merged, name)
        for name in names
        if getattr(into, name) in blank and getattr(merged, name) not in blank
    }
