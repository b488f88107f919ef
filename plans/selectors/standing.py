"""Where a plan stands, in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.utils.formats import date_format

from plans.models.notices import Obligation
from plans.models.plans import Plan, Status


@dataclass(frozen=True)
class Standing:
    label: str
    tone: str
    headline: str


def standing_of(plan: Plan, blockers: Sequence[str] = ()) -> Standing:
    """`blockers` are the site checks that stand in the way of a start."""
    if plan.status == Status.CANCELLED:
        return Standing("Cancelled", "plain", "This plan was cancelled.")
    if plan.started_on:
        return _on_the_air(plan, date_format(plan.started_on))
    if plan.earliest_start is None:
        if plan.needs_approval:
            headline = "This site may not start yet: its notices need a manager's approval."
            return Standing("Needs approval", "warn", headline)
        headline = "This site may not start yet: a notice is outstanding."
        return Standing("Notice outstanding", "warn", headline)
    earliest = date_format(plan.earliest_start)
    if blockers:
        headline = "This site may not start yet: a site check stands in the way."
        return Standing("Held by a site check", "warn", headline)
    if plan.earliest_start <= plan.today:
        return Standing("May start", "good", "This site may start now.")
    if plan.earliest_start > plan.start_date:
        headline = f"This site may not start until {earliest}, which is later than planned."
        return Standing("Later than planned", "bad", headline)
    return Standing("Notice running", "info", f"This site may start on {earliest}.")


def _on_the_air(plan: Plan, since: str) -> Standing:
    if plan.flag:
        return Standing("Started early", "bad", f"This site went on the air early, on {since}.")
    if plan.outstanding:
        headline = f"On the air since {since}. A notice is still outstanding."
        return Standing("On the air, notice due", "warn", headline)
    return Standing("On the air", "good", f"On the air since {since}.")


def outstanding_notice(obligation: Obligation) -> str:
    """A sentence such as "1 of 3 recipients has not been given notice under 27.58(e)."."""
    count, total = obligation.outstanding, obligation.recipients
    who = f"{count} of {total} recipients" if total > 1 else "The recipient"
    verb = "has" if count == 1 else "have"
    lack = "not confirmed receipt of" if obligation.waits_for_receipt else "not been given"
    return f"{who} {verb} {lack} notice under {obligation.citation}."


def notice_problems(plan: Plan, obligations: Sequence[Obligation], day: date) -> list[str]:
    """Why the notices do not allow a start on `day`. Empty if they do."""
    holding = [each for each in obligations if each.duty.holds_start]
    problems = []
    for each in holding:
        if each.outstanding:
            problems.append(outstanding_notice(each))
        elif each.earliest_start and day < each.earliest_start:
            until = date_format(each.earliest_start)
            problems.append(f"The notice period of {each.citation} allows no start before {until}.")
    if holding and not problems and plan.approved_at is None:
        problems.append("No manager has approved the plan.")
    return problems
