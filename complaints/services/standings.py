"""A licensee's answers: to its share of a case, and to an invitation to cover one."""

from decimal import Decimal

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone

from accounts.models import Licensee
from complaints.access import require_party, require_receiver
from complaints.models.cases import Complaint
from complaints.models.costs import ZERO, Answer, Invitation, Standing
from complaints.selectors.cases import is_party, paying_parties
from complaints.selectors.costs import shares_of
from complaints.selectors.pending import awaiting_on, total_of
from complaints.selectors.shares import invitable_ids
from complaints.services.cost_mail import mail_about_case, tell_of_dispute
from complaints.services.determinations import reassess
from complaints.services.party_links import mail_link
from complaints.services.pending_answers import accept_on_case
from core import writes
from core.access import Actor, Role, require_role
from core.audit import topic_of
from core.templatetags.figures import money


def _standing(case: Complaint, licensee: Licensee) -> Standing:
    """The lock on the case guards it."""
    found = case.standings.filter(licensee=licensee).first()
    return found or Standing(complaint=case, licensee=licensee)


@transaction.atomic
def answer_share(
    *,
    actor: Actor,
    case: Complaint,
    licensee: Licensee,
    answer: str,
    amount: Decimal | None = None,
    comment: str = "",
    pending: Decimal | None = None,
) -> Standing:
    """`amount` is the share that the person was looking at, and `pending` what awaited them.

    Accepting it accepts all that is pending on the case. A dispute changes no figure.
    """
    case = writes.lock(case)
    require_role(actor, Role.MANAGER, licensee.pk)
    if not paying_parties(case).filter(licensee=licensee, disclosed=True).exists():
        raise ValidationError(f"{licensee} has no share in this case.")
    if answer not in Answer.values:
        raise ValidationError({"answer": "Either accept the share or dispute it."})
    if answer == Answer.DISPUTED and not comment.strip():
        raise ValidationError({"comment": "Say why you dispute it."})
    share = shares_of(case).get(licensee.pk, ZERO)
    if amount is not None and amount != share:
        raise writes.StaleVersion(
            f"The share has changed from {money(amount)} to {money(share)}. Please answer again.",
            int(share * 100),
        )
    waiting = total_of(awaiting_on(case, licensee.pk))
    if answer == Answer.ACCEPTED and pending not in (None, waiting):
        raise writes.StaleVersion(
            f"What is pending on this case has changed from {money(pending)} to {money(waiting)}. "
            "Please look at it, and answer again.",
            int(share * 100),
        )
    standing = _standing(case, licensee)
    event = writes.save(
        actor,
        standing,
        {
            "answer": answer,
            "amount": share,
            "comment": comment,
            "answered_by": str(actor)[:300],
            "answered_at": timezone.now(),
            "reply": "",
        },
        action=f"share.{answer}",
        summary=f"{licensee} {answer} its share of {money(share)}.",
        topic=topic_of(case),
        reason=comment,
    )
    if answer == Answer.ACCEPTED:
        accept_on_case(actor, case, licensee)
    if event and answer == Answer.DISPUTED:
        tell_of_dispute(event, case, standing)
    return standing


def require_may_reply(actor: Actor, case: Complaint, licensee: Licensee) -> None:
    require_party(actor, case)
    if actor.licensee_id == licensee.pk and not actor.is_admin:
        raise PermissionDenied("To end your own dispute, accept the share.")


@transaction.atomic
def reply_to_dispute(*, actor: Actor, case: Complaint, licensee: Licensee, reply: str) -> Standing:
    case = writes.lock(case)
    require_may_reply(actor, case, licensee)
    standing = _standing(case, licensee)
    if not standing.awaits_reply:
        raise ValidationError(f"No dispute by {licensee} is waiting for a reply.")
    if not reply.strip():
        raise ValidationError({"reply": "Write the reply."})
    event = writes.save(
        actor,
        standing,
        {"reply": reply},
        action="share.replied",
        summary=f"Replied to {licensee}'s dispute.",
        topic=topic_of(case),
    )
    if event:
        subject = "a reply to your dispute"
        mail_about_case(event, case, licensee, kind="reply", subject=subject, standing=standing)
    return standing


def _check_invitable(case: Complaint, licensee: Licensee) -> None:
    if licensee.pk not in invitable_ids(case):
        raise ValidationError(
            f"{licensee} cannot join this case. That is only for an open case that it would owe "
            "but for the rule's dates."
        )


@transaction.atomic
def invite_to_cover(*, actor: Actor, case: Complaint, licensee: Licensee) -> Standing:
    """Always by link, since a licensee cannot sign in to a case that it has no part in."""
    case = writes.lock(case)
    require_receiver(actor, case)
    _check_invitable(case, licensee)
    if licensee.pk == case.licensee_id:
        raise ValidationError(f"{licensee} needs no invitation: its manager can cover the case.")
    standing = _standing(case, licensee)
    writes.save(
        actor,
        standing,
        {"invitation": Invitation.SENT},
        action="volunteer.invited",
        summary=f"Invited {licensee} to cover this case voluntarily.",
        topic=topic_of(case),
    )
    mail_link(actor, case, licensee, kind="invitation", subject="an invitation to share its cost")
    return standing


@transaction.atomic
def answer_invitation(*, actor: Actor, case: Complaint, licensee: Licensee, join: bool) -> Standing:
    """The receiving licensee can cover its own case without being invited."""
    case = writes.lock(case)
    require_role(actor, Role.MANAGER, licensee.pk)
    standing = _standing(case, licensee)
    if not standing.invitation and not is_party(licensee.pk, case):
        raise PermissionDenied(f"{licensee} has not been invited to this case.")
    _check_invitable(case, licensee)
    summary = f"{licensee} {'agreed' if join else 'declined'} to cover this case voluntarily."
    writes.save(
        actor,
        standing,
        {"invitation": Invitation.JOINED if join else Invitation.DECLINED},
        action="volunteer.joined" if join else "volunteer.declined",
        summary=summary,
        topic=topic_of(case),
    )
    if join:
        reassess(actor=actor, case=case, cause=summary, disclose=True)
    return standing
