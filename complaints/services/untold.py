"""Telling a licensee of the cases and money that it missed, with no address or a wrong one."""

from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q

from accounts.models import Licensee
from accounts.selectors import case_addressees, colleagues
from accounts.vouching import address_is_confirmed
from complaints import letters
from complaints.models.cases import Complaint
from complaints.models.work import PRESSING
from complaints.selectors.cases import is_party
from complaints.selectors.pending import awaiting
from complaints.services import pending_mail
from complaints.services.party_links import send_first_links
from complaints.services.work import standing
from core import audit, writes
from core.access import PRODUCT, Actor, Role, has_role, require_role
from core.agenda import grouped
from core.models import Event
from notifications.failures import Failure, failures_of
from notifications.models import Letter, Message
from notifications.services.remedies import dismiss_failures

# The determination in force, with its way to the case, makes up for each of these.
_MADE_GOOD = ("determination", "release", "share", "party_link")


def missed_by(actor: Actor, licensee: Licensee) -> list[Failure]:
    """The actor's failed mail about cases, other than to an address that is still on file."""
    return _misaddressed(actor, licensee, Q(kind__in=_MADE_GOOD, topic__startswith="complaint:"))


def _misaddressed(actor: Actor, licensee: Licensee, which: Q) -> list[Failure]:
    on_file = {one.email.lower() for one in case_addressees(licensee.pk)}
    theirs = failures_of(actor, which & Q(shared_with=licensee.pk))
    return [one for one in theirs if one.to.lower() not in on_file]


@transaction.atomic
def send_waiting(*, actor: Actor, licensee: Licensee) -> None:
    require_role(actor, Role.STAFF)
    if not case_addressees(licensee.pk):
        raise ValidationError(f"{licensee} has no e-mail address on file. Add a contact first.")
    if not (missed := missed_by(actor, licensee)):
        raise ValidationError(f"No mail of yours is waiting for {licensee}.")
    _make_good(actor, licensee, missed)
    for other in _claimants(licensee):
        if has_role(actor, Role.STAFF, other.pk):
            _tell_of_pending(actor, licensee, other, Event.objects.latest("id").pk)


def follow_new_addresses(licensee: Licensee, event_id: int) -> None:
    """By itself only for a receiver that can rely on them: a rival may have typed one."""
    if not (addressees := case_addressees(licensee.pk)):
        return

    def are_confirmed(by: int | None) -> bool:
        return all(address_is_confirmed(licensee.pk, one.email, by=by) for one in addressees)

    for missed in grouped(missed_by(PRODUCT, licensee), lambda one: one.licensee_id):
        if are_confirmed(missed[0].licensee_id):
            _make_good(PRODUCT, licensee, missed)
    for other in _claimants(licensee):
        if are_confirmed(other.pk):
            _tell_of_pending(PRODUCT, licensee, other, event_id)


def _claimants(licensee: Licensee) -> Iterable[Licensee]:
    return Licensee.objects.filter(pk__in=awaiting(licensee.pk).values("other")).order_by("id")


def _tell_of_pending(actor: Actor, licensee: Licensee, other: Licensee, event_id: int) -> None:
    """If its letter failed, or was never written for want of an address."""
    between = Q(kind="pending", licensee_id=other.pk, shared_with=licensee.pk)
    if failed := {one.message_id for one in _misaddressed(actor, licensee, between)}:
        reason = "The licensee has a new address."
        dismiss_failures(actor=actor, which=between, among=failed, reason=reason)
    elif colleagues(licensee.pk).exists() or any(
        model.objects.filter(between).exists() for model in (Message, Letter)
    ):
        return  # it has been written to, or sees what is pending on Today
    pending_mail.tell_again(licensee, other, event_id)


def _make_good(actor: Actor, licensee: Licensee, missed: Iterable[Failure]) -> None:
    by_case = {
        int(alike[0].topic.partition(":")[2]): alike
        for alike in grouped(missed, lambda one: one.topic)
    }
    for pk, alike in sorted(by_case.items()):
        case = writes.lock(Complaint(pk=pk))
        dismiss_failures(
            actor=actor,
            which=Q(topic=alike[0].topic, shared_with=licensee.pk, kind__in=_MADE_GOOD),
            among={one.message_id for one in alike},
            reason="The licensee has a new address.",
        )
        if is_party(licensee.pk, case):
            _tell_again(actor, case, licensee)
        elif any(one.to for one in alike):  # with no address it never heard of the case
            letters.send(letters.release(case, [licensee.pk]))


def _tell_again(actor: Actor, case: Complaint, licensee: Licensee) -> None:
    if licensee.pk in case.determination.decision[1]:
        letters.send(letters.determination(case, [licensee.pk]))
        summary = f"Sent the determination to {licensee}, at its new address."
        audit.record(audit.draft(actor, "determination.sent", case, summary))
    send_first_links([case.pk])
    if case.shutdowns.filter(state__in=PRESSING).exists():
        standing.reconsider(PRODUCT, case)
