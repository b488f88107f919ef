"""Cases that were merged into others."""

from complaints.models.cases import Complaint
from complaints.selectors.cases import on_visible_cases, visible_cases
from core.access import Actor


def meant_by_merged_number(actor: Actor, number: str) -> set[int]:
    """The ids of the cases that a number means, if it is a merged case's. Else none."""
    if not number.isprintable():
        return set()
    spellings = {number, number.upper()}
    merged = Complaint.objects.filter(merged_into__isnull=False, reference__in=spellings)
    survivors = set(on_visible_cases(actor, merged, "pk").values_list("merged_into", flat=True))
    if not survivors:
        return set()
    # Another receiver may use the same number.
    namesakes = visible_cases(actor).filter(reference__in=spellings).order_by()
    return {pk for pk in (*survivors, *namesakes.values_list("pk", flat=True)) if pk}
