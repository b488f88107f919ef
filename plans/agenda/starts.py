"""Starts that were early, and what keeps the coming ones from being cleared."""

from collections.abc import Iterator, Sequence

from django.db.models import F
from django.urls import reverse
from django.utils.formats import date_format

from accounts.selectors import today_of
from core.access import Actor, Role, has_role
from core.agenda import FEW, Item, Urgency, first_few
from plans.agenda.urgency import LOOK_AHEAD, urgency_of
from plans.models.plans import NEEDS_APPROVAL, Plan, Status
from plans.selectors.clearance import clearances, lacking_recipients
from plans.selectors.notices import awaiting_release
from plans.selectors.plans import open_plans, visible_plans
from plans.selectors.standing import standing_of
from plans.selectors.unknown_areas import undecided_in
from rulebook.phrases import spell_count

# Site checks are worked out afresh, so only the plans that start first are asked.
STARTS_CHECKED = 30


def early(actor: Actor) -> list[Item]:
    flagged = visible_plans(actor).filter(status=Status.ON_AIR, flag_reviewed=False)
    return first_few(
        flagged.exclude(flag="")[FEW],
        lambda plan: _early(actor, plan),
        more="More starts were early",
        more_url=f"{reverse('plan-list')}?needs=flagged",
    )


def held(actor: Actor) -> list[Item]:
    soon, plan_list = today_of(actor) + LOOK_AHEAD, reverse("plan-list")
    approved = open_plans(actor).exclude(NEEDS_APPROVAL)
    starting = list(approved.filter(start_date__lte=soon)[:STARTS_CHECKED])
    starting += approved.filter(start_date__gt=soon, earliest_start__gt=F("start_date"))[FEW]
    return [
        *first_few(_starts(starting), lambda item: item, more="More starts", more_url=plan_list),
        *_dropouts(actor),
        *_nobody_on_file(actor),
        *_unknown_areas(actor),
    ]


def _early(actor: Actor, plan: Plan) -> Item:
    action, url = "Open the plan", plan.get_absolute_url()
    if not plan.flag_reason:
        action, url = "Give the reason", reverse("plan-explain", args=[plan.pk])
    elif has_role(actor, Role.MANAGER, plan.licensee_id):
        action, url = "Review", reverse("plan-review", args=[plan.pk])
    title = f"{plan} started early"
    detail, gist = f"When it was flagged: {plan.flag}", "a site started early"
    return Item(Urgency.STOP, title, detail, action, url, comes_first=True, gist=gist)


def _starts(plans: Sequence[Plan]) -> Iterator[Item]:
    cleared = clearances(plans)
    for plan in plans:
        url, due, clearance = plan.get_absolute_url(), plan.start_date, cleared[plan.pk]
        if not clearance.allows(max(due, plan.today)):
            title = f"{plan} may not start on {date_format(due)} as things stand"
            detail = standing_of(plan, clearance=clearance).headline
            yield Item(urgency_of(plan, due), title, detail, "See what it waits for", url, due)
        elif due <= plan.today:
            title = f"{plan} was planned for {date_format(due)}, and may start"
            detail = "Record its start, or move the date."
            yield Item(Urgency.WAITING, title, detail, "Record the start", url, due)


def _dropouts(actor: Actor) -> Iterator[Item]:
    waiting = awaiting_release(actor)
    if first := waiting.first():
        title, detail = f"{first} has dropped out of {first.plan}", first.why_it_left
        if (count := waiting.count()) > 1:
            title, detail = f"{count:,} recipients have dropped out of their plans", ""
        detail = f"{detail} The dates hold until a manager decides.".strip()
        yield Item(Urgency.SOON, title, detail, "Review", reverse("recipient-dropouts"))


def _nobody_on_file(actor: Actor) -> Iterator[Item]:
    plans = lacking_recipients(open_plans(actor).filter(status=Status.APPROVED))
    if first := plans.first():
        title, url = f"{first} has nobody on file to notify", first.get_absolute_url()
        if (count := plans.count()) > 1:
            title = f"{count:,} plans have nobody on file to notify"
            url = f"{reverse('plan-list')}?needs=recipients"
        detail = "No start is cleared while a rule has no recipient on file."
        yield Item(Urgency.SOON, title, detail, "See what is missing", url)


def _unknown_areas(actor: Actor) -> Iterator[Item]:
    if undecided := undecided_in(open_plans(actor)):
        licenses = spell_count(len(set().union(*undecided.values())), "license")
        title = f"{licenses} of unknown area may need a notice"
        detail = f"Until you decide, no start is cleared for {spell_count(len(undecided), 'plan')}."
        action, url = "Decide", reverse("plan-unknown-areas")
        if not has_role(actor, Role.STAFF):
            action, url = "Open the plan", reverse("plan-detail", args=[min(undecided)])
        yield Item(Urgency.SOON, title, detail, action, url)
