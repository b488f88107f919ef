"""Approving plans, and issuing their notices."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from core import audit, writes
from core.access import Actor, Role, require_role
from plans.documents.letters import letters_to
from plans.models.notices import Notice, Obligation, Recipient
from plans.models.plans import Plan, Status
from plans.selectors.checks import blockers
from plans.selectors.license_data import address_authors
from plans.selectors.notices import live_recipients
from plans.selectors.plans import visible_plans
from plans.selectors.sending import dispatch_for, missing_parameters
from plans.services.alerts import restart_reminders
from plans.services.batches import lock_plans
from plans.services.dropouts import keep_unknown_areas
from plans.services.guards import lock_notice, require_text
from plans.services.issuing import issue
from plans.services.refresh import refresh_plans
from stations.services.areas import correct_contact


@dataclass(frozen=True)
class Sent:
    notices: list[Notice]
    warnings: list[str]


@transaction.atomic
def send_notices(
    *,
    actor: Actor,
    plans: Sequence[Plan],
    version: int | None = None,
    fingerprint: str = "",
    reason: str = "",
    insist: bool = False,
) -> Sent:
    """Approves all of the plans or none, and sends what has not been sent. Safe to repeat.

    `version` and `fingerprint` are those of the dispatch that was read. A failed site check is a
    warning, or with `insist` needs a `reason`.
    """
    for plan in plans:
        require_role(actor, Role.MANAGER, plan.licensee_id)
    ids = [plan.pk for plan in plans]
    refresh_plans(ids)
    dispatch = dispatch_for(lock_plans(ids))
    if version not in (None, dispatch.version):
        raise writes.StaleVersion(
            "A plan was changed while you were reading. Nothing was sent: check it again.",
            dispatch.version,
        )
    if fingerprint not in ("", dispatch.fingerprint):
        raise ValidationError(
            "A recipient or an address changed while you were reading. "
            "Nothing was sent: check it again."
        )
    if dispatch.refusals:
        raise ValidationError([each.with_field_names for each in dispatch.refusals])
    if insist and dispatch.failed_checks:
        require_text("reason", reason, "A site check fails. Say why the notices should go anyway.")
    notified = {each.plan_id for letter in dispatch.letters for each in letter.recipients}
    approved = [p for p in dispatch.plans if p.status == Status.DRAFT or p.pk in notified]
    _approve(actor, approved, reason.strip())
    keep_unknown_areas(lock_plans(ids))
    notices = issue(actor, dispatch.letters, ids)
    restart_reminders(notified)
    return Sent(notices, dispatch.cautions)


@transaction.atomic
def send_again(*, actor: Actor, notice: Notice, by_post: bool = False, **contact: str) -> Notice:
    """A new notice, after a manager's correction of the holder's `contact`. The approval stands."""
    require_role(actor, Role.STAFF, notice.licensee_id)
    notice, plans = lock_notice(notice)
    if any(getattr(notice.holder, name) != value for name, value in contact.items()):
        correct_contact(actor=actor, holder=notice.holder, keep=True, version=None, **contact)
    recipients = list(live_recipients().filter(notice=notice))
    if not recipients:
        raise ValidationError("No plan rests on this notice any more, so it is not sent again.")
    if any(each.plan.approved_at is None for each in recipients):
        raise ValidationError("Nothing is sent for a plan until a manager has approved it.")
    if lacking := _lacking(recipients):
        raise ValidationError(lacking)
    (again,) = issue(actor, letters_to(recipients, by_post=by_post), [plan.pk for plan in plans])
    return again


@transaction.atomic
def send_to_corrected(*, actor: Actor, holder_ids: Collection[int]) -> list[Notice]:
    """Sends again what has not reached these holders.

    Only the actor's own plans: any manager may correct a holder, and must not be able to have
    another licensee's plans sent to an address of their choosing.
    """
    waiting = live_recipients().filter(
        holder__in=holder_ids, received_on=None, notice__isnull=False, plan__in=visible_plans(actor)
    )
    ids = [plan.pk for plan in lock_plans(set(waiting.values_list("plan_id", flat=True)))]
    corrected = [
        each
        for each in waiting.filter(plan__in=ids, plan__approved_at__isnull=False)
        if each.has_corrected_address and not each.rule.missing(each.plan.site)
    ]
    letters = letters_to(corrected)
    # An edit of a phone number does not vouch for the address that a rival left beside it.
    ours = [
        each for each, rival in zip(letters, address_authors(letters), strict=True) if not rival
    ]
    return issue(actor, ours, ids)


def _lacking(recipients: Sequence[Recipient]) -> list[str]:
    """A required parameter can have been blanked since the approval."""
    duties = [Obligation(plan=each.plan, citation=each.citation) for each in recipients]
    return [str(refusal) for refusal in missing_parameters(duties)]


def _approve(actor: Actor, plans: Sequence[Plan], reason: str) -> None:
    failing = blockers(plans) if reason else {}
    first_time = [plan for plan in plans if plan.approved_at is None]
    approval = {"approved_at": timezone.now(), "approved_by": str(actor)[:300]}
    rows = Plan.objects.filter(pk__in=[plan.pk for plan in first_time])
    rows.update(**approval)
    rows.filter(status=Status.DRAFT).update(status=Status.APPROVED)
    audit.record(
        *(
            audit.draft(
                actor,
                "plan.approved",
                plan,
                "Approved further notices." if plan.approved_at else "Approved the plan.",
                before={"status": plan.status} if plan.status == Status.DRAFT else None,
                after={"status": Status.APPROVED} if plan.status == Status.DRAFT else None,
                reason=reason if failing.get(plan.pk) else "",
            )
            for plan in plans
        )
    )
