"""The part of a case file that says what was spent, and who bears it."""

from accounts.models import Licensee
from complaints.casefile.paper import lines
from complaints.models.cases import Complaint
from complaints.models.costs import ZERO, Cost
from complaints.selectors.costs import shares_of, visible_costs, visible_entries
from core.access import Actor
from core.pdf import Document
from core.templatetags.figures import money


def write_costs(document: Document, actor: Actor, case: Complaint) -> None:
    document.heading("Costs")
    rows = visible_costs(actor).filter(complaint=case).select_related("paid_by")
    costs = list(rows.order_by("spent_on", "id"))
    if not costs:
        document.paragraph("No cost has been recorded.")
        return
    document.table(
        ("Date", "For", "Paid by", "Amount"),
        (
            (
                c.spent_on,
                lines(c.description, "Voided" if c.voided else ""),
                _payer(c),
                money(c.amount),
            )
            for c in costs
        ),
        widths=(1.4, 4.4, 3.6, 1.5),
        right=(3,),
        total=("", "Total", "", money(sum((c.amount for c in costs if not c.voided), ZERO))),
    )
    shares = shares_of(case)
    if not shares:
        return
    document.heading("Shares", level=2)
    bearers = Licensee.objects.filter(pk__in=shares)
    document.facts((licensee.name, money(shares[licensee.pk])) for licensee in bearers)
    entries = visible_entries(actor).filter(complaint=case).select_related("licensee", "cost")
    document.table(
        ("Date", "Licensee", "Entry", "Amount"),
        (
            (
                entry.dated,
                entry.licensee,
                lines(str(entry.cost), entry.adjusts),
                money(entry.amount),
            )
            for entry in entries.order_by("id")
        ),
        widths=(1.4, 3, 5, 1.5),
        right=(3,),
    )


def _payer(cost: Cost) -> str:
    if not cost.spent_by_complainant:
        return str(cost.paid_by)
    if cost.paid_by:
        return f"The complainant; refunded by {cost.paid_by} on {cost.refunded_on}"
    return "The complainant; a refund is due" if cost.awaits_refund else "The complainant"
