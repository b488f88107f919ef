"""What every service that works a case begins and ends with."""

from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError

from complaints.access import acting_licensee_id, require_party
from complaints.models.cases import Complaint, Step
from complaints.models.work import Activity, ActivityKind
from complaints.services.cases import change_case
from complaints.validation import today_near
from core import writes
from core.access import Actor, Role
from rulebook.phrases import spell_date


def take_up(actor: Actor, case: Complaint, role: Role = Role.STAFF) -> Complaint:
    """The case as it stands, locked, for an actor who may work on it."""
    require_party(actor, case, role)
    return writes.lock(case)


def require_open(case: Complaint) -> None:
    if not case.is_open:
        raise ValidationError("This case is closed. Reopen it first.")


def require_unerased(case: Complaint) -> None:
    if case.erased_at:
        raise ValidationError("The complainant's details were erased, so this case stays as it is.")


def require_text(text: str, field: str, message: str) -> str:
    if not text.strip():
        raise ValidationError({field: message})
    return text.strip()


def today_for(case: Complaint) -> date:
    """Work is dated at the tower, as the date of receipt and the power history are."""
    return max(today_near(case.licensee, case.latitude, case.longitude), case.received_date)


def day_of(case: Complaint, on: date | None) -> date:
    """The day on which something was done, which is today unless another is given."""
    today = today_for(case)
    if on is None:
        return today
    if on < case.received_date:
        received = spell_date(case.received_date)
        raise ValidationError({"on": f"That is before the complaint was received, on {received}."})
    # It may already be tomorrow where the work was done.
    if on > today + timedelta(days=1):
        raise ValidationError({"on": "That is in the future. Record it once it has happened."})
    return on


def signature(actor: Actor, case: Complaint, on: date | None = None) -> dict[str, Any]:
    """The fields that say whose entry it is, and when."""
    return {
        "complaint": case,
        "licensee_id": acting_licensee_id(actor, case),
        "author_name": str(actor)[:300],
        "on": day_of(case, on),
    }


def log_step(
    actor: Actor, case: Complaint, kind: ActivityKind, text: str, on: date | None, **more: Any
) -> Activity:
    """A step's line in the work log. The step's own event is its audit."""
    activity = Activity(**signature(actor, case, on), kind=kind, text=text.strip(), **more)
    activity.full_clean()
    activity.save()
    return activity


def begin_investigating(actor: Actor, case: Complaint) -> None:
    """Whoever starts on a case that nobody has takes it, if it is their licensee's."""
    changes: dict[str, Any] = {"step": Step.INVESTIGATING}
    if case.assignee_id is None and actor.licensee_id == case.licensee_id:
        changes["assignee_id"] = actor.pk
    change_case(
        actor, case, changes, action="complaint.investigating", summary="Began investigating"
    )
