from collections.abc import Iterator

from django.db.models import QuerySet, Sum

from complaints.models.costs import LedgerEntry, SharingAgreement
from complaints.selectors.agreements import visible_agreements
from complaints.selectors.costs import to_the_cent, visible_entries
from core.access import Actor
from core.tables import ExportKind, ExportRow


def share_rows(actor: Actor, entries: QuerySet[LedgerEntry]) -> Iterator[ExportRow]:
    """One row for each case and licensee. A share that was adjusted away has none."""
    totals = (
        entries.values_list("complaint", "complaint__reference", "licensee__name")
        .annotate(total=Sum("amount"))
        .order_by("complaint_id", "licensee__name_key")
    )
    for _, reference, licensee, total in totals.iterator():
        if amount := to_the_cent(total):
            yield {"reference": reference, "licensee": licensee, "amount": amount}


SHARES = ExportKind(
    "shares", "Cost shares", ("reference", "licensee", "amount"), visible_entries, share_rows
)


def agreement_rows(actor: Actor, agreements: QuerySet[SharingAgreement]) -> Iterator[ExportRow]:
    for agreement in agreements.iterator(chunk_size=500):
        yield {
            "tower": str(agreement.tower),
            "effective_from": agreement.effective_from,
            "method": agreement.method,
            "percentages": "; ".join(map(str, agreement.percentages.all())),
            "note": agreement.note,
        }


AGREEMENTS = ExportKind(
    "agreements",
    "Sharing agreements",
    ("tower", "effective_from", "method", "percentages", "note"),
    visible_agreements,
    agreement_rows,
)
KINDS = [SHARES, AGREEMENTS]
