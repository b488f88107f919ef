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


def open_counts(actor: Actor, today: date) -> dict[Outcome, list[int]]:
    """For each outcome that has open cases, how many there are of each of the `ages`."""
    counts = {
        f"age{n}": Count("outcome", filter=age.condition) for n, age in enumerate(ages(today))
    }
    rows = open_parties(actor).values_list("outcome").annotate(**counts)
    found = {outcome: numbers for outcome, *numbers in rows}
    return {outcome: found[outcome] for outcome in Outcome if outcome in found}
