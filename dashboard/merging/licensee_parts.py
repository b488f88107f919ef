"""Gives a merged licensee's part in each case, and its money, to the survivor."""

from django.db.models import Model, Q

from accounts.models import Licensee
from complaints.models.cases import Note, Party
from complaints.models.costs import (
    AgreedPercentage,
    Cost,
    Invitation,
    Payment,
    SharingAgreement,
    Standing,
)
from complaints.models.deadlines import Target
from complaints.models.work import Activity, Attachment, Remedy, Shutdown
from complaints.services.carrying_over import carry_over
from core.access import Actor
from dashboard.merging.case_records import ANSWER_FIELDS
from dashboard.merging.report import Report

_SIGNED: tuple[type[Model], ...] = (Note, Activity, Remedy, Attachment, Shutdown)


def move_parts(actor: Actor, report: Report, merged: Licensee, into: Licensee) -> None:
    _move_seats(report, merged, into)
    for model in _SIGNED:
        model._default_manager.filter(licensee=merged).update(licensee=into)
    for shutdown in Shutdown.objects.filter(answerable=merged):
        shutdown.answerable.remove(merged)
        shutdown.answerable.add(into)
    _move_targets(merged, into)
    _move_standings(merged, into)
    _move_percentages(merged, into)
    for agreement in SharingAgreement.objects.filter(parties=merged):
        agreement.parties.remove(merged)
        agreement.parties.add(into)
    paid = Cost.objects.filter(paid_by=merged).update(paid_by=into)
    report.count(paid, "cost that it paid", "costs that it paid")
    payments = Payment.objects.filter(Q(payer=merged) | Q(payee=merged))
    report.count(payments.filter(reverses=None, reversal=None).count(), "payment")
    carry_over(actor, merged, into)


def _move_seats(report: Report, merged: Licensee, into: Licensee) -> None:
    seats = Party.objects.filter(licensee=merged)
    report.count(seats.exclude(duty="").count(), "part in a case", "parts in cases")
    ours = Party.objects.filter(licensee=into)
    told = seats.filter(disclosed=True).values("complaint")
    ours.filter(disclosed=False, complaint__in=told).update(disclosed=True)
    seats.filter(complaint__in=ours.values("complaint")).delete()
    seats.update(licensee=into)


def _move_targets(merged: Licensee, into: Licensee) -> None:
    """Where both have one, the earlier open date holds."""
    for old in Target.objects.filter(licensee=merged):
        same = Target.objects.filter(complaint=old.complaint_id, kind=old.kind)
        if kept := same.filter(licensee=into).first():
            first, second = sorted((kept, old), key=lambda one: (not one.is_open, one.due_on))
            second.extensions.update(target=first)
            second.delete()
        same.filter(licensee=merged).update(licensee=into)


def _move_standings(merged: Licensee, into: Licensee) -> None:
    """Where both have one, a promise to cover and an open dispute are kept from either."""
    for old in Standing.objects.filter(licensee=merged):
        kept = Standing.objects.filter(complaint=old.complaint_id, licensee=into).first()
        if kept is None:
            Standing.objects.filter(pk=old.pk).update(licensee=into)
            continue
        if old.invitation == Invitation.JOINED or not kept.invitation:
            kept.invitation = old.invitation
        if old.awaits_reply and not kept.awaits_reply:
            for name in ANSWER_FIELDS:
                setattr(kept, name, getattr(old, name))
        kept.save()


def _move_percentages(merged: Licensee, into: Licensee) -> None:
    for old in AgreedPercentage.objects.filter(licensee=merged):
        if kept := old.agreement.percentages.filter(licensee=into).first():
            kept.percent += old.percent
            kept.save()
            old.delete()
        else:
            old.licensee = into
            old.save()
