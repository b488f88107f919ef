"""Open cases counted by outcome and age."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Count, F, Q, QuerySet

from complaints.models.cases import Outcome, Party
from core.access import Actor


@dataclass(frozen=True)
class Age:
    label: str
    first: date | None
    last: date | None

    @property
    def condition(self) -> Q:
        return Q(received_date__range=(self.first or date.min, self.last or date.max))


@dataclass(frozen=True)
class Tally:
    outcome: Outcome
    is_covered: bool
    by_age: list[int]


def ages(today: date) -> list[Age]:
    def ago(days: int) -> date:
        return today - timedelta(days=days)

    return [
        Age("Up to 7 days", ago(7), None),
        Age("8 to 30 days", ago(30), ago(8)),
        Age("Older", None, ago(31)),
    ]


def open_parties(actor: Actor) -> QuerySet[Party]:
    """One row for each open case that the actor sees."""
    rows = Party.objects.filter(disclosed=True, is_open=True)
    if actor.is_admin:
        return rows.filter(licensee=F("complaint__licensee"))
    return rows.filter(licensee=actor.licensee_id)


def open_counts(actor: Actor, today: date) -> list[Tally]:
    counts = {
        f"age{number}": Count("outcome", filter=age.condition)
        for number, age in enumerate(ages(today))
    }
    rows = open_parties(actor).values_list("outcome", "is_covered").annotate(**counts)
    found = [Tally(Outcome(outcome), is_covered, by_age) for outcome, is_covered, *by_age in rows]
    return sorted(found, key=lambda row: (list(Outcome).index(row.outcome), not row.is_covered))
