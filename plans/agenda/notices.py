"""Notices that need approval, mailing, a new address, a receipt or a reader."""

from datetime import date

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.text import Truncator

from accounts.selectors import today_of
from core.access import Actor, Role, has_role
from core.agenda import FEW, Item, Urgency, first_few
from plans.agenda.urgency import LOOK_AHEAD, urgency_of
from plans.models.notices import FAILED, Concern, Notice, NoticeState, Obligation
from plans.models.plans import NEEDS_APPROVAL, Plan, Status
from plans.selectors.answers import Answer, unread_answers
from plans.selectors.notices import held_up, misdirected, visible_concerns, visible_notices
from plans.selectors.plans import open_plans, visible_plans
from plans.selectors.standing import outstanding_notice
from rulebook.notices import NOTICE_RULES
from rulebook.notices.facts import Timing


def lines(actor: Actor) -> list[Item]:
    plan_list, notice_list = reverse("plan-list"), reverse("notice-list")
    unsent = visible_plans(actor).exclude(status=Status.CANCELLED).filter(NEEDS_APPROVAL)
    soon = today_of(actor) + LOOK_AHEAD
    notices = visible_notices(actor).order_by("id")
    return [
        *first_few(
            held_up(notices, FAILED)[FEW],
            _failed,
            more="More notices failed",
            more_url=f"{notice_list}?needs=failed",
        ),
        *first_few(
            misdirected(notices),
            _misdirected,
            more="More may have gone astray",
            more_url=notice_list,
        ),
        *first_few(
            # One line for a mail, however many notices it may be about.
            {each.incoming_id: each for each in unread_answers(notices)}.values(),
            _answer,
            more="More answers to notices are unread",
            more_url=f"{notice_list}?needs=reading",
        ),
        *_all_to_post(held_up(notices, [NoticeState.TO_POST])),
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
        *first_few(
            visible_concerns(actor).filter(outcome="")[FEW],
            _concern,
            more="More concerns were raised",
            more_url=f"{notice_list}?needs=answer",
        ),
    ]


def _failed(notice: Notice) -> Item:
    title = f"The notice to {notice.addressee} failed"
    detail = f"{notice.state.label}. It counts for nothing, so its plans are waiting for a new one."
    return Item(Urgency.NOW, title, detail, "Correct and send again", notice.get_absolute_url())


def _all_to_post(notices: QuerySet[Notice]) -> list[Item]:
    """The list prints them all at once."""
    lines = [_to_post(notice) for notice in notices[:2]]
    if len(lines) < 2:
        return lines
    title = f"{notices.count():,} letters are waiting to be posted"
    detail = "A notice period starts only once its letter has gone."
    url = f"{reverse('notice-list')}?needs=posting"
    return [Item(Urgency.NOW, title, detail, "Print and record", url)]


def _to_post(notice: Notice) -> Item:
    title = f"A letter to {notice.addressee} is waiting to be posted"
    detail = "Its notice period starts only once it has gone."
    return Item(Urgency.NOW, title, detail, "Print and record", notice.get_absolute_url())


def _to_approve(actor: Actor, plan: Plan) -> Item:
    what = "new notices" if plan.approved_at else "approval"
    when = "On the air since" if plan.started_on else "Planned for"
    detail = f"{when} {date_format(plan.start_on)}."
    if plan.send_by:
        verb = "was" if plan.send_by < plan.today else "is"
        detail += f" The last day to send {verb} {date_format(plan.send_by)}."
    action, url = "Open the plan", plan.get_absolute_url()
    if has_role(actor, Role.MANAGER, plan.licensee_id):
        action, url = "Review and send", f"{reverse('plan-send')}?plan={plan.pk}"
    return Item(
        urgency_of(plan, plan.send_by), f"{plan} needs {what}", detail, action, url, plan.send_by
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
    return Item(urgency_of(plan, due), title, detail, "Follow up", plan.get_absolute_url(), due)


def _misdirected(notice: Notice) -> Item:
    title = f"The notice to {notice.addressee} may have gone astray"
    return Item(Urgency.NOW, title, notice.misdirection, "Decide", notice.get_absolute_url())


def _answer(answer: Answer) -> Item:
    return Item(Urgency.NOW, answer.title, answer.detail, "Read it", answer.get_absolute_url())


def _concern(concern: Concern) -> Item:
    title, url = f"{concern.notice.addressee} raised a concern", concern.notice.get_absolute_url()
    return Item(Urgency.SOON, title, Truncator(concern.text).chars(140), "Read and answer", url)
