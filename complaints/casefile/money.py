"""The part of a case file that says what was spent, and who bears it."""

from complaints.casefile.paper import day, lines
from complaints.models.cases import Complaint
from complaints.models.costs import Cost
from complaints.privacy.veil import shown
from complaints.selectors.costs import visible_entries
from complaints.selectors.shares import case_costs
from complaints.selectors.splits import describe_split
from core.access import Actor
from core.pdf import Document
from core.templatetags.figures import money


def write_costs(document: Document, actor: Actor, case: Complaint) -> None:
    document.heading("Costs")
    summary = case_costs(case)
    if not summary.costs:
        document.paragraph("No cost has been recorded.")
        return
    document.table(
        ("Date", "For", "Paid by", "Amount"),
        (
            (
                day(c.spent_on),
                lines(c.description, "Voided" if c.voided else ""),
                _payer(c),
                money(c.amount),
            )
            for c in summary.costs
        ),
        widths=(1.6, 4.4, 3.6, 1.5),
        right=(3,),
        total=("", "Total paid by licensees", "", money(summary.total)),
    )
    if not summary.paying:
        return
    document.heading("Shares", level=2)
    document.paragraph(describe_split(case))
    document.table(
        ("Licensee", "Answer", "Paid out", "Share"),
        (
            (s.licensee, s.status or "None yet", money(s.paid), money(s.amount))
            for s in summary.paying
        ),
        widths=(4, 3.9, 1.5, 1.5),
        right=(2, 3),
    )
    document.heading("Ledger", level=2)
    entries = visible_entries(actor).filter(complaint=case).select_related("licensee", "cost")
    document.table(
        ("Date", "Licensee", "Entry", "Amount"),
        (
            (
                day(entry.dated),
                entry.licensee,
                lines(str(entry.cost), entry.adjusts),
                money(entry.amount),
            )
            for entry in shown(case, entries.order_by("id"))
        ),
        widths=(1.6, 3, 5, 1.5),
        right=(3,),
    )


def _payer(cost: Cost) -> str:
    if not cost.spent_by_complainant:
        return str(cost.paid_by)
    if cost.paid_by:
        return f"The complainant; refunded by {cost.paid_by} on {day(cost.refunded_on)}"
    return "The complainant; a refund is due" if cost.awaits_refund else "The complainant"
