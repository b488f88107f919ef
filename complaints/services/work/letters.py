"""Mail to the complainant, and the link by which they follow their case."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.utils.crypto import salted_hmac

from accounts.links import Purpose
from accounts.selectors import reply_address
from complaints.models.cases import Complaint
from complaints.models.work import Entry
from complaints.privacy.veil import Veil
from complaints.selectors.trust import sees_details
from core.access import PRODUCT, Actor
from core.audit import topic_of
from notifications.models import Message
from notifications.services import cancel_message, queue_message, render_text

STATUS_LINK = Purpose(
    "complainant",
    route="complainant-status",
    lifetime=timedelta(days=365),
    remedy="Reply to the e-mail that it came in, or call whoever sent it.",
)
# Part of every link that was ever mailed, so it must not change, even if this file moves.
_SALT = "complaints.services.work.letters"
_SUBJECTS = {
    "advice": "Advice on your interference complaint",
    "fixed": "Is the interference gone?",
    "stopped": "The transmitter is off: is the interference gone?",
    "resumed": "The transmitter is back on the air",
    "closed": "Your interference complaint is closed",
    "corrected": "A correction about your interference complaint",
    "reopened": "Your interference complaint is open again",
}


def status_url(case: Complaint) -> str:
    """The complainant's link, renewed. It belongs in the body of a mail to them, nowhere else."""
    return STATUS_LINK.url(STATUS_LINK.renew(topic_of(case), holder=holder_of(case)))


def holder_of(case: Complaint) -> str:
    """Ties a link to the address that it went to, so that correcting a wrong one ends the link."""
    return salted_hmac(_SALT, f"{case.pk}:{case.email.casefold()}").hexdigest()[:20]


def write_to_complainant(
    case: Complaint, letter: str, occasion: Entry, *, by: Actor = PRODUCT, **context: Any
) -> None:
    """It goes in the name of the licensee that they complained to, whoever did the work.

    One who may not have their details cannot write to them.
    """
    if not case.email or Veil.of(by).hides(case):
        return
    shares = occasion.licensee_id != case.licensee_id and sees_details(occasion.licensee_id, case)
    context |= {"case": case, "url": status_url(case)}
    queue_message(
        key=f"{topic_of(occasion)}:{letter}",
        kind=f"complainant_{letter}",
        to=case.email,
        to_name=case.complainant,
        from_name=case.licensee.name,
        reply_to=reply_address(case.licensee_id),
        subject=f"{_SUBJECTS[letter]} ({case.reference})",
        body=render_text(f"complaints/work/mail/{letter}.txt", context),
        topic=topic_of(case),
        licensee_id=case.licensee_id,
        shared_with=occasion.licensee_id if shares else None,
    )


def withdraw(case: Complaint, occasions: Iterable[Entry]) -> bool:
    """Cancel the unsent letters about voided entries. Says whether any has already gone."""
    keys = [f"{topic_of(occasion)}:{letter}" for occasion in occasions for letter in _SUBJECTS]
    written = list(Message.objects.filter(topic=topic_of(case), key__in=keys))
    for message in written:
        cancel_message(actor=PRODUCT, message=message, reason="What it reports was voided.")
    return any(message.accepted_at or message.claim for message in written)
