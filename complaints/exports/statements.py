"""Statements as files."""

from collections.abc import Iterator
from itertools import islice

from django.core.exceptions import ValidationError
from django.http import StreamingHttpResponse

from complaints.models.costs import SentStatement
from complaints.selectors.costs import disputes_between
from complaints.selectors.statements import (
    Line,
    Period,
    Statement,
    get_account_holder,
    statements_of,
)
from core.access import Actor
from core.days import day_in
from core.pdf import Document
from core.tables import ExportKind, ExportRow
from core.tables.responses import download
from core.tables.writers import FORMATS, Table
from core.templatetags.figures import money
from rulebook.phrases import spell_date

MOST_PDF_LINES = 5000
MOST_DISPUTES = 20


def _own_statements(actor: Actor) -> list[Statement]:
    licensee = get_account_holder(actor, None)
    return statements_of(licensee, Period.between(licensee=licensee))


def _balance_rows(actor: Actor, statements: list[Statement]) -> Iterator[ExportRow]:
    for statement in statements:
        yield {
            "licensee": statement.licensee.name,
            "other_licensee": statement.other.name,
            "first_day": statement.period.first,
            "last_day": statement.period.last,
            "opening": statement.opening,
            "shares": statement.shares,
            "payments": statement.payments,
            "closing": statement.closing,
            "summary": statement.sentence,
            "agreed": statement.agreed,
            "pending": statement.pending,
        }


def _line_rows(actor: Actor, statements: list[Statement]) -> Iterator[ExportRow]:
    for s in statements:
        sides = {"licensee": s.licensee.name, "other_licensee": s.other.name}
        names = {**sides, "agreed": None, "pending": None}
        blank = {**names, "reference": "", "amount": None}
        yield {**blank, "date": s.period.first, "item": "Opening balance", "balance": s.opening}
        for line in s.lines():
            yield {
                **names,
                "date": line.dated,
                "reference": line.case_number,
                "item": line.text,
                "amount": line.amount,
                "balance": line.balance,
            }
        closing = {"balance": s.closing, "agreed": s.agreed, "pending": s.pending}
        yield {**blank, "date": s.period.last, "item": s.sentence, **closing}


BALANCES = ExportKind(
    "balances",
    "Balances",
    (
        *("licensee", "other_licensee", "first_day", "last_day"),
        *("opening", "shares", "payments", "closing", "summary", "agreed", "pending"),
    ),
    _own_statements,
    _balance_rows,
)
STATEMENT = ExportKind(
    "statement",
    "Statement",
    (
        *("licensee", "other_licensee", "date", "reference"),
        *("item", "amount", "balance", "agreed", "pending"),
    ),
    _own_statements,
    _line_rows,
)


def statement_pdf(actor: Actor, statement: Statement) -> bytes:
    document = _headed(statement, "Statement of shared remedy costs")
    return _with_figures(document, actor, statement, statement.lines())


def sent_statement_pdf(actor: Actor, statement: Statement, sent: SentStatement) -> bytes:
    """It leaves the install, where erasure cannot reach, so it holds no text from any case."""
    document = _headed(statement, f"Statement {sent} of shared remedy costs")
    document.facts(
        [
            ("Date", spell_date(day_in(statement.licensee.zone, sent.sent_at))),
            ("To", f"{sent.addressee}, {sent.other}\n{sent.other.postal_address}".strip()),
            ("How to pay", sent.how_to_pay),
            ("Payment reference", str(sent) if sent.how_to_pay else ""),
        ]
    )
    return _with_figures(document, actor, statement, statement.lines(typed_text=False))


def _headed(statement: Statement, title: str) -> Document:
    ours, other = statement.licensee, statement.other
    document = Document(f"Statement: {ours} and {other}, {statement.period}", author=ours.name)
    document.letterhead(ours.name, [ours.postal_address, ours.phone])
    document.title(title, f"With {other}, {statement.period}")
    return document


def _with_figures(
    document: Document, actor: Actor, statement: Statement, all_lines: Iterator[Line]
) -> bytes:
    lines = list(islice(all_lines, MOST_PDF_LINES + 1))
    if len(lines) > MOST_PDF_LINES:
        raise ValidationError(
            f"A PDF holds up to {MOST_PDF_LINES:,} lines. Choose a shorter period, or take the CSV."
        )
    ours, other, day = statement.licensee, statement.other, spell_date(statement.period.last)
    document.paragraph(f"On {day}: {statement.agreed_sentence}", bold=True)
    if statement.pending:
        document.paragraph(statement.pending_sentence)
    for dispute in disputes_between(actor, ours.pk, other.pk)[:MOST_DISPUTES]:
        document.paragraph(
            f"{dispute.licensee} disputes its share of {dispute.complaint}. "
            "The balance still includes it."
        )
    opening = (spell_date(statement.period.first), "", "Opening balance", "")
    document.table(
        ("Date", "Case", "Item", "Amount", "Balance"),
        [
            (*opening, money(statement.opening)),
            *(
                (spell_date(n.dated), n.case_number, n.text, money(n.amount), money(n.balance))
                for n in lines
            ),
        ],
        widths=(2.2, 1.8, 7.5, 2.1, 2.1),
        right=(3, 4),
        total=("", "", "Closing balance", "", money(statement.closing)),
    )
    _add_pending(document, statement)
    document.note(f"A positive amount is owed to {ours}; a negative one is owed to {other}.")
    return document.render()


def _add_pending(document: Document, statement: Statement) -> None:
    rows = [
        (
            str(change.complaint or ""),
            f"{change.why} Caused by {change.caused_by}.",
            f"{change.licensee}{' (disputed)' if change.dispute else ''}",
            money(amount),
        )
        for change, amount in islice(statement.pending_lines(), MOST_PDF_LINES)
    ]
    if rows:
        document.heading("Pending")
        document.paragraph(
            "The closing balance includes these changes, which are not yet agreed. "
            f"Without them it is {money(statement.agreed)}."
        )
        document.table(
            ("Case", "Why, and who caused it", "To be accepted by", "Amount"),
            rows,
            widths=(1.8, 8, 3.8, 2.1),
            right=(3,),
            total=("", "Pending", "", money(statement.pending)),
        )


def _name(statement: Statement) -> str:
    return f"statement-{statement.period.first}-to-{statement.period.last}"


def statement_filename(statement: Statement) -> str:
    return f"{_name(statement)}.pdf"


def statement_csv(actor: Actor, statement: Statement) -> StreamingHttpResponse:
    table = Table(STATEMENT.title, STATEMENT.columns, _line_rows(actor, [statement]), "")
    return download(table, FORMATS["csv"], _name(statement))
