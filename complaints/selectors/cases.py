from typing import TypeVar

from django.db.models import (
    BooleanField,
    Exists,
    ExpressionWrapper,
    F,
    FilteredRelation,
    Model,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
)
from django.db.models.expressions import Combinable
from django.shortcuts import get_object_or_404

from complaints.models.cases import PAYING, Complaint, Determination, Note, Party, Step
from complaints.privacy.history import LEFT_OUT
from complaints.privacy.veil import Veil
from core.access import Actor
from core.audit import topic_of
from core.models import Event
from core.selectors import history

M = TypeVar("M", bound=Model)
_LISTED = ("received_date", "outcome", "is_covered")


def visible_cases(actor: Actor) -> QuerySet[Complaint]:
    """Newest first. Filter and order by the `listed_` aliases, which one index answers."""
    columns: dict[str, Combinable]
    if actor.is_admin:
        columns = {name: F(name) for name in (*_LISTED, "id")}
        columns["is_open"] = ExpressionWrapper(~Q(step=Step.CLOSED), BooleanField())
        cases = Complaint.objects.all()
    else:
        columns = {name: F(f"ours__{name}") for name in (*_LISTED, "is_open")}
        columns["id"] = F("ours__complaint_id")
        ours = FilteredRelation("parties", condition=Q(parties__licensee=actor.licensee_id))
        cases = Complaint.objects.alias(ours=ours).filter(Q(ours__disclosed=True))
    listed = cases.alias(**{f"listed_{name}": column for name, column in columns.items()})
    return listed.order_by(F("listed_received_date").desc(), F("listed_id").desc())


def open_cases(visible: QuerySet[Complaint]) -> QuerySet[Complaint]:
    return visible.filter(Q(listed_is_open=True))


def on_visible_cases(actor: Actor, rows: QuerySet[M], case: str = "complaint") -> QuerySet[M]:
    """Those of the rows whose case, in that field, the actor may see."""
    if actor.is_admin:
        return rows
    # Asked row by row: a join could start from all of a licensee's cases.
    ours = Party.objects.filter(licensee=actor.licensee_id, disclosed=True)
    return rows.filter(Exists(ours.filter(complaint=OuterRef(case))))


def needing(actor: Actor, what: str, cases: QuerySet[Complaint]) -> QuerySet[Complaint]:
    """The cases that wait for the receiving licensee's "facts", "review" or "disclosure"."""
    if what == "disclosure":
        # Adding 0 keeps the database off the licensee's many cases, and on the few waiting parties.
        waiting = Party.objects.filter(disclosed=False).annotate(by=F("complaint__licensee") + 0)
        ours = waiting if actor.is_admin else waiting.filter(by=actor.licensee_id or 0)
        return cases.filter(id__in=ours.values("complaint"))
    cases = cases if actor.is_admin else cases.filter(licensee=actor.licensee_id)
    if what == "facts":
        return cases.filter(lacks_facts=True, closed_date=None)
    return cases.exclude(review_cause="")


def get_case(actor: Actor, pk: int) -> Complaint:
    """Without the complainant's details if those are withheld; `case.veil` then says so."""
    related = ("licensee", "assignee", "offending_transmitter")
    case = get_object_or_404(visible_cases(actor).select_related(*related), pk=pk)
    return Veil.of(actor).one(case)


def determinations_of(case: Complaint) -> list[Determination]:
    """The one in force first."""
    return case.stand_ins if case.veil else list(case.determinations.order_by("-id"))


def history_of(actor: Actor, case: Complaint) -> QuerySet[Event]:
    """Newest first. Pass them through `shown`."""
    events = history(actor, topic_of(case))
    return events.exclude(LEFT_OUT) if case.veil else events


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
    return (
        notes
        if actor.is_admin
        else notes.filter(Q(shared=True, struck_because="") | Q(licensee=actor.licensee_id))
    )
