from itertools import islice
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms import HiddenInput
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from accounts.models import Licensee
from accounts.selectors import case_addressees
from accounts.vouching import address_is_confirmed
from complaints.exports.costs import SHARES
from complaints.exports.statements import (
    BALANCES,
    MOST_DISPUTES,
    STATEMENT,
    statement_filename,
    statement_pdf,
)
from complaints.forms.costs import PaymentForm, PeriodForm
from complaints.forms.pending import SendStatementForm
from complaints.selectors.cases import visible_cases
from complaints.selectors.costs import disputes_between
from complaints.selectors.pending import awaiting, total_of
from complaints.selectors.statements import (
    Period,
    Statement,
    account_holders,
    get_account_holder,
    get_statement,
    sent_between,
    statements_of,
    visible_payments,
)
from complaints.services.payments import record_payment, reverse_payment
from complaints.services.sent_statements import send_statement
from core.access import Role, actor_of, require_role
from core.forms import ReasonForm
from core.merged import require_unmerged
from core.pdf import pdf_response
from core.tables import export_response
from core.templatetags.figures import money
from core.views import form_page, posted

MOST_LINES = 500
MOST_SENT = 24


def _choices(request: HttpRequest) -> tuple[PeriodForm, Licensee, Period]:
    """The form shows the period in use, even when that is the default."""
    actor = actor_of(request)
    holders = account_holders(actor) if actor.is_admin else None
    form = PeriodForm(request.GET, holders=holders)
    is_valid = form.is_valid()
    licensee = form.cleaned_data.get("licensee") or get_account_holder(actor, None)
    period = form.period(licensee)
    if is_valid:
        shown = {"first": period.first, "last": period.last, "licensee": licensee.pk}
        form = PeriodForm(initial=shown, holders=holders)
    return form, licensee, period


def asked_statement(request: HttpRequest, other_id: int) -> Statement:
    """As of today, for the user's licensee or the one that an administrator named."""
    _, licensee, _ = _choices(request)
    return get_statement(licensee, other_id, Period.between(licensee=licensee))


def statement_url(
    request: HttpRequest, licensee: Licensee, other: Licensee, route: str = "statement-detail"
) -> str:
    own = licensee.pk == actor_of(request).licensee_id
    query = "" if own else f"?{urlencode({'licensee': licensee.pk})}"
    return reverse(route, args=[other.pk]) + query


@require_safe
def statement_list(request: HttpRequest) -> HttpResponseBase:
    form, licensee, period = _choices(request)
    statements = statements_of(licensee, period)
    context = {
        "title": "Statements",
        "filter": {"form": form},
        "licensee": licensee,
        "period": period,
        "statements": statements,
        "export": BALANCES,
    }
    # A file for the default period could be mistaken for the period that was refused.
    download = not form.errors and export_response(request, BALANCES, actor_of(request), statements)
    return download or render(request, "complaints/statements/list.html", context)


@require_safe
def shares_export(request: HttpRequest) -> HttpResponseBase:
    actor = actor_of(request)
    download = export_response(request, SHARES, actor, SHARES.select(actor))
    return download or redirect("statement-list")


def _download(request: HttpRequest, statement: Statement) -> HttpResponseBase | None:
    actor = actor_of(request)
    if request.GET.get("export") != "pdf":
        return export_response(request, STATEMENT, actor, [statement])
    try:
        return pdf_response(statement_pdf(actor, statement), statement_filename(statement))
    except ValidationError as refusal:
        messages.error(request, refusal.message)
        return None


@require_safe
def statement_detail(request: HttpRequest, other_id: int) -> HttpResponseBase:
    actor = actor_of(request)
    form, licensee, period = _choices(request)
    statement = get_statement(licensee, other_id, period)
    if not form.errors and (download := _download(request, statement)):
        return download
    if "licensee" in form.fields:
        form.fields["licensee"].widget = HiddenInput()
    lines = list(islice(statement.lines(), MOST_LINES + 1))
    pending = list(islice(statement.pending_lines(), MOST_LINES + 1))
    case_ids = {line.case_id for line in lines} | {change.complaint_id for change, _ in pending}
    cases = visible_cases(actor).filter(pk__in=case_ids - {None})
    context = {
        "title": f"Statement with {statement.other}",
        "filter": {"form": form},
        "statement": statement,
        "lines": lines[:MOST_LINES],
        "is_cut_short": len(lines) > MOST_LINES,
        "case_ids": set(cases.values_list("pk", flat=True)),
        "disputes": disputes_between(actor, licensee.pk, other_id)[:MOST_DISPUTES],
        "export": STATEMENT,
        "pending": pending[:MOST_LINES],
        "more_is_pending": len(pending) > MOST_LINES,
        "to_accept": total_of(awaiting(licensee.pk, other_id)),
        "pending_url": statement_url(request, licensee, statement.other, "statement-pending"),
        "sent": sent_between(licensee.pk, other_id)[:MOST_SENT],
    }
    return render(request, "complaints/statements/detail.html", context)


def add_payment(request: HttpRequest, other_id: int) -> HttpResponse:
    actor = actor_of(request)
    statement = asked_statement(request, other_id)
    licensee = statement.licensee
    require_role(actor, Role.STAFF)
    require_unmerged(statement.other)
    back = statement_url(request, licensee, statement.other)

    def submit(data: dict[str, Any]) -> str:
        payee = statement.other if data["payer"] == licensee else licensee
        record_payment(actor=actor, payee=payee, **data)
        return back

    # Offer no amount that rests on something pending, be it a debt or an earlier payment.
    undoubted = min(statement.agreed, statement.closing, key=abs)
    initial = {
        "payer": statement.debtor_and_creditor[0],
        "amount": abs(undoubted) if statement.agreed * statement.closing > 0 else None,
        "paid_on": licensee.today,
    }
    return form_page(
        request,
        PaymentForm(posted(request), sides=(licensee, statement.other), initial=initial),
        submit,
        title=f"Record a payment with {statement.other}",
        intro=(
            f"{statement.agreed_sentence} Both licensees see this payment, so record it only once. "
            "If the payer records it, it is pending until the payee accepts it."
        ),
        button="Record the payment",
        done="The payment is recorded.",
        back=back,
    )


def send(request: HttpRequest, other_id: int) -> HttpResponse:
    actor = actor_of(request)
    _, licensee, period = _choices(request)
    statement = get_statement(licensee, other_id, period)
    require_role(actor, Role.STAFF)
    other, back = statement.other, statement_url(request, licensee, statement.other)

    def submit(data: dict[str, Any]) -> str:
        chosen = Period(data.pop("first"), data.pop("last"))
        send_statement(actor=actor, licensee=licensee, other=other, period=chosen, **data)
        return back

    on_file = case_addressees(other_id)
    confirmed = (
        one for one in on_file if address_is_confirmed(other_id, one.email, by=licensee.pk)
    )
    initial: dict[str, Any] = {"first": period.first, "last": period.last}
    if last := sent_between(licensee.pk, other_id).filter(licensee=licensee).first():
        initial |= {"addressee": last.addressee, "email": last.email, "how_to_pay": last.how_to_pay}
    elif contact := next(confirmed, None):
        initial |= {"addressee": contact.name, "email": contact.email}
    return form_page(
        request,
        SendStatementForm(posted(request), initial=initial),
        submit,
        title=f"Send a statement to {other}",
        intro=f"{statement.agreed_sentence} The statement gets a number and goes as a PDF.",
        button="Send the statement",
        done="The statement is on its way.",
        back=back,
    )


def undo_payment(request: HttpRequest, pk: int) -> HttpResponse:
    actor = actor_of(request)
    payment = get_object_or_404(visible_payments(actor), pk=pk)
    require_role(actor, Role.STAFF)
    sides = (payment.payer, payment.payee)
    back = statement_url(
        request, *(sides if payment.payee_id != actor.licensee_id else sides[::-1])
    )

    def submit(data: dict[str, Any]) -> str:
        reverse_payment(actor=actor, payment=payment, **data)
        return back

    return form_page(
        request,
        ReasonForm(posted(request)),
        submit,
        title="Reverse a payment",
        intro=f"{payment}: {money(payment.amount)}. It stays on the statement, with its reversal.",
        button="Reverse it",
        done="The payment is reversed.",
        back=back,
    )
