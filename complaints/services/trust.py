"""A receiver's word on which licensees get its complainants' personal details."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from accounts.models import Licensee
from complaints import letters
from complaints.mail_guard import withdraw_details
from complaints.models.cases import Complaint
from complaints.models.costs import Cost, SharingAgreement, SplitMethod
from complaints.models.trust import Trust
from complaints.services.ledger import rebalance
from complaints.services.pending_mail import tell_again
from core import writes
from core.access import PRODUCT, Actor, Role, require_role
from core.audit import topic_of
from notifications.models import Letter


@transaction.atomic
def decide_trust(*, actor: Actor, receiver: Licensee, licensee: Licensee, granted: bool) -> Trust:
    """It holds for every case, past and future, whoever entered the transmitters."""
    # Not whoever keeps a userless receiver's records, who could then trust itself.
    require_role(actor, Role.MANAGER, receiver.pk)
    if licensee.pk == receiver.pk:
        raise ValidationError({"licensee": f"{receiver} always has its own complainants' details."})
    if licensee.merged_into:
        raise ValidationError({"licensee": f"{licensee} was merged into {licensee.merged_into}."})
    receiver = writes.lock(receiver)
    trust = Trust.objects.filter(receiver=receiver, licensee=licensee).first()
    if trust and trust.granted == granted:
        return trust
    trust = trust or Trust(receiver=receiver, licensee=licensee)
    event = writes.save(
        actor,
        trust,
        {"granted": granted, "decided_by": str(actor)[:300], "decided_at": timezone.now()},
        action="trust.given" if granted else "trust.ended",
        summary=f"{'Trusted' if granted else 'Stopped trusting'} {licensee} with complainants' "
        "personal details.",
        topic=topic_of(receiver),
        private_to=receiver.pk,
    )
    if SharingAgreement.objects.filter(method=SplitMethod.FLUX).exists():
        costs = Cost.objects.filter(
            complaint__licensee=receiver, complaint__parties__licensee=licensee
        )
        reason = "A split by flux uses the complainant's position only among trusted licensees."
        rebalance(PRODUCT, dict.fromkeys(costs.values_list("complaint", flat=True), reason))
    if not granted:
        unsent = Letter.objects.filter(
            kind="pending", shared_with=licensee.pk, message__due_at__isnull=False
        )
        unsent_ids = list(unsent.values_list("pk", flat=True))
        # It must still hear of a case whose first letter had yet to go, and of what is pending.
        untold = Complaint.objects.filter(pk__in=withdraw_details(receiver.pk, licensee.pk))
        letters.send(*(letters.determination(case, [licensee.pk]) for case in untold))
        stopped = Letter.objects.filter(pk__in=unsent_ids, message__due_at=None)
        for other in Licensee.objects.filter(pk__in=stopped.values("licensee_id")):
            tell_again(licensee, other, event.pk if event else 0)
    return trust
