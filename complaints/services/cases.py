"""The one way to change a case's own row."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from complaints.models.cases import Complaint
from core import writes
from core.access import Actor
from core.models import Event

_COPIED_TO_PARTIES = {"received_date", "outcome", "step"}


@transaction.atomic
def change_case(
    actor: Actor,
    case: Complaint,
    changes: Mapping[str, Any],
    *,
    action: str,
    summary: str,
    reason: str = "",
    imported: bool = False,
) -> Event | None:
    """For services that have locked the case and checked the permission."""
    event = writes.save(
        actor, case, changes, action=action, summary=summary, reason=reason, imported=imported
    )
    if event and _COPIED_TO_PARTIES & event.after.keys():
        case.parties.update(
            received_date=case.received_date, outcome=case.outcome, is_open=case.is_open
        )
    return event
