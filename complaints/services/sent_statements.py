"""Sending a statement to the other licensee, as a numbered bill."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max

from accounts.models import Licensee
from accounts.selectors import case_addressees, reply_address
from complaints.exports.statements import sent_statement_pdf
from complaints.models.costs import SentStatement
from complaints.selectors.statements import Period, get_statement
from complaints.services.costs import refuse_future
from complaints.services.pending_mail import way_to_answer
from core import questions, writes
from core.access import Actor, Role, require_role
from core.audit import topic_of
from core.merged import require_unmerged
from notifications.compose import Attachment, address_fault
from notifications.services import queue_message, render_text


@transaction.atomic
def send_statement(
    *,
    actor: Actor,
    licensee: Licensee,
    other: Licensee,
    period: Period,
    addressee: str,
    email: str,
    how_to_pay: str = "",
) -> SentStatement:
    require_role(actor, Role.STAFF, licensee.pk)
    licensee = writes.lock(licensee)  # so that no two statements get one number
    require_unmerged(licensee)
    require_unmerged(other)
    if period.last > Period.between(licensee=licensee).last:
        refuse_future("last", period.last, licensee)
    statement = get_statement(licensee, other.pk, period)
    if max(statement.closing, statement.agreed) > 0 and not how_to_pay.strip():
        raise ValidationError({"how_to_pay": f"Tell {other} how to pay."})
    if fault := address_fault(email):
        raise ValidationError({"email": fault})
    figures = {"last": period.last, "agreed": statement.agreed, "pending": statement.pending}
    if twin := SentStatement.objects.filter(licensee=licensee, other=other, **figures).last():
        questions.ask(f"Statement {twin} already went to {other}, with the same day and figures.")
    earlier = SentStatement.objects.filter(licensee=licensee).aggregate(last=Max("number"))
    sent = SentStatement(
        licensee=licensee,
        other=other,
        number=(earlier["last"] or 0) + 1,
        first=period.first,
        **figures,
        addressee=addressee,
        email=email,
        how_to_pay=how_to_pay,
        sent_by=str(actor)[:300],
    )
    summary = f"Sent statement {sent} to {other}, at {email}."
    writes.save(actor, sent, action="statement.sent", summary=summary)
    # Whoever holds the link speaks for the licensee, so a typed address does not get one.
    is_on_file = email.lower() in {one.email.lower() for one in case_addressees(other.pk)}
    context = {
        "sent": sent,
        "statement": statement,
        "url": way_to_answer(other, licensee) if is_on_file else "",
    }
    pdf = sent_statement_pdf(actor, statement, sent)
    queue_message(
        key=f"statement:{sent.pk}",
        kind="statement",
        to=email,
        to_name=addressee,
        from_name=licensee.name,
        reply_to=reply_address(licensee.pk),
        subject=f"Statement {sent} from {licensee}",
        body=render_text("complaints/costs/mail/statement.txt", context),
        attachments=[Attachment(f"statement-{sent}.pdf", pdf, "application/pdf")],
        topic=topic_of(sent),
        licensee_id=licensee.pk,
        shared_with=other.pk,
    )
    return sent
