from django.db.models import F, FilteredRelation, Q, QuerySet
from django.shortcuts import get_object_or_404

from complaints.models.cases import PAYING, Complaint, Note, Party
from core.access import Actor


def visible_cases(actor: Actor) -> QuerySet[Complaint]:
    """Newest first. For all but administrators, `ours` is their licensee's `Party`."""
    cases = Complaint.objects.all()
    if actor.is_admin:
        return cases.order_by("-received_date", "-id")
    ours = FilteredRelation("parties", condition=Q(parties__licensee=actor.licensee_id))
    return (
        cases.alias(ours=ours)
        .filter(Q(ours__disclosed=True))
        .order_by(F("ours__received_date").desc(), F("ours__complaint_id").desc())
    )


def get_case(actor: Actor, pk: int) -> Complaint:
    related = ("licensee", "assignee", "offending_transmitter")
    return get_object_or_404(visible_cases(actor).select_related(*related), pk=pk)


def is_party(licensee_id: int | None, case: Complaint) -> bool:
    return case.parties.filter(licensee=licensee_id, disclosed=True).exists()


def paying_parties(case: Complaint) -> QuerySet[Party]:
    return case.parties.filter(duty__in=PAYING).select_related("licensee").order_by("licensee")


def notes_of(actor: Actor, case: Complaint) -> QuerySet[Note]:
    notes = case.notes.select_related("licensee").order_by("-id")
    return notes if actor.is_admin else notes.filter(Q(shared=True) | Q(licensee=actor.licensee_id))
