"""Cases that were merged into others."""

from django.shortcuts import get_object_or_404

from accounts.models import Link
from complaints.models.cases import Complaint
from complaints.selectors.cases import on_visible_cases, visible_cases
from complaints.selectors.party_links import PARTY_LINK
from core.access import Actor
from core.audit import topic_of
from core.merged import survivor_of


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


def sees_survivor(actor: Actor, case: Complaint) -> bool:
    return bool(case.merged_into_id and visible_cases(actor).filter(pk=case.merged_into_id))


def case_behind(link: Link) -> Complaint:
    """The case that a licensee's link shows: the survivor, if it has a working link to that too."""
    case = get_object_or_404(Complaint.objects.select_related("licensee"), pk=link.topic_id)
    survivor = survivor_of(case)
    is_led_on = survivor != case and PARTY_LINK.live(topic_of(survivor), holder=link.holder)
    return survivor if is_led_on else case
