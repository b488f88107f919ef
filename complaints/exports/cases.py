from collections.abc import Iterator
from typing import Any

from django.db.models import F, QuerySet
from django.utils import timezone

from complaints.models.cases import Complaint, Duty
from complaints.selectors.cases import visible_cases, with_determinations
from complaints.selectors.costs import with_remedy_cost
from core.access import Actor
from core.tables import ExportKind, ExportRow

_OWN_COLUMNS = (
    *("reference", "licensee", "received_date", "complainant", "email", "phone", "address"),
    *("latitude", "longitude", "uncertainty_m", "rule", "installed_date", "exclusion"),
    *("offending_transmitter", "offending_licensee", "remedy_cost", "description", "closed_date"),
)
_STATE_COLUMNS = ("outcome", "step", "logged_at")
_NAMES = {
    "licensee": "licensee__name",
    "offending_transmitter": "offending_transmitter__name",
    "offending_licensee": "offending_transmitter__licensee__name",
}


def _in_logged_order(actor: Actor) -> QuerySet[Complaint]:
    return visible_cases(actor).filter(merged_into=None).order_by("id")


def _complaint_rows(actor: Actor, cases: QuerySet[Complaint]) -> Iterator[ExportRow]:
    columns = COMPLAINTS.columns
    rows = with_remedy_cost(cases).values_list(*(_NAMES.get(name, name) for name in columns))
    for values in rows.iterator():
        row = dict(zip(columns, values, strict=True))
        row["logged_at"] = timezone.localtime(row["logged_at"])
        yield row


def _determination_rows(actor: Actor, cases: QuerySet[Complaint]) -> Iterator[ExportRow]:
    rows: QuerySet[Any] = with_determinations(cases).annotate(receiver=F("licensee__name"))
    columns = ("reference", "rule", "outcome", "duties", "receiver", "headline", "review_cause")
    for reference, rule, outcome, duties, receiver, headline, review in rows.values_list(
        *columns
    ).iterator():
        yield {
            "reference": reference,
            "rule": rule,
            "outcome": outcome,
            "responsible": _names(duties, Duty.RESPONSIBLE),
            "covering": _names(duties, Duty.COVERING),
            "assisting": _names(duties, Duty.ASSISTING),
            "licensee": receiver,
            "reason": headline,
            "needs_review": review,
        }


def _names(duties: list[tuple[int, str, str]], wanted: Duty) -> str:
    return "; ".join(name for _, name, duty in duties if duty == wanted)


COMPLAINTS = ExportKind(
    "complaints", "Complaints", _OWN_COLUMNS + _STATE_COLUMNS, _in_logged_order, _complaint_rows
)
DETERMINATIONS = ExportKind(
    "determinations",
    "Determinations",
    (
        *("reference", "rule", "outcome", "responsible"),
        *("covering", "assisting", "licensee", "reason", "needs_review"),
    ),
    _in_logged_order,
    _determination_rows,
)
KINDS = [COMPLAINTS, DETERMINATIONS]
