"""Statements as files."""

from collections.abc import Iterator
from itertools import islice

from django.core.exceptions import ValidationError
from django.http import StreamingHttpResponse

from complaints.selectors.costs import disputes_between
from complaints.selectors.statements import (
    Period,
    Statement,
    get_account_holder,
    statements_of,
)
from core.access import Actor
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
        }


def _line_rows(actor: Actor, statements: list[Statement]) -> Iterator[ExportRow]:
    for s in statements:
        names = {"licensee": s.licensee.name, "other_licensee": s.other.name}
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
        yield {**blank, "date": s.period.last, "item": s.sentence, "balance": s.closing}


BALANCES = ExportKind(
    "balances",
    "Balances",
    (
        *("licensee", "other_licensee", "first_day", "last_day"),
        *("opening", "shares", "payments", "closing", "summary"),
    ),
    _own_statements,
    _balance_rows,
)
STATEMENT = ExportKind(
    "statement",
    "Statement",
    ("licensee", "other_licensee", "date", "reference", "item", "amount", "balance"),
    _own_statements,
    _line_rows,
)


def statement_pdf(actor: Actor, statement: Statement) -> bytes:
    lines = list(islice(statement.lines(), MOST_PDF_LINES + 1))
    if len(lines) > MOST_PDF_LINES:
        raise ValidationError(
            f"A PDF holds up to {MOST_PDF_LINES:,} lines. Choose a shorter period, or take the CSV."
        )
    ours, other = statement.licensee, statement.other
    document = Document(f"Statement: {ours} and {other}, {statement.period}", author=ours.name)
    document.letterhead(ours.name, [ours.postal_address, ours.phone])
    document.title("Statement of shared remedy costs", f"With {other}, {statement.period}")
    document.paragraph(f"On {spell_date(statement.period.last)}: {statement.sentence}", bold=True)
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
    document.note(f"A positive amount is owed to {ours}; a negative one is owed to {other}.")
    return document.render()


def _name(statement: Statement) -> str:
    return f"statement-{statement.period.first}-to-{statement.period.last}"


def statement_filename(statement: Statement) -> str:
    return f"{_name(statement)}.pdf"


def statement_csv(actor: Actor, statement: Statement) -> StreamingHttpResponse:
    table = Table(STATEMENT.title, STATEMENT.columns, _line_rows(actor, [statement]), "")
    return download(table, FORMATS["csv"], _name(statement))
