from django.db.models import F, FilteredRelation, OuterRef, Q, QuerySet, Subquery
from django.shortcuts import get_object_or_404

from complaints.models.cases import PAYING, Complaint, Determination, Note, Party, Step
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


def indexed(actor: Actor, column: str) -> str:
    """The look-up by which `visible_cases` is quickest filtered on a column that parties copy."""
    return column if actor.is_admin else f"ours__{column}"


def open_cases(actor: Actor, cases: QuerySet[Complaint]) -> QuerySet[Complaint]:
    if actor.is_admin:
        return cases.exclude(step=Step.CLOSED)
    return cases.filter(Q(ours__is_open=True))


def received_by(actor: Actor) -> QuerySet[Complaint]:
    """The cases whose facts and disclosure are the actor's to see to."""
    cases = Complaint.objects.all()
    return cases if actor.is_admin else cases.filter(licensee=actor.licensee_id)


def get_case(actor: Actor, pk: int) -> Complaint:
    related = ("licensee", "assignee", "offending_transmitter")
    return get_object_or_404(visible_cases(actor).select_related(*related), pk=pk)


def with_determinations(cases: QuerySet[Complaint]) -> QuerySet[Complaint]:
    """Adds the `headline` and `duties` in force, without loading the findings."""
    in_force = Determination.objects.filter(complaint=OuterRef("pk")).order_by("-id")
    return cases.annotate(
        headline=Subquery(in_force.values("headline")[:1]),
        duties=Subquery(in_force.values("duties")[:1]),
    )


def is_party(licensee_id: int | None, case: Complaint) -> bool:
    return case.parties.filter(licensee=licensee_id, disclosed=True).exists()


def paying_parties(case: Complaint) -> QuerySet[Party]:
    return case.parties.filter(duty__in=PAYING).select_related("licensee").order_by("licensee")


def notes_of(actor: Actor, case: Complaint) -> QuerySet[Note]:
    notes = case.notes.select_related("licensee").order_by("-id")
    return notes if actor.is_admin else notes.filter(Q(shared=True) | Q(licensee=actor.licensee_id))
