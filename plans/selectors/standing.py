"""Where a plan stands, in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.utils.formats import date_format

from plans.models.notices import Obligation
from plans.models.plans import Plan, Status
from plans.selectors.clearance import clearance_of, notice_facts
from rulebook.notices.clearance import Cause, Clearance, clear_notices


@dataclass(frozen=True)
class Standing:
    label: str
    tone: str
    headline: str


# The label of a plan whose clearance is unknown, and why it may not start, by its first cause.
_WAITING = {
    Cause.APPROVAL: ("Needs approval", "its notices need a manager's approval"),
    Cause.NOTICE: ("Notice outstanding", "a notice is outstanding"),
    Cause.CHECK: ("Held by a site check", "a site check stands in the way"),
    Cause.NOBODY: ("Nobody on file", "RF Docket does not know who must be notified"),
    Cause.UNKNOWN_AREA: ("Licenses to decide", "a license of unknown area may need a notice"),
    Cause.ANSWER: ("Notice in doubt", "a notice has an unread answer or is in doubt"),
    Cause.EARLY_START: ("Held by an early start", "its transmitter started early"),
    Cause.UPDATE: ("Being updated", "its dates are being brought up to date"),
}


def standing_of(
    plan: Plan, blockers: Sequence[str] = (), *, clearance: Clearance | None = None
) -> Standing:
    """Pass the `clearance` if it is at hand. `blockers` hold the start besides those in it."""
    if plan.status == Status.CANCELLED:
        return Standing("Cancelled", "plain", "This plan was cancelled.")
    if plan.started_on:
        return _on_the_air(plan, date_format(plan.started_on))
    clearance = clearance or clearance_of(plan)
    if clearance.cleared_from is None or blockers:
        causes = {reason.cause for reason in clearance.reasons}
        if blockers:
            causes.add(Cause.CHECK)
        if Cause.NOTICE in causes and plan.needs_approval:
            causes.add(Cause.APPROVAL)
        label, why = _WAITING[next(cause for cause in Cause if cause in causes)]
        return Standing(label, "warn", f"This site may not start yet: {why}.")
    first_day = date_format(clearance.cleared_from)
    if clearance.allows(plan.today):
        return Standing("May start", "good", "This site may start now.")
    if not clearance.allows(plan.start_date):
        headline = f"This site may not start until {first_day}, which is later than planned."
        return Standing("Later than planned", "bad", headline)
    label = "Notice running" if plan.approved_at else "Cleared for later"
    return Standing(label, "info", f"This site may start on {first_day}.")


def _on_the_air(plan: Plan, since: str) -> Standing:
    if plan.flag:
        return Standing("Started early", "bad", f"This site went on the air early, on {since}.")
    if plan.outstanding:
        headline = f"On the air since {since}. A notice is still outstanding."
        return Standing("On the air, notice due", "warn", headline)
    return Standing("On the air", "good", f"On the air since {since}.")


def outstanding_notice(obligation: Obligation) -> str:
    """A sentence such as "1 of 3 recipients has not been given notice under 27.58(e)."."""
    return obligation.service.outstanding_sentence


def notice_problems(plan: Plan, obligations: Sequence[Obligation], day: date) -> list[str]:
    """Why the notices do not allow a start on `day`. Empty is no clearance: see `clearance_of`."""
    return clear_notices(notice_facts(plan, obligations)).problems_on(day)
