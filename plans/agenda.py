"""Plans on the Today page and the calendar."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.text import Truncator

from accounts.selectors import today_of
from core.access import Actor, Role, has_role
from core.agenda import FEW, CalendarEntry, Item, Urgency, first_few
from plans.models.notices import FAILED, Concern, Notice, NoticeState, Obligation
from plans.models.plans import NEEDS_APPROVAL, OPEN, Plan, Status
from plans.selectors.checks import blockers
from plans.selectors.notices import held_up, visible_concerns, visible_notices
from plans.selectors.plans import open_plans, visible_plans
from plans.selectors.standing import outstanding_notice, standing_of
from rulebook.notices import NOTICE_RULES
from rulebook.notices.facts import Timing

LOOK_AHEAD = timedelta(days=14)
# Site checks are worked out afresh, so only the plans that start first are asked.
STARTS_CHECKED = 30


def needs_attention(actor: Actor) -> list[Item]:
    plans = visible_plans(actor).exclude(status=Status.CANCELLED)
    if not plans.exists():
        return []
    plan_list, notice_list = reverse("plan-list"), reverse("notice-list")
    unsent = plans.filter(NEEDS_APPROVAL)
    soon = today_of(actor) + LOOK_AHEAD
    cleared = open_plans(actor).exclude(NEEDS_APPROVAL)
    starting = list(cleared.filter(start_date__lte=soon)[:STARTS_CHECKED])
    starting += cleared.filter(start_date__gt=soon, earliest_start__gt=F("start_date"))[FEW]
    notices = visible_notices(actor).order_by("id")
    return [
        *first_few(
            held_up(notices, FAILED)[FEW],
            _failed,
            more="More notices failed",
            more_url=f"{notice_list}?needs=failed",
        ),
        *first_few(
            held_up(notices, [NoticeState.TO_POST])[FEW],
            _to_post,
            more="More letters are waiting to be posted",
            more_url=f"{notice_list}?needs=posting",
        ),
        *first_few(
            unsent[FEW],
            lambda plan: _to_approve(actor, plan),
            more="More plans need approval",
            more_url=f"{plan_list}?needs=approval",
        ),
        *first_few(
            _receipts_due(actor, soon)[FEW],
            _receipt,
            more="More receipts are outstanding",
            more_url=f"{plan_list}?needs=notice",
        ),
        *first_few(_starts(starting), lambda item: item, more="More starts", more_url=plan_list),
        *first_few(
            plans.exclude(flag="").filter(flag_reason="")[FEW],
            _unexplained,
            more="More starts were early",
            more_url=f"{plan_list}?needs=flagged",
        ),
        *first_few(
            visible_concerns(actor).filter(outcome="")[FEW],
            _concern,
            more="More concerns were raised",
            more_url=f"{notice_list}?needs=answer",
        ),
    ]


def calendar_entries(actor: Actor, first: date, last: date) -> list[CalendarEntry]:
    return list(_entries(visible_plans(actor).exclude(status=Status.CANCELLED), first, last))


def _entries(plans: QuerySet[Plan], first: date, last: date) -> Iterator[CalendarEntry]:
    def entry(plan: Plan, key: str, day: date, title: str, detail: str) -> CalendarEntry:
        uid, url = f"plan-{plan.pk}-{key}", plan.get_absolute_url()
        return CalendarEntry(uid, day, f"{plan}: {title}", detail, url, is_legal=key != "start")

    within = (first, last)
    due = Obligation.objects.filter(plan__in=plans, outstanding__gt=0, send_by__range=within)
    for each in due.select_related("plan"):
        if each.send_by:
            title = f"last day for notice under {each.citation}"
            yield entry(each.plan, f"notice-{each.pk}", each.send_by, title, f"Due {each.period}.")
    upcoming = plans.filter(status__in=OPEN)
    for plan in upcoming.filter(status=Status.APPROVED, earliest_start__range=within):
        if plan.earliest_start:
            detail = "Every notice period has run."
            yield entry(plan, "earliest", plan.earliest_start, "earliest lawful start", detail)
    for plan in upcoming.filter(start_date__range=within):
        detail = f"{plan.get_kind_display()} at {plan.tower_name}."
        yield entry(plan, "start", plan.start_date, "planned start", detail)


def _failed(notice: Notice) -> Item:
    title = f"The notice to {notice.addressee} failed"
    detail = f"{notice.state.label}. It counts for nothing, so its plans are waiting for a new one."
    return Item(Urgency.NOW, title, detail, "Correct and send again", notice.get_absolute_url())


def _to_post(notice: Notice) -> Item:
    title = f"A letter to {notice.addressee} is waiting to be posted"
    detail = "Its notice period starts only once it has gone."
    return Item(Urgency.NOW, title, detail, "Print and record", notice.get_absolute_url())


def _to_approve(actor: Actor, plan: Plan) -> Item:
    what = "new notices" if plan.approved_at else "approval"
    detail = f"Planned for {date_format(plan.start_date)}."
    if plan.send_by:
        verb = "was" if plan.send_by < plan.today else "is"
        detail += f" The last day to send {verb} {date_format(plan.send_by)}."
    action, url = "Open the plan", plan.get_absolute_url()
    if has_role(actor, Role.MANAGER, plan.licensee_id):
        action, url = "Review and send", f"{reverse('plan-send')}?plan={plan.pk}"
    return Item(
        _urgency(plan, plan.send_by), f"{plan} needs {what}", detail, action, url, plan.send_by
    )


def _receipts_due(actor: Actor, soon: date) -> QuerySet[Obligation]:
    by_receipt = [citation for citation, rule in NOTICE_RULES.items() if rule.runs_from_receipt]
    return (
        Obligation.objects.filter(
            plan__in=open_plans(actor).filter(unsent=0),
            citation__in=by_receipt,
            timing=Timing.ADVANCE,
            outstanding__gt=0,
            send_by__lte=soon,
        )
        .select_related("plan")
        .order_by("send_by", "id")
    )


def _receipt(obligation: Obligation) -> Item:
    plan, due = obligation.plan, obligation.send_by
    title, detail = f"{plan} is waiting for a receipt", outstanding_notice(obligation)
    return Item(_urgency(plan, due), title, detail, "Follow up", plan.get_absolute_url(), due)


def _starts(plans: Sequence[Plan]) -> Iterator[Item]:
    held = blockers(plans)
    for plan in plans:
        url, due = plan.get_absolute_url(), plan.start_date
        in_time = plan.earliest_start is not None and plan.earliest_start <= max(due, plan.today)
        if held.get(plan.pk) or not in_time:
            title = f"{plan} may not start on {date_format(due)} as things stand"
            detail = standing_of(plan, held.get(plan.pk, ())).headline
            yield Item(_urgency(plan, due), title, detail, "See what it waits for", url, due)
        elif due <= plan.today:
            title = f"{plan} was planned for {date_format(due)}, and may start"
            detail = "Record its start, or move the date."
            yield Item(Urgency.WAITING, title, detail, "Record the start", url, due)


def _unexplained(plan: Plan) -> Item:
    url = reverse("plan-explain", args=[plan.pk])
    return Item(Urgency.NOW, f"{plan} started early", plan.flag, "Give the reason", url)


def _concern(concern: Concern) -> Item:
    title, url = f"{concern.notice.addressee} raised a concern", concern.notice.get_absolute_url()
    return Item(Urgency.SOON, title, Truncator(concern.text).chars(140), "Read and answer", url)


def _urgency(plan: Plan, due: date | None) -> Urgency:
    if due is None or due > plan.today + LOOK_AHEAD:
        return Urgency.WAITING
    return Urgency.NOW if due <= plan.today else Urgency.SOON
