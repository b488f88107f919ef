"""Starting a case's targets, keeping them true to the work done, and extending one."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef

from accounts.models import Licensee, User
from complaints.access import require_party
from complaints.models.cases import PAYING, Complaint, Outcome
from complaints.models.deadlines import Extension, Target, TargetKind, TargetState
from complaints.selectors.deadlines import first_response_on, fixed_on
from core import audit, writes
from core.access import PRODUCT, Actor, Role, require_role
from core.days import day_in
from rulebook.phrases import spell_date

DAY = timedelta(days=1)
# A complaint logged later than this is history typed in, and its targets count from the logging.
LONG_AGO = timedelta(days=60)
LONGEST_EXTENSION = timedelta(days=366)


@dataclass
class _Progress:
    """What has been done about a case, and who has a repair to see to."""

    case: Complaint

    @cached_property
    def other_payers(self) -> list[Licensee]:
        """Those with users: nobody else could read a target."""
        parties = self.case.parties.filter(
            Exists(User.objects.filter(licensee=OuterRef("licensee"))),
            duty__in=PAYING,
            disclosed=True,
        ).exclude(licensee=self.case.licensee_id)
        return [party.licensee for party in parties.select_related("licensee")]

    def standing(self, target: Target) -> dict[str, Any]:
        is_response = target.kind == TargetKind.RESPONSE
        met_on = first_response_on(self.case) if is_response else fixed_on(self.case)
        if met_on:
            return {"state": TargetState.MET, "met_on": met_on}
        is_needed = self.case.is_open and (is_response or self._must_repair(target.licensee))
        return {"state": TargetState.OPEN if is_needed else TargetState.NOT_NEEDED, "met_on": None}

    def _must_repair(self, licensee: Licensee) -> bool:
        if licensee.pk != self.case.licensee_id:
            return licensee in self.other_payers
        return self.case.is_covered or self.case.outcome in (Outcome.OWED, Outcome.NEEDS_FACTS)


@transaction.atomic(savepoint=False)
def update_targets(*, case: Complaint, just_logged: bool, may_start: bool) -> None:
    """Worked out from the case as it stands, so the order in which news arrives cannot matter.

    The caller holds the case's lock. The receiver's targets start when the case is `just_logged`,
    and another licensee's repair target when it first has to pay, if one `may_start`.
    """
    progress = _Progress(case)
    targets = list(Target.objects.filter(complaint=case).select_related("licensee"))
    for target in targets:
        _follow(target, progress)
    wanted = [(case.licensee, kind) for kind in TargetKind] if just_logged else []
    if may_start and case.is_open:
        wanted += [(payer, TargetKind.REPAIR) for payer in progress.other_payers]
    started = {(target.licensee, target.kind) for target in targets}
    drafts = (_draft(progress, *one) for one in wanted if one not in started)
    audit.record(
        *(
            audit.draft(
                PRODUCT, "target.added", new, "Set the target", after=audit.filled_values(new)
            )
            for new in Target.objects.bulk_create(list(filter(None, drafts)))
        )
    )


@transaction.atomic
def extend_target(*, actor: Actor, target: Target, due_on: date, reason: str) -> Target:
    require_role(actor, Role.STAFF, target.licensee_id)
    require_party(actor, target.complaint)
    writes.lock(target.complaint)
    target = writes.lock(target)
    if not target.is_open:
        raise ValidationError(f"This target is {target.get_state_display().lower()}.")
    earliest, latest = max(target.due_on + DAY, target.today), target.today + LONGEST_EXTENSION
    if not earliest <= due_on <= latest:
        span = f"{spell_date(earliest)} to {spell_date(latest)}"
        raise ValidationError({"due_on": f"Choose a day from {span}."})
    extension = Extension(
        target=target,
        old_due_on=target.due_on,
        due_on=due_on,
        reason=reason.strip(),
        author_name=str(actor)[:300],
    )
    extension.full_clean()
    extension.save()
    writes.save(
        actor,
        target,
        {"due_on": due_on, "remind_on": _first_reminder(target, due_on)},
        action="target.extended",
        summary=f"Extended the licensee's own {target.kind} target",
        topic=audit.topic_of(target.complaint),
        reason=extension.reason,
        private_to=target.licensee_id,
    )
    return target


def _draft(progress: _Progress, licensee: Licensee, kind: TargetKind) -> Target | None:
    is_response = kind == TargetKind.RESPONSE
    days = licensee.response_target_days if is_response else licensee.repair_target_days
    if days is None:
        return None
    case = progress.case
    target = Target(complaint=case, licensee=licensee, kind=kind)
    target.counted_from = _start_of(case) if licensee == case.licensee else target.today
    target.first_due_on = target.due_on = target.counted_from + days * DAY
    standing = progress.standing(target)
    target.state, target.met_on = standing["state"], standing["met_on"]
    target.remind_on = _first_reminder(target, target.due_on) if target.is_open else None
    return target


def _follow(target: Target, progress: _Progress) -> None:
    wanted = progress.standing(target) | _after_correction(target, progress.case)
    changes = {name: value for name, value in wanted.items() if value != getattr(target, name)}
    if changes:
        is_open = wanted["state"] == TargetState.OPEN
        due_on = wanted.get("due_on", target.due_on)
        changes["remind_on"] = _first_reminder(target, due_on) if is_open else None
        writes.save(PRODUCT, target, changes, action="target.changed", summary="Followed the case")


def _after_correction(target: Target, case: Complaint) -> dict[str, date]:
    """A corrected day of receipt moves a target, unless someone has since chosen its date."""
    if target.licensee_id != case.licensee_id or target.due_on != target.first_due_on:
        return {}
    start = _start_of(case)
    due_on = start + (target.due_on - target.counted_from)
    return {"counted_from": start, "first_due_on": due_on, "due_on": due_on}


def _start_of(case: Complaint) -> date:
    logged_on = day_in(case.licensee.zone, case.logged_at)
    return logged_on if logged_on - case.received_date > LONG_AGO else case.received_date


def _first_reminder(target: Target, due_on: date) -> date:
    """The day before it is due, but never today: someone has only just had the case in hand."""
    return max(due_on - DAY, target.today + DAY)
