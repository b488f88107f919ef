"""Erasing a complainant from records that are not the case's own, but that may speak of it.

A manager chooses the words to erase, so each search is kept to what the case's licensees share
with its receiver. Otherwise a made-up case could rewrite a rival's records.
"""

from django.db.models import Q, QuerySet

from accounts.models import User
from complaints.models.cases import Complaint
from complaints.models.costs import Payment, SentStatement, SharingAgreement
from complaints.models.pending import PendingChange
from complaints.selectors.agreements import agreements_topic
from complaints.services.work.redaction import Details
from complaints.services.work.typed_text import (
    scrub_events,
    scrub_rows,
)
from core.audit import topic_of
from core.models import Event
from notifications.models import Message
from notifications.services.erasure import erase_details, mentioning, scrub_messages
from stations.models.sites import PowerChange, Tower, Transmitter

# Mail that is evidence in its own right, and is never written from a case's records.
_NOTICES = Q(topic__startswith="notice:") | Q(topic__startswith="plan:")


def erase_elsewhere(case: Complaint, details: Details) -> None:
    """Call while the case's own records still hold what is to go."""
    _erase_from_money(case, details)
    _erase_from_stations(case, details)
    _erase_from_mail(case, details)


def _erase_from_money(case: Complaint, details: Details) -> None:
    """A reference such as "Hill filter" names no case, so it is searched word by word."""
    payments = Payment.objects.filter(_between(case, "payer", "payee"))
    _erase_from_statements(case, payments, details)
    scrub_rows(payments, details.scrub)
    of_payments = Event.objects.filter(
        model=Payment._meta.label_lower, object_id__in=payments.values("pk")
    )
    scrub_events(of_payments, details.scrub)
    # One comment is put on every change that it disputes, whatever the case.
    scrub_rows(PendingChange.objects.filter(_between(case, "licensee", "other")), details.scrub)


def _erase_from_statements(case: Complaint, payments: QuerySet[Payment], details: Details) -> None:
    """A mailed statement loses its PDF if one of the lines that it may list names the person."""
    lines = [
        *payments.values_list("payer", "payee", "reference"),
        *case.ledger.values_list("licensee", "owed_to", "cost__description"),
        *case.ledger.values_list("licensee", "owed_to", "adjusts"),
    ]
    telling = {frozenset(sides) for *sides, text in lines if details.scrub(text) != text}
    statements = SentStatement.objects.filter(_between(case, "licensee", "other"))
    for sent in statements:
        if {sent.licensee_id, sent.other_id} in telling:
            erase_details(topic=topic_of(sent), addresses=(), scrub=details.scrub_whole)
    scrub_rows(statements, details.scrub_whole)
    topics = [topic_of(sent) for sent in statements]
    scrub_events(Event.objects.filter(topic__in=topics), details.scrub_whole)


def _between(case: Complaint, one: str, other: str) -> Q:
    """Where one side is the receiver, or the two have shared a cost of the case."""
    found = Q(**{one: case.licensee_id}) | Q(**{other: case.licensee_id})
    debts = case.ledger.exclude(owed_to=None).values_list("licensee", "owed_to")
    for debtor, creditor in debts.distinct():
        found |= Q(**{one: debtor, other: creditor}) | Q(**{one: creditor, other: debtor})
    return found


def _erase_from_stations(case: Complaint, details: Details) -> None:
    """The reasons that the receiver's staff gave anywhere, and the notes on its towers' terms."""
    staff = User.objects.filter(licensee=case.licensee_id).values("pk")
    explained = Event.objects.filter(actor_id__in=staff).exclude(reason="")
    events = explained.exclude(topic__startswith="complaint:").iterator()
    telling = [one for one in events if details.scrub_whole(one.reason) != one.reason]
    scrub_events(telling, details.scrub_whole)
    scrub_rows(
        PowerChange.objects.filter(transmitter__licensee=case.licensee_id).exclude(flag_reason=""),
        details.scrub_whole,
    )
    agreements = SharingAgreement.objects.filter(tower__in=_towers(case))
    scrub_rows(agreements, details.scrub_whole)
    topics = [agreements_topic(tower) for tower in _towers(case)]
    scrub_events(Event.objects.filter(topic__in=topics), details.scrub_whole)


def _erase_from_mail(case: Complaint, details: Details) -> None:
    """Digests, statements and the like. Any but the receiver's own must name the case."""
    ours = Q(licensee_id=case.licensee_id) | Q(shared_with=case.licensee_id)
    parties = {pk for row in case.determinations.all() for pk in row.decision[1]}
    theirs = Q(licensee_id__in=parties) | Q(licensee_id=None)
    of_no_case = ~Q(topic__startswith="complaint:")
    rows = Message.objects.filter(secret=False).exclude(_NOTICES)
    naming = rows.filter(mentioning(case.reference), ours | (theirs & of_no_case))
    texts = rows.filter(ours, of_no_case).values_list("pk", "body").iterator()
    found = [pk for pk, body in texts if details.scrub_whole(body) != body]
    scrub_messages(naming | Message.objects.filter(pk__in=found), details.scrub_whole)


def _towers(case: Complaint) -> QuerySet[Tower]:
    near = {each.tower_id for row in case.determinations.all() for each in row.found.candidates}
    ours = Transmitter.objects.filter(licensee=case.licensee_id, tower__in=near)
    return Tower.objects.filter(pk__in=ours.values("tower"))
