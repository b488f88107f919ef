"""One decision for all of a licensee's cases that wait for the same thing."""

from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet

from accounts.models import Licensee
from complaints.models.cases import Complaint
from complaints.services import decisions
from core.access import Actor


def awaiting_disclosure(like: Complaint, to: Licensee) -> QuerySet[Complaint]:
    theirs = Complaint.objects.filter(licensee=like.licensee_id).order_by("id")
    return theirs.filter(parties__licensee=to, parties__disclosed=False)


def awaiting_review(like: Complaint) -> QuerySet[Complaint]:
    theirs = Complaint.objects.filter(licensee=like.licensee_id).order_by("id")
    return theirs.filter(review_cause=like.review_cause).exclude(review_cause="")


@transaction.atomic
def disclose_all(*, actor: Actor, cases: Iterable[Complaint], to: Licensee) -> None:
    for case in cases:
        decisions.disclose(actor=actor, case=case, to=to)


@transaction.atomic
def review_all(
    *, actor: Actor, cases: Iterable[Complaint], adopt: bool, reason: str
) -> list[Complaint]:
    """Returns the cases that stay flagged, since each needs a look of its own."""
    refusals, is_any_done = {}, False
    for case in cases:
        try:
            decisions.review(actor=actor, case=case, adopt=adopt, reason=reason)
            is_any_done = True
        except ValidationError as refusal:
            refusals[case] = refusal
    if refusals and not is_any_done:
        raise next(iter(refusals.values()))
    return list(refusals)
