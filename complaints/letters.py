"""The mail that tells a complainant and the licensees of a case."""

from collections.abc import Iterable
from itertools import chain
from uuid import UUID

from django.db.models import Q

from accounts.models import Licensee
from accounts.selectors import Addressee, case_addressees, licensees, reply_address
from complaints import joined_mail
from complaints.models.cases import Complaint, Duty
from complaints.privacy.mail import bodies_for
from complaints.services.work.letters import status_url
from core import actions, events
from core.access import PRODUCT, Actor
from core.audit import topic_of
from core.text import absolute_url
from notifications.models import Letter, Message
from notifications.services import Draft, cancel_message, holding, queue_messages, render_text
from notifications.services.remedies import dismiss_failures

_SUBJECTS = {
    Duty.RESPONSIBLE: "you are responsible for the remedy",
    Duty.COVERING: "covered by your voluntary policy",
    Duty.ASSISTING: "you owe technical help",
}


def send(*letters: Iterable[Draft]) -> None:
    """The one door for mail to licensees about cases and money.

    When the action ends, all that it sent to one address is queued as one mail. Outside any
    action, this call is one.
    """
    drafts = list(chain(*letters))
    # A complainant's mail is nobody else's, even at an address that they share.
    queue_messages(draft for draft in drafts if draft.kind == "receipt")
    _hold(draft for draft in drafts if draft.kind != "receipt")


def _hold(drafts: Iterable[Draft]) -> list[Letter]:
    with actions.action() as action:
        if held := holding.hold(drafts, action.id):
            action.at_end.add(_post)
    return held


def _post(action: UUID) -> None:
    holding.post(holding.waiting().filter(action=action), joined_mail.join)


def post_leftovers() -> None:
    """For the sweep: the letters of a process that died. Handlers still to run may add to them."""
    if not events.has_work():
        holding.post(holding.waiting(), joined_mail.join)


def send_missing(actor: Actor, case: Complaint, drafts: Iterable[Draft]) -> int:
    """Send the addressed drafts that are new, and clear the failures that they make good."""
    reached = _hold(draft for draft in drafts if draft.to)
    about = {"topic": topic_of(case), "kind": "determination"}
    to_them = Q(**about, shared_with__in={letter.shared_with for letter in reached})
    # What was just sent is left out, since it may have failed in its turn.
    earlier = to_them & ~Q(key__in=[letter.key for letter in reached])
    dismiss_failures(actor=actor, which=earlier, reason="Sent to another address.")
    return len(reached)


def receipt(case: Complaint) -> list[Draft]:
    if not case.email:
        return []
    context = {"case": case, "status_url": status_url(case)}
    return [
        Draft(
            key=f"receipt:{case.pk}:{case.email.lower()}",
            kind="receipt",
            to=case.email,
            to_name=case.complainant,
            from_name=case.licensee.name,
            reply_to=reply_address(case.licensee_id),
            subject=f"We have your interference complaint: case {case.reference}",
            body=render_text("complaints/mail/receipt.txt", context),
            topic=topic_of(case),
            licensee_id=case.licensee_id,
        )
    ]


def readdress_receipt(actor: Actor, case: Complaint, old_email: str) -> None:
    """The link in the first receipt has died with the old address."""
    for message in Message.objects.filter(topic=topic_of(case), kind="receipt", to=old_email):
        cancel_message(actor=actor, message=message, reason="The address was corrected.")
    if not case.imported:
        send(receipt(case))


def determination(
    case: Complaint, licensee_ids: Iterable[int], *, is_revised: bool = False
) -> list[Draft]:
    duties = case.determination.decision[1]
    drafts = []
    for licensee in _licensees(licensee_ids):
        duty = duties.get(licensee.pk)
        gist = _SUBJECTS[Duty(duty)] if duty else "you no longer owe anything"
        context = {"is_revised": is_revised, "url": absolute_url(case.get_absolute_url())}
        subject = f"{'Revised: case' if is_revised else 'Case'} {case.reference}: {gist}"
        drafts += _to_licensee(case, licensee, "determination", subject, context)
    return drafts


def release(case: Complaint, licensee_ids: Iterable[int]) -> list[Draft]:
    subject = f"Revised: case {case.reference}: you no longer have a part in it"
    return [
        draft
        for licensee in _licensees(licensee_ids)
        for draft in _to_licensee(case, licensee, "release", subject, {})
    ]


def _licensees(ids: Iterable[int]) -> Iterable[Licensee]:
    return licensees(PRODUCT).filter(id__in=list(ids))


def _to_licensee(
    case: Complaint, licensee: Licensee, kind: str, subject: str, context: dict[str, object]
) -> list[Draft]:
    # With nobody to write to, the letter goes on record as failed, where staff will see it.
    addressees = case_addressees(licensee.pk) or [Addressee(licensee.name, "")]
    bodies = bodies_for(
        f"complaints/mail/{kind}.txt",
        case,
        licensee.pk,
        [person.email for person in addressees],
        {"licensee": licensee, **context},
    )
    reply_to = reply_address(case.licensee_id)
    return [
        Draft(
            # A licensee that is trusted later can be sent the same letter in full.
            key=f"{kind}:{case.determination.pk}:{licensee.pk}:{person.email.lower()}"
            + (":withheld" if bodies[person.email].lacks_details else ""),
            kind=kind,
            to=person.email,
            to_name=person.name,
            from_name=case.licensee.name,
            reply_to=reply_to,
            subject=subject,
            body=bodies[person.email].text,
            topic=topic_of(case),
            licensee_id=case.licensee_id,
            shared_with=licensee.pk,
        )
        for person in addressees
    ]
