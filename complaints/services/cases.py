"""The one way to change a case's own row."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from complaints.models.cases import Complaint
from core import writes
from core.access import Actor
from core.models import Event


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
    copied = case.party_fields
    event = writes.save(
        actor, case, changes, action=action, summary=summary, reason=reason, imported=imported
    )
    if case.party_fields != copied:
        case.parties.update(**case.party_fields)
    return event
