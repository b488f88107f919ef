from collections.abc import Iterator
from typing import Any

from django.db.models import F, QuerySet
from django.utils import timezone

from complaints.models.cases import Complaint, Duty
from complaints.privacy.fields import private_fields
from complaints.privacy.veil import Veil
from complaints.selectors.cases import visible_cases, with_determinations
from complaints.selectors.costs import with_remedy_cost
from core.access import Actor
from core.chunks import chunks
from core.tables import ExportKind, ExportRow

_OWN_COLUMNS = (
    *("reference", "licensee", "received_date", "complainant", "email", "phone", "address"),
    *("latitude", "longitude", "uncertainty_m", "rule", "installed_date", "exclusion"),
    *("offending_transmitter", "offending_licensee", "remedy_cost", "description", "closed_date"),
)
_STATE_COLUMNS = ("outcome", "step", "logged_at")
_BATCH = 2000
_NAMES = {
    "licensee": "licensee__name",
    "offending_transmitter": "offending_transmitter__name",
    "offending_licensee": "offending_transmitter__licensee__name",
}


def _in_logged_order(actor: Actor) -> QuerySet[Complaint]:
    return visible_cases(actor).filter(merged_into=None).order_by("id")


def _in_batches(
    actor: Actor, cases: QuerySet[Any], *names: str
) -> Iterator[tuple[list[Any], set[int]]]:
    """Rows that start with the ids of a case and its receiver, and the cases that are withheld."""
    veil = Veil.of(actor)
    for batch in chunks(cases.values_list("pk", "licensee_id", *names).iterator(), _BATCH):
        yield batch, veil.hidden(row[0] for row in batch if row[1] != actor.licensee_id)


def _complaint_rows(actor: Actor, cases: QuerySet[Complaint]) -> Iterator[ExportRow]:
    columns = COMPLAINTS.columns
    withheld = {field.name: None for field in private_fields(Complaint) if field.name in columns}
    names = (_NAMES.get(name, name) for name in columns)
    for batch, hidden in _in_batches(actor, with_remedy_cost(cases), *names):
        for pk, _, *values in batch:
            row = dict(zip(columns, values, strict=True))
            row["logged_at"] = timezone.localtime(row["logged_at"])
            yield row | withheld if pk in hidden else row


def _determination_rows(actor: Actor, cases: QuerySet[Complaint]) -> Iterator[ExportRow]:
    rows: QuerySet[Any] = with_determinations(cases).annotate(receiver=F("licensee__name"))
    columns = ("reference", "rule", "outcome", "duties", "receiver", "headline", "review_cause")
    for batch, hidden in _in_batches(actor, rows, *columns):
        copies = Veil.of(actor).cover(list(Complaint.objects.filter(pk__in=hidden)))
        covered = {case.pk: case.determination.headline for case in copies}
        for pk, _, reference, rule, outcome, duties, receiver, headline, review in batch:
            yield {
                "reference": reference,
                "rule": rule,
                "outcome": outcome,
                "responsible": _names(duties, Duty.RESPONSIBLE),
                "covering": _names(duties, Duty.COVERING),
                "assisting": _names(duties, Duty.ASSISTING),
                "licensee": receiver,
                "reason": covered.get(pk, headline),
                "needs_review": "" if pk in covered else review,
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
