"""Rows that name a merged case, or a case that others were merged into.

A file from before the merge has a row for each of them, and importing it again must change nothing.
"""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from complaints.models.cases import Complaint
from complaints.models.costs import Cost


def changes_after_merge(
    named: Complaint, survivor: Complaint, changes: dict[str, Any]
) -> dict[str, Any]:
    """Of what differs from the `named` case, that which is news for the survivor too."""
    news = {name: value for name, value in changes.items() if value != getattr(survivor, name)}
    days = [case.received_date for case in survivor.absorbed if case != named]
    if named != survivor:
        news.pop("closed_date", None)
        days.append(survivor.received_date)
    if "received_date" in news:
        news["received_date"] = min(news["received_date"], *days)
        if news["received_date"] == survivor.received_date:
            del news["received_date"]
    return news


def cost_after_merge(survivor: Complaint, amount: Decimal | None) -> Decimal | None:
    """The cost to record, if any. A row cannot say which of the cases' costs it would replace."""
    on_file = Cost.objects.filter(complaint=survivor, imported=True, voided=False)
    amounts = set(on_file.values_list("amount", flat=True))
    if not amount or amount in amounts:
        return None
    if amounts:
        message = f"Cases were merged into {survivor}, so correct its costs on its own page."
        raise ValidationError({"remedy_cost": message})
    return amount
