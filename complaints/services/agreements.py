"""A tower's sharing agreements. Adding or removing one adjusts the cases that it governs."""

from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Count

from accounts.models import Licensee
from complaints.models.cases import PAYING, Party
from complaints.models.costs import AgreedPercentage, SharingAgreement, SplitMethod
from complaints.selectors.agreements import (
    agreements_topic,
    licensees_on,
    sees_agreements,
    visible_agreements,
)
from complaints.services.cost_mail import tell_of_agreement
from complaints.services.ledger import rebalance
from core import audit, questions, unlikely, writes
from core.access import Actor, Role, require_role
from core.merged import require_unmerged
from rulebook.phrases import spell_date
from stations.models.sites import Tower


def require_may_agree(actor: Actor, tower: Tower) -> None:
    require_role(actor, Role.MANAGER)
    if not sees_agreements(actor, tower):
        raise PermissionDenied("Only a licensee on this tower can record its agreements.")
    require_unmerged(tower)


def _require_party_to(actor: Actor, agreement: SharingAgreement | None) -> None:
    if agreement and not (actor.is_admin or agreement.parties.filter(pk=actor.licensee_id or 0)):
        raise PermissionDenied(
            "Only the parties to an agreement can end or replace it. "
            "Ask another licensee on this tower, or an administrator, to record the change."
        )


def _point_out_a_later_one(actor: Actor, agreement: SharingAgreement) -> None:
    """That it exists is given away, or others could end this one in advance and unseen."""
    later = SharingAgreement.objects.filter(
        tower=agreement.tower, effective_from__gt=agreement.effective_from
    )
    if theirs := later.exclude(pk__in=visible_agreements(actor)).order_by("effective_from").first():
        questions.ask(
            f"This agreement ends on {spell_date(theirs.effective_from)}, when one that you are no "
            "party to begins on the tower. An administrator can remove that one."
        )


def _parties(actor: Actor, tower: Tower, named: Collection[Licensee]) -> set[Licensee]:
    """Those with a percentage and whoever recorded it; for any other split, all on the tower."""
    tenants = licensees_on(tower)
    return {*named, *tenants.filter(pk=actor.licensee_id or 0)} if named else set(tenants)


def _check_percentages(tower: Tower, method: str, percentages: Mapping[Licensee, Decimal]) -> None:
    if method != SplitMethod.PERCENTAGES:
        problem = "Give percentages only for a split by fixed percentages." if percentages else ""
    elif strangers := set(percentages) - set(licensees_on(tower)):
        problem = f"{min(map(str, strangers))} has no transmitter on {tower}."
    elif len(percentages) < 2:
        problem = "Give a percentage for at least two licensees."
    elif any(not 0 <= p <= 100 or p != round(p, 2) for p in percentages.values()):
        problem = "Each percentage is from 0 to 100, with at most two decimals."
    else:
        total = sum(percentages.values(), Decimal()).normalize()
        problem = "" if total == 100 else f"The percentages add up to {total:f}, not 100."
    if problem:
        raise ValidationError({"percentages": problem})


@transaction.atomic
def add_agreement(
    *,
    actor: Actor,
    tower: Tower,
    effective_from: date,
    method: str,
    percentages: Mapping[Licensee, Decimal] | None = None,
    note: str = "",
) -> SharingAgreement:
    require_may_agree(actor, tower)
    percentages = percentages or {}
    agreement = SharingAgreement(
        tower=tower, effective_from=effective_from, method=method, note=note
    )
    earlier = SharingAgreement.objects.filter(tower=tower, effective_from__lte=effective_from)
    replaced = earlier.order_by("effective_from").last()
    _require_party_to(actor, replaced)
    agreement.full_clean()
    _point_out_a_later_one(actor, agreement)
    questions.ask_each(unlikely.year("The agreement's first day", effective_from))
    _check_percentages(tower, method, percentages)
    parts = [
        AgreedPercentage(agreement=agreement, licensee=licensee, percent=round(percent, 2))
        for licensee, percent in sorted(percentages.items(), key=lambda item: item[0].name_key)
    ]
    summary = f"Recorded an agreement for {_terms(agreement, parts)}"
    event = writes.save(
        actor, agreement, action="agreement.added", summary=summary, topic=agreements_topic(tower)
    )
    AgreedPercentage.objects.bulk_create(parts)
    parties = _parties(actor, tower, percentages)
    agreement.parties.set(parties)
    _adjust_cases(actor, agreement, parties, f"An agreement for {tower} was recorded.")
    if event:
        tell_of_agreement(actor, tower, event, parties)
    if replaced and (left_out := set(replaced.parties.all()) - parties):
        _tell_of_ending(actor, replaced, effective_from, left_out)
    return agreement


@transaction.atomic
def remove_agreement(*, actor: Actor, agreement: SharingAgreement, reason: str) -> None:
    """For one recorded by mistake. To end an agreement, record an equal split from a later day."""
    tower = agreement.tower
    require_may_agree(actor, tower)
    _require_party_to(actor, agreement)
    if not reason.strip():
        raise ValidationError({"reason": "Say why it is removed."})
    parties = list(agreement.parties.all())
    event = audit.draft(
        actor,
        "agreement.removed",
        agreement,
        f"Removed the agreement for {_terms(agreement, list(agreement.percentages.all()))}",
        before={**audit.filled_values(agreement), "parties": [party.pk for party in parties]},
        topic=agreements_topic(tower),
        reason=reason,
    )
    agreement.delete()
    audit.record(event)
    _adjust_cases(actor, agreement, parties, f"An agreement for {tower} was removed.")
    tell_of_agreement(actor, tower, event, parties)


def _tell_of_ending(
    actor: Actor, agreement: SharingAgreement, day: date, left_out: Collection[Licensee]
) -> None:
    """Those who are no party to the new agreement hear only that theirs has ended."""
    tower = agreement.tower
    summary = f"Ended the agreement for {tower}, for complaints received from {spell_date(day)}."
    event = audit.draft(actor, "agreement.ended", agreement, summary, topic=agreements_topic(tower))
    tell_of_agreement(actor, tower, audit.record(event)[0], left_out)


def _terms(agreement: SharingAgreement, parts: list[AgreedPercentage]) -> str:
    split = agreement.get_method_display().lower()
    listed = f" ({', '.join(map(str, parts))})" if parts else ""
    since = spell_date(agreement.effective_from)
    return f"{agreement.tower}: complaints received from {since} are split {split}{listed}."


def _adjust_cases(
    actor: Actor, agreement: SharingAgreement, parties: Collection[Licensee], reason: str
) -> None:
    shared = (
        Party.objects.filter(
            licensee__in={*licensees_on(agreement.tower), *parties},
            duty__in=PAYING,
            received_date__gte=agreement.effective_from,
        )
        .values("complaint")
        .annotate(payers=Count("id"))
        .filter(payers__gt=1)
    )
    rebalance(actor, {row["complaint"]: reason for row in shared})
